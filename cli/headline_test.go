package cli

import (
	"fmt"
	"html"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/testkit/outside"
)

// says checks that the terminal and the page both hold each phrase, or with a leading ! that neither does.
func says(t *testing.T, dir, stdout string, phrases ...string) {
	t.Helper()
	_, page, _ := strings.Cut(html.UnescapeString(contentOf(t, dir, "report.html")), "<body>")
	for _, phrase := range phrases {
		phrase, absent := strings.CutPrefix(phrase, "!")
		if strings.Contains(stdout, phrase) == absent || strings.Contains(page, phrase) == absent {
			t.Errorf("%q should be absent: %t. The terminal has\n%s", phrase, absent, stdout)
		}
	}
}

func TestOneBadStretchIsNamedAndNoWinnerIs(t *testing.T) {
	// Ten nodes are all linked, but for 300 of 2,000 rounds, in which they are in two halves.
	contacts := "i j start end\n"
	for i := range 10 {
		for j := range i {
			if i/5 == j/5 {
				contacts += fmt.Sprintf("%d %d 0 1999\n", i, j)
			} else {
				contacts += fmt.Sprintf("%d %d 0 299\n%[1]d %[2]d 600 1999\n", i, j)
			}
		}
	}
	path := filepath.Join(t.TempDir(), "contacts.txt")
	create(t, path, contacts)
	flags := "--data synthetic:rows=200,features=4 --l2 0.01 --measure nodes --latency 2ms --slot 1 --until 3s --contacts " + path
	dir, stdout, _, _ := ran(t, flags+" --algo daccgd:consensus=warm --algo diging --algo dgd")
	says(t, dir, stdout, "With daccgd-warm, the default rounds=301 is set by the network's worst stretch", "try --algo daccgd:rounds=5,consensus=warm",
		"With diging, the default step=", "no winner is named", "!With dgd", "!the least")
	dir, stdout, _, s := ran(t, flags+" --algo daccgd:consensus=warm,rounds=5 --algo dgd")
	says(t, dir, stdout, "!worst stretch", "daccgd-warm ended at the precision floor")
	if s.Runs[0].Verdict != "exact" {
		t.Errorf("following the advice ends at %g", s.Runs[0].NodeGap.Value)
	}
}

func TestADipIsNoWin(t *testing.T) {
	flags := "--data " + outside.Data(t, "heart_scale") + " --l2 0.01 --drop 0.2 --eps 2e-3 --every 1 --algo dgd:batch=1"
	dir, stdout, _, s := ran(t, flags)
	says(t, dir, stdout, "With dgd, the target was met on a dip", "!reached the target")
	if o := s.Runs[0]; o.Iterations != 180 || o.Status != "converged" {
		t.Errorf("it stopped at iteration %d as %s", o.Iterations, o.Status)
	}
	dir, stdout, _, _ = ran(t, flags+" --algo extra:consensus=flow,step=0.05 --iters 3000")
	says(t, dir, stdout, "on a dip", "extra-flow reached the target", "!least cost", "!With extra-flow")
	dir = t.TempDir()
	stdout, _ = succeed(t, "sweep "+flags, "--out", dir)
	says(t, dir, stdout, "on a dip")
}

func TestTheHeadlineCallsTimesUnderLossAnIdeal(t *testing.T) {
	const flags = "--nodes 4 --iters 20 --algo dgd --algo extra --latency 1ms --drop 0.1"
	dir, stdout, _, _ := ran(t, flags)
	says(t, dir, stdout, "These times are an ideal", "--timing deadline", "retry:timeout=")
	dir = t.TempDir()
	stdout, _ = succeed(t, "sweep --vary timing=deadline,sync "+flags, "--out", dir)
	says(t, dir, stdout, "These times are an ideal", "(in timing=sync seed=1)")
}

// testdata/format2/deadline is a run, and deadline-sweep a sweep, whose deadline rows bear a straggler's clock.
func TestADeadlineRunOfFormat2ReportsAsStoredAndIsDoneAgain(t *testing.T) {
	dir := stored(t, "format2/deadline")
	oldTrace, oldCheckpoint := contentOf(t, dir, "trace.csv"), contentOf(t, dir, "checkpoints/1.state")
	succeed(t, "report", dir)
	if contentOf(t, dir, "trace.csv") != oldTrace {
		t.Error("the report changed the trace")
	}
	fresh := t.TempDir()
	succeed(t, "run --config", filepath.Join(dir, "config.yaml"), "--out", fresh)
	for _, said := range []bool{true, false} {
		_, stderr := succeed(t, "resume", dir)
		trace := contentOf(t, dir, "trace.csv")
		if strings.Contains(stderr, "done again") != said || trace == oldTrace || trace != contentOf(t, fresh, "trace.csv") {
			t.Errorf("%s\n%s", stderr, trace)
		}
		if contentOf(t, dir, "trace.csv.format2") != oldTrace || contentOf(t, dir, "checkpoints/1.state.format2") != oldCheckpoint {
			t.Error("the old files were not kept")
		}
	}
}

func TestADeadlineSweepOfFormat2ReportsAsStoredAndIsDoneAgain(t *testing.T) {
	dir := stored(t, "format2/deadline-sweep")
	sync, deadline := contentOf(t, dir, "cells/0000-seed1.json"), contentOf(t, dir, "cells/0001-seed1.json")
	succeed(t, "report", dir)
	if results := contentOf(t, dir, "results.csv"); strings.Count(results, ",budget,") != 2 {
		t.Errorf("it reports\n%s", results)
	}
	_, stderr := succeed(t, "resume", dir)
	if !strings.Contains(stderr, "other rules for deadline timing") || !strings.Contains(stderr, "1 finished run again") {
		t.Error(stderr)
	}
	if contentOf(t, dir, "cells/0000-seed1.json") != sync || contentOf(t, dir, "cells/0001-seed1.json") == deadline || contentOf(t, dir, "cells/0001-seed1.json.format2") != deadline {
		t.Error("want the deadline's run done again beside its old file, and the other left alone")
	}
}

func TestExchangesAreNotRankedAgainstRounds(t *testing.T) {
	const flags = "--data synthetic:rows=100,features=3 --nodes 6 --l2 0.1 --dynamics static --compute 1ms --measure nodes --eps 1e-6 --algo dadao"
	dir, stdout, _, _ := ran(t, flags+" --algo daccgd:consensus=warm")
	says(t, dir, stdout, "the fewest messages with dadao", "!fewest rounds")
	dir, stdout, _, _ = ran(t, flags)
	says(t, dir, stdout, "exchanges per node")
}
