package sweeptest

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// With κ = 1 the nodes' average is gradient descent on ½‖x − x*‖², from ‖x*‖ = 1. So after N iterations
// its gap is ½(1 − step)^2N, which is at most ε up to the step 1 + (2ε)^(1/2N).
func TestBreakingPointOfAStepInClosedForm(t *testing.T) {
	const flags = " --data quadratic:kappa=1,kappa-local=1,features=2 --nodes 4 --graph ring --iters 50 --eps 1e-6 --algo nids"
	limit := 1 + math.Pow(2e-6, 1.0/100)
	dir := t.TempDir()
	said := sim(t, 0, "sweep --breaking-point nids.step=1:3"+flags, "--out", dir).stdout.String()
	found := rows(t, read(t, dir, "breaking-points.csv"))
	holds, _ := strconv.ParseFloat(found[1][3], 64)
	fails, _ := strconv.ParseFloat(found[1][4], 64)
	if fmt.Sprint(found[0]) != "[seed method setting holds fails verdict]" || !(holds <= limit && limit < fails && fails-holds < 0.0401) || found[1][5] != "falling" {
		t.Fatalf("the limit is %g, and the search found %q", limit, found)
	}
	if want := "nids holds up to nids step 1.84, and then runs out of budget while still falling.\n"; !strings.HasPrefix(said, want) {
		t.Errorf("the terminal has\n%s", said)
	}
	results := read(t, dir, "results.csv")
	for step, status := range map[string]string{found[1][3]: "converged", found[1][4]: "budget"} {
		row := lastRows(t, "run --hold"+flags+":step="+step)[0]
		if !strings.HasPrefix(row, "nids,"+status+",50,") || !strings.Contains(results, "\n"+step+",1,"+row) {
			t.Errorf("at %s a single run ends with %s, and the search has\n%s", step, row, results)
		}
	}
}

func TestShardsAndAResumedSearchGiveTheSameBytes(t *testing.T) {
	const label = "=<script>"
	const search = "sweep --data quadratic:kappa=2,features=2 --nodes 4 --graph ring --compute 1ms --until 100ms --every 2 --eps 1e-6 " +
		"--algo extra --algo nids:label=" + label + " --breaking-point latency=0:50ms --vary drop=0,0.5"
	one, parts := t.TempDir(), t.TempDir()
	sim(t, 0, search, "--out", one)
	sim(t, 0, search+" --shard 1/2 --jobs 1", "--out", parts).says(t, "2 breaking points to do")
	sim(t, 0, "sweep --shard 0/2 --config", filepath.Join(one, "config.yaml"), "--out", parts)

	// The second file is of a value that was found by halving, so a search loses a run from its middle.
	files := finished(parts)
	kept := read(t, files[0]) // it holds wall times, which a second attempt would change
	check(t, os.Remove(files[1]))
	sim(t, 0, "report", parts).says(t, "missing: algo=extra drop=0 latency=", "lacks 1 breaking point")
	if found := rows(t, read(t, parts, "breaking-points.csv")); len(found) != 1+3 {
		t.Errorf("three searches are finished, and the file has %q", found)
	}
	sim(t, 0, "resume", parts).says(t, "1 breaking point to do, 3 already done")
	for _, name := range []string{"breaking-points.csv", "results.csv", "curves.csv", "medians.csv", "report.html"} {
		if read(t, one, name) != read(t, parts, name) {
			t.Errorf("%s differs", name)
		}
	}
	if read(t, files[0]) != kept {
		t.Error("a finished run was done again")
	}

	found := rows(t, read(t, one, "breaking-points.csv"))
	if seconds, err := strconv.ParseFloat(found[2][4], 64); fmt.Sprint(found[2][:4]) != "[0 1 '"+label+" latency]" || err != nil || !(0 < seconds && seconds < 0.05) {
		t.Errorf("breaking-points.csv has %q", found)
	}
	for _, name := range []string{"report.html", "figures/breaking-time.svg", "figures/breaking-frontier.svg"} {
		if text := read(t, one, name); strings.Contains(text, label) || !strings.Contains(text, "&lt;script&gt;") {
			t.Errorf("%s does not have the label as text", name)
		}
	}
	sim(t, 2, strings.Replace(search, "50ms", "60ms", 1), "--out", one).says(t, `--breaking-point was "latency=0:50ms"`)
	sim(t, 0, "sweep --force "+shared, "--out", one)
	if len(finished(one)) != 1 || !absent(one, "breaking-points.csv") || !absent(one, "figures", "breaking-frontier.svg") {
		t.Error("--force left some of the search's files")
	}
}

func TestAFlagChoosesWhatAPresetSearches(t *testing.T) {
	const small = " --iters 3 --seeds 1 --algo extra --shard 0/1 "
	for flags, want := range map[string]string{
		"--preset breaking-points --breaking-point latency=1ms:1s":    "1 cell",
		"--preset asynchrony --timing sync --breaking-point drop=0:1": "2 cells", // drop is no longer varied
	} {
		sim(t, 0, "sweep"+small+flags, "--out", t.TempDir()).says(t, want+" × 1 seed")
	}
}

// The run has 300 rounds, so it sees the end of a crash from round 50 only if that lasts under 250.
func TestAValueDoesNotHoldIfTheRunEndsWithinItsEvent(t *testing.T) {
	dir := t.TempDir()
	said := sim(t, 0, "sweep --data quadratic:kappa=2,features=2 --nodes 4 --graph complete --iters 300 --eps 1e-6 --event crash:nodes=1,at=50,for=1 "+
		"--breaking-point crash.for=250:500 --vary algo=extra:step=0.3/L,consensus=flow,diging:step=0.1/L,consensus=flow", "--out", dir).stdout.String()
	if found := rows(t, read(t, dir, "breaking-points.csv")); fmt.Sprint(found[1][2:]) != "[extra-flow crash.for  250 unfinished]" {
		t.Errorf("breaking-points.csv has %q", found)
	}
	if !strings.Contains(said, "crash for 250 rounds, where the range starts: it runs out of budget before the events are over") {
		t.Errorf("the terminal has\n%s", said)
	}
}
