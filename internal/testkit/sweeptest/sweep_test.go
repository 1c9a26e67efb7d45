package sweeptest

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// lastRows returns, as results.csv has them, the method, status and figures of a single run.
func lastRows(t *testing.T, flags string) (lines []string) {
	t.Helper()
	dir := t.TempDir()
	sim(t, 0, flags, "--out", dir)
	var summary struct {
		Runs []struct{ Method, Status string }
	}
	check(t, json.Unmarshal([]byte(read(t, dir, "summary.json")), &summary))
	trace := rows(t, read(t, dir, "trace.csv"))
	slices.Reverse(trace)
	for _, run := range summary.Runs {
		last := trace[slices.IndexFunc(trace, func(row []string) bool { return row[0] == run.Method })]
		lines = append(lines, run.Method+","+run.Status+","+strings.Join(last[1:14], ",")+",")
	}
	return lines
}

func TestCellEqualsTheSingleRun(t *testing.T) {
	got := strings.Split(strings.TrimSpace(read(t, whole(t), "results.csv")), "\n")
	if want := "drop,daccgd.rounds,seed,method,status,iteration,gradients,rounds,messages,bytes,time,objective,gap,consensus,distance,node_gap,test_loss,test_accuracy,step,rounds_option,staleness_mean,staleness_max,waiting_share,average_drift,messages_dropped,messages_late,running,epochs,event_worst_error,event_recovery_rounds,event_recovery_time,verdict"; got[0] != want || len(got) != 1+4*3*2 {
		t.Fatalf("%d lines under the header %s", len(got)-1, got[0])
	}
	for _, c := range []struct{ line, rounds, seed int }{{1, 2, 7}, {15, 2, 8}, {23, 4, 9}} {
		drop := map[bool]string{true: "0", false: "0.2"}[c.line < 13]
		for i, row := range lastRows(t, fmt.Sprintf("run %s --algo daccgd:rounds=%d --drop %s --seed %d", shared, c.rounds, drop, c.seed)) {
			if want := fmt.Sprintf("%s,%d,%d,%s", drop, c.rounds, c.seed, row); !strings.HasPrefix(got[c.line+i], want) {
				t.Errorf("the sweep has\n%s\nand the run\n%s", got[c.line+i], want)
			}
		}
	}
	var cell struct{ Command string }
	check(t, json.Unmarshal([]byte(read(t, whole(t), "cells", "0003-seed9.json")), &cell))
	if again := lastRows(t, strings.TrimPrefix(cell.Command, "sim ")); !strings.HasPrefix(got[24], "0.2,4,9,"+again[1]) {
		t.Errorf("%s gives %s, not %s", cell.Command, again[1], got[24])
	}
}

func TestOverflowAndTunedStepsEqualTheSingleRun(t *testing.T) {
	const flags = "--data synthetic:rows=60,features=4,task=least-squares --nodes 5 --iters 60 --every 60 --eps 1e-3 --algo extra"
	dir := t.TempDir()
	sim(t, 0, "sweep "+flags+" --vary extra.step=tuned,1e4", "--out", dir)
	results := read(t, dir, "results.csv")
	for _, step := range []string{"tuned", "1e4"} {
		if want := step + ",1," + lastRows(t, "run "+flags+":step="+step)[0]; !strings.Contains(results, want) {
			t.Errorf("%s lacks %s", results, want)
		}
	}
	if !strings.Contains(results, "diverged") {
		t.Errorf("nothing diverged in %s", results)
	}
}

func TestShardsInAnyOrder(t *testing.T) {
	dir := t.TempDir()
	sim(t, 0, study+" --shard 2/3", "--out", dir)
	sim(t, 0, study+" --shard 0/3 --jobs 1", "--out", dir)
	sim(t, 0, "report", dir).says(t, "missing: drop=0 daccgd.rounds=4 seed=7\n", "lacks 4 runs")
	if page := read(t, dir, "report.html"); !strings.Contains(page, "incomplete") {
		t.Error("the page does not say that it is incomplete")
	}
	sim(t, 0, "resume --shard 1/3", dir).says(t, "4 runs to do")
	sim(t, 0, "report", dir)
	sameResults(t, dir)
}

func TestShardsAtOnce(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	var shards []*process
	for i := range 3 {
		shards = append(shards, start(t, study, "--out", dir, "--shard", fmt.Sprint(i, "/3")))
	}
	for _, p := range shards {
		p.end(t, 0)
	}
	sim(t, 0, "report", dir)
	sameResults(t, dir)
}

func TestStoppedAndResumed(t *testing.T) {
	for signal, status := range map[os.Signal]int{os.Kill: -1, os.Interrupt: 130} {
		t.Run(signal.String(), func(t *testing.T) {
			if runtime.GOOS == "windows" {
				t.Skip("needs signals")
			}
			dir := t.TempDir()
			p := start(t, study+" --pace 4ms --jobs 1", "--out", dir)
			await(t, "a finished run", func() bool { return len(finished(dir)) > 0 })
			check(t, p.Process.Signal(signal))
			p.end(t, status)
			kept := finished(dir)
			if len(kept) == 12 {
				t.Fatal("the sweep ended before the signal")
			}
			first := read(t, kept[0]) // it holds wall times, which a second attempt would change
			sim(t, 0, "resume", dir).says(t, fmt.Sprint(len(kept), " already done"))
			sameResults(t, dir)
			if read(t, kept[0]) != first {
				t.Error("a finished run was done again")
			}
		})
	}
}

func TestMoreSeedsAndDamagedFiles(t *testing.T) {
	dir := t.TempDir()
	sim(t, 0, study+" --seeds 2", "--out", dir)
	sim(t, 0, study, "--out", dir).says(t, "4 runs to do, 8 already done")
	sim(t, 2, study+" --seeds 2", "--out", dir).says(t, "below the 3")
	cells := finished(dir)
	write(t, "", cells[0], read(t, cells[0])[:200])
	write(t, "", cells[1], read(t, cells[2]))
	sim(t, 0, "report", dir).says(t, "is damaged", "another cell", "seed=7,8\n")
	sim(t, 0, "sweep --config", filepath.Join(dir, "config.yaml"), "--out", dir).says(t, "2 runs to do")
	sameResults(t, dir)
	write(t, "", cells[0], `{"format": 99}`)
	sim(t, 2, "resume", dir).says(t, "later release")
	write(t, dir, "sweep.json", strings.Replace(read(t, dir, "sweep.json"), `"latency"`, `"jitter"`, 1))
	sim(t, 2, "resume", dir).says(t, `"jitter", which this build lacks`)
}

func TestRefusedBeforeAnyWork(t *testing.T) {
	for flags, reason := range map[string]string{
		"--vary dorp=0,0.1":  `did you mean "drop"`,
		"--vary drop=0,1.5":  "in the cell drop=1.5",
		"--vary nodes=4,100": "in the cell nodes=100",
		"--vary missing=self,symmetric --vary timing=sync,free": "missing=symmetric timing=free",
		"--vary extra.stepp=1,2":                                `did you mean "step"`,
		"--vary mudag.rounds=1,2":                               "add --algo mudag",
		"--vary drop=0,0.1 --shard 3/3":                         "--shard must be",
		"--vary drop=0,0.1 --shard 0/3 --force":                 "other shards",
		"--vary drop=0,2 --shard 0/2":                           "drop=2",
		"--vary drop=0,2 --slurm 2 --print-script":              "drop=2",
		"--slurm 2 --print-script --sbatch=--array=1-9":         "sets that option itself",
		"--slurm 2 --print-script --sbatch=-HQ":                 "not one option",
		"--sbatch=--time=1":                                     "need --slurm",
		"--vary data=-,synthetic":                               "save it as a file",
		"--hold":                                                "--hold needs --eps",
		"--eps 1 --breaking-point drop=0:2":                     "in the cell drop=1.2",
		"--breaking-point drop=0:1 --breaking-point l2=1:2":     "given 2 times",
		"--timeline": "a sweep writes no timeline",
	} {
		dir := filepath.Join(t.TempDir(), "out")
		p := sim(t, 2, "sweep "+shared+flags, "--out", dir)
		p.says(t, reason)
		if !absent(dir) || strings.Count(p.stderr.String(), "\n") != 1 || p.stdout.Len() > 0 {
			t.Errorf("%s made its folder, or said more than one line:\n%s%s", flags, &p.stdout, &p.stderr)
		}
	}
}

func TestFolderIsNotMixed(t *testing.T) {
	home, dir := t.TempDir(), t.TempDir()
	const table = "1 1:1 2:3\n-1 1:2\n1 2:1\n-1 1:4 2:1\n"
	data := write(t, home, "a.svm", table)
	config := write(t, home, "s.yaml", "nodes: 2\niters: 5\nalgo: extra\nvary:\n  data: [a.svm]\n  l2: 0.1,1\n")
	sim(t, 0, "sweep --config", config, "--out", dir)
	sim(t, 2, "sweep --iters 6 --config", config, "--out", dir).says(t, `--iters was "5", not "6"`)
	write(t, home, "a.svm", table+"1 1:9\n")
	sim(t, 2, "sweep --config", config, "--out", dir).says(t, "changed")
	sim(t, 2, "resume", dir).says(t, data+" has changed")
	sim(t, 2, "run --force", "--out", dir).says(t, "holds a sweep")

	theirs := []string{write(t, dir, "notes.txt", "x"), write(t, dir, "cells/mine.txt", "x"), write(t, dir, "figures/mine.svg", "x")}
	sim(t, 2, "sweep --force --l2 1 --drop 2 --config", config, "--out", dir)
	if len(finished(dir)) != 2 {
		t.Error("a refused sweep removed results")
	}
	sim(t, 0, "sweep --force --l2 1 --config", config, "--out", dir) // --l2 also ends the file's varying of it
	if results := rows(t, read(t, dir, "results.csv")); len(finished(dir)) != 1 || len(results) != 2 || results[1][0] != "a.svm" {
		t.Errorf("after --force: %q, %q", finished(dir), results)
	}
	if slices.ContainsFunc(theirs, func(path string) bool { return absent(path) }) {
		t.Error("--force removed a file that is not the sweep's")
	}

	run := t.TempDir()
	sim(t, 0, "run "+shared, "--out", run)
	sim(t, 2, study+" --force", "--out", run).says(t, "holds a run")
	sim(t, 2, "resume --shard 0/2", run).says(t, "is for a sweep")
}

func TestForceDoesNotTakeTheFolderOfARunningSweep(t *testing.T) {
	dir := t.TempDir()
	running := start(t, study+" --shard 0/3 --pace 1h", "--out", dir)
	await(t, "the first shard", func() bool { return !absent(dir, "config.yaml") })
	sim(t, 0, study+" --shard 1/3", "--out", dir)
	const other = "sweep --force " + shared
	sim(t, 2, other, "--out", dir).says(t, "another sim is writing to")
	if len(finished(dir)) != 4 {
		t.Errorf("of the second shard's 4 runs, these are left: %q", finished(dir))
	}
	check(t, running.Process.Kill())
	running.Wait()
	sim(t, 0, other, "--out", dir)
}

func TestFailedCellIsRecorded(t *testing.T) {
	dir := t.TempDir()
	sim(t, 1, "sweep --iters 5 --nodes 4 --vary algo=broken,extra --seeds 2", "--out", dir).says(t, "failed: algo=broken seed=2: ", "on purpose", "2 runs failed")
	results := rows(t, read(t, dir, "results.csv"))
	if got := fmt.Sprint(results[1], results[4][:5]); got != "[broken 1 broken failed                           ] [extra 2 extra budget 5]" {
		t.Errorf("results.csv has %s", got)
	}
	sim(t, 1, "resume", dir).says(t, "2 runs to do, 2 already done")
}

func TestUsersTextStaysText(t *testing.T) {
	const label = "=<script>_$x%"
	dir := t.TempDir()
	p := sim(t, 0, "sweep --iters 5 --nodes 4 --drop 0.1 --vary positive=-1,+1 --vary objective=logistic,least-squares --algo extra:label="+label, "--out", dir)
	if strings.Count(p.stderr.String(), "not proven") != 1 {
		t.Errorf("the note is not given once:\n%s", &p.stderr)
	}
	if results := rows(t, read(t, dir, "results.csv")); fmt.Sprint(results[0][:2], results[1][:4]) != "[positive objective_setting] [-1 logistic 1 '"+label+"]" {
		t.Errorf("results.csv begins %q", results[:2])
	}
	for _, name := range []string{"report.html", "figures/gap.svg", "figures/gap-map.svg"} {
		if text := read(t, dir, name); strings.Contains(text, "=<script>") || !strings.Contains(text, "&lt;script&gt;") {
			t.Errorf("%s does not have the label as text", name)
		}
	}
	if table := read(t, dir, "table.tex"); !strings.Contains(strings.NewReplacer(`\penalty500{}`, "", `\allowbreak{}`, "").Replace(table), `=\textless{}script\textgreater{}\_$\$$x\%`) {
		t.Errorf("table.tex is %s", table)
	}
}

func TestMetricsAddUpOverTheSweep(t *testing.T) {
	dir := t.TempDir()
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	check(t, err)
	defer log.Close()
	p := command(t, study+" --metrics-addr 127.0.0.1:0 --linger 5m", "--out", dir)
	p.Stderr = log
	check(t, p.Start())
	defer p.Wait()
	defer p.Process.Kill()
	await(t, "the report", func() bool { return !absent(dir, "report.html") })
	response, err := http.Get(regexp.MustCompile(`http://127\.0\.0\.1:\d+/metrics`).FindString(read(t, log.Name())))
	check(t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	check(t, err)
	got := regexp.MustCompile(`(?m)^gossiplab_iterations_total.*`).FindAllString(string(body), -1)
	if want := []string{`gossiplab_iterations_total{method="daccgd"} 480`, `gossiplab_iterations_total{method="extra"} 480`}; !slices.Equal(got, want) {
		t.Errorf("12 runs of 40 iterations give %q", got)
	}
}

func TestPresetsRun(t *testing.T) {
	dir := t.TempDir()
	sim(t, 0, "sweep --preset asynchrony --iters 3 --seeds 1 --drop 0.1 --algo extra", "--out", dir)
	if results := rows(t, read(t, dir, "results.csv")); len(results) != 9 || fmt.Sprint(results[0][:3]) != "[timing stragglers.slowdown seed]" {
		t.Errorf("%d rows under %q", len(results)-1, results[0])
	}
	for _, name := range []string{"paper-a9a", "paper-a9a-100", "paper-cadata"} {
		if got := lastRows(t, "run --iters 2 --data synthetic:features=3 --preset "+name); len(got) != 5 {
			t.Errorf("%s ran %q", name, got)
		}
	}
}
