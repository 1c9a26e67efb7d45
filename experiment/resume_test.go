package experiment

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// gradientCalls counts the calls of the method "counted", apart from the run's own counters.
var gradientCalls atomic.Int64

func init() {
	algo.Register(algo.Method{Name: "counted", Prepare: func(s *algo.Setup) (func(algo.Node) algo.Machine, error) {
		return func(n algo.Node) algo.Machine {
			gradient := n.Gradient
			n.Gradient = func(dst, x []float64) { gradientCalls.Add(1); gradient(dst, x) }
			return &probe{s.Consensus(n, s.Dim), n, s.Vector(), s.Vector()}
		}, nil
	}})
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func write(t *testing.T, path, content string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
}

func runInto(t *testing.T, text string) string {
	t.Helper()
	dir := t.TempDir()
	run(t, text+" out="+dir)
	return dir
}

// interrupt starts or resumes a run, and cancels it at the given row of its trace.
func interrupt(t *testing.T, start func(context.Context, Config, func(Row)) (*Result, error), c Config, row int) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	c.Jobs = 1 // or later methods might end before that row is written
	_, err := start(ctx, c, func(Row) {
		row--
		if row == 0 {
			cancel()
		}
	})
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("not interrupted: %v", err)
	}
}

func resume(t *testing.T, dir string, iters int) (notes string) {
	t.Helper()
	runner := Runner{OnNote: func(note string) { notes += note + "\n" }}
	if _, err := runner.Resume(t.Context(), Config{Out: dir, Iters: iters}, nil); err != nil {
		t.Fatal(err)
	}
	return notes
}

func sameFiles(t *testing.T, what, got, want string) {
	t.Helper()
	for _, name := range []string{"trace.csv", "solution.csv", "config.yaml", "nodes.csv", "spans.json", "timeline.json"} {
		_, err := os.Stat(filepath.Join(want, name))
		if err != nil && strings.HasSuffix(name, ".json") { // not every run has a timeline
			continue
		}
		if read(t, got, name) != read(t, want, name) {
			t.Errorf("%s: %s differs from an unbroken run's", what, name)
		}
	}
}

// sameRun is sameFiles, and also compares the summaries.
func sameRun(t *testing.T, what, got, want string) {
	t.Helper()
	sameFiles(t, what, got, want)
	a, err1 := record.ReadSummary(got)
	b, err2 := record.ReadSummary(want)
	if err := errors.Join(err1, err2); err != nil {
		t.Fatal(err)
	}
	if a, b := withoutWallTime(t, a), withoutWallTime(t, b); a != b {
		t.Errorf("%s: the summary is\n%s\nand an unbroken run's\n%s", what, a, b)
	}
}

func TestAnInterruptedRunResumesToTheSameTrace(t *testing.T) {
	const faults = " latency=exponential:mean=2ms compute=exponential:mean=1ms drop=bursty:p=0.2 bandwidth=3e4 churn=up=30,down=4 stragglers=slowdown=3 dynamics=mobility missing=stale timing="
	for _, setting := range []string{"", faults + "sync", faults + "deadline:wait=3ms", faults + "async", faults + "free"} {
		text := "algo=daccgd:batch=4 algo=asy-sonata:step=0.1/L algo=nids algo=daccgd:consensus=warm,rounds=2,batch=2,estimator=saga iters=33 every=5" + setting
		c := configure(t, text+" out="+t.TempDir())
		interrupt(t, shared.Run, c, 3)
		if trace := read(t, c.Out, "trace.csv"); !strings.Contains(trace, "\ndaccgd,11,") {
			t.Errorf("%q: no row where it stopped:\n%s", setting, trace)
		}
		interrupt(t, shared.Resume, Config{Out: c.Out}, 12)
		resume(t, c.Out, 0)
		sameRun(t, setting, c.Out, runInto(t, text))
		resume(t, c.Out, 47)
		sameRun(t, setting+" extended", c.Out, runInto(t, text+" iters=47"))
	}
}

func TestResumingRepeatsNoWork(t *testing.T) {
	gradientCalls.Store(0)
	c := configure(t, "algo=counted algo=counted:label=b iters=40 every=4 out="+t.TempDir())
	interrupt(t, shared.Run, c, 15)
	resume(t, c.Out, 0)
	resume(t, c.Out, 0)
	resume(t, c.Out, 50)
	if calls := gradientCalls.Load(); calls != 2*8*50 {
		t.Errorf("%d gradients for 2 methods, 8 nodes and 50 iterations", calls)
	}
}

func TestADamagedCheckpointFallsBack(t *testing.T) {
	const text = "algo=counted iters=20 every=5 checkpoint=1ns drop=0.2"
	whole := runInto(t, text+" iters=30")
	for damaged, iterations := range map[string]int64{"1.state": 15, "1.state 1.earlier.state": 30, "1.rows": 30} {
		dir := runInto(t, text)
		for _, name := range strings.Fields(damaged) {
			path := filepath.Join(dir, "checkpoints", name)
			content := []byte(read(t, path))
			content[len(content)/3] ^= 1
			write(t, path, string(content))
		}
		write(t, filepath.Join(dir, "summary.json"), "{")
		write(t, filepath.Join(dir, "trace.csv"), "method,iter")
		gradientCalls.Store(0)
		if notes := resume(t, dir, 30); !strings.Contains(notes, "is damaged") || gradientCalls.Load() != 8*iterations {
			t.Errorf("%s: %d gradients, notes %q", damaged, gradientCalls.Load(), notes)
		}
		sameFiles(t, damaged, dir, whole)
	}
}

func TestResumeRefusesAndTouchesNothing(t *testing.T) {
	edit := func(path, old, new string) { write(t, path, strings.Replace(read(t, path), old, new, 1)) }
	for want, spoil := range map[string]func(dir, data, contacts string){
		"data has changed":    func(_, data, _ string) { edit(data, "+1", "-1") },
		"network has changed": func(_, _, contacts string) { edit(contacts, "\n0 ", "\n#0 ") },
		`had l2 "0.05"`:       func(dir, _, _ string) { edit(filepath.Join(dir, "config.yaml"), "l2: 0.05", "l2: 0.5") },
		"standard input":      func(dir, data, _ string) { edit(filepath.Join(dir, "config.yaml"), data, `"-"`) },
		"realtime":            func(dir, _, _ string) { edit(filepath.Join(dir, "config.yaml"), "sync", "realtime") },
		"later release":       func(dir, _, _ string) { edit(filepath.Join(dir, "summary.json"), `"format": 3`, `"format": 99`) },
		"holds no run":        func(dir, _, _ string) { os.Remove(filepath.Join(dir, "config.yaml")) },
	} {
		data, contacts := filepath.Join(t.TempDir(), "data"), filepath.Join(t.TempDir(), "contacts")
		write(t, data, read(t, "testdata/oracle/small.txt"))
		write(t, contacts, read(t, "testdata/oracle/static.txt"))
		dir := runInto(t, fmt.Sprintf("algo=dgd iters=3 nodes= data=%s contacts=%s", data, contacts))
		trace := read(t, dir, "trace.csv")
		spoil(dir, data, contacts)
		_, err := new(Runner).Resume(t.Context(), Config{Out: dir, Iters: 5}, nil)
		if !usage.Is(err) || !strings.Contains(err.Error(), want) || read(t, dir, "trace.csv") != trace {
			t.Errorf("%v; want %q", err, want)
		}
	}
}

func TestAnEarlierRunIsReplacedOnlyByForce(t *testing.T) {
	dir := runInto(t, "algo=dgd algo=extra")
	trace, notes := read(t, dir, "trace.csv"), filepath.Join(dir, "checkpoints", "notes.txt")
	write(t, notes, "mine")
	for _, refused := range []string{"algo=nids", "algo=opapc force=true"} {
		if _, err := shared.Run(t.Context(), configure(t, refused+" out="+dir), nil); !usage.Is(err) || read(t, dir, "trace.csv") != trace {
			t.Errorf("%s: %v", refused, err)
		}
	}
	var second error
	_, err := shared.Run(t.Context(), configure(t, "algo=nids iters=1 force=true out="+dir), func(Row) {
		_, second = shared.Resume(t.Context(), Config{Out: dir}, nil)
	})
	if err != nil || second == nil || !strings.Contains(second.Error(), "another sim") {
		t.Fatalf("%v; a second writer got %v", err, second)
	}
	sameFiles(t, "forced", dir, runInto(t, "algo=nids iters=1"))
	if _, err := os.Stat(filepath.Join(dir, "checkpoints", "2.state")); err == nil || read(t, notes) != "mine" {
		t.Error("--force must remove our old files, and only those")
	}
}

func TestAnInterruptedSearchIsResumed(t *testing.T) {
	const text = "algo=dgd algo=extra:step=tuned algo=diging:step=tuned algo=nids:step=tuned algo=push-diging algo=admm:rho=tuned"
	c := configure(t, text+" jobs=1 out="+t.TempDir())
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	runner := Runner{OnProgress: func(task string, done, _ int64) {
		if task == "tuning diging" && done == 3 {
			cancel()
		}
	}}
	result, err := runner.Run(ctx, c, nil)
	if !errors.Is(err, context.Canceled) || result.Runs[2].Status != "interrupted" {
		t.Fatalf("%+v, %v", result, err)
	}
	for _, o := range result.Runs[2:] {
		if o.Tuned || o.Step != 0 {
			t.Errorf("%s was never tuned, but has tuned=%v and step %v", o.Method, o.Tuned, o.Step)
		}
	}
	resume(t, c.Out, 0)
	sameRun(t, "tuned", c.Out, runInto(t, text))
}

func TestResumingLosesNothing(t *testing.T) {
	const text = "algo=dgd algo=extra every=5 iters=20"
	dir := runInto(t, text)
	interrupt(t, shared.Resume, Config{Out: dir, Iters: 1e8}, 7) // a slip of the finger
	if _, err := shared.Resume(t.Context(), Config{Out: dir, Iters: 25}, nil); !usage.Is(err) {
		t.Errorf("going back: %v", err)
	}
	resume(t, dir, 60)
	whole := runInto(t, text+" iters=60")
	sameFiles(t, "a budget taken back", dir, whole)

	if err := os.RemoveAll(filepath.Join(dir, "checkpoints")); err != nil {
		t.Fatal(err)
	}
	if _, err := shared.Resume(t.Context(), Config{Out: dir}, func(Row) { t.Fatal("a finished run started again") }); err != nil {
		t.Fatal(err)
	}
	sameFiles(t, "no checkpoints", dir, whole)
}

func TestAnExtendedRunHasTheTimelineOfAWholeOne(t *testing.T) {
	for _, timing := range []string{"sync", "deadline:wait=2ms", "async", "free"} {
		text := "algo=dgd every=1 timeline=true latency=exponential:mean=1ms compute=1ms stragglers=slowdown=3 timing=" + timing
		dir := runInto(t, text+" iters=2")
		resume(t, dir, 9)
		resume(t, dir, 40)
		sameRun(t, timing, dir, runInto(t, text+" iters=40"))
	}
}

func TestACheckpointHoldsABroadcastOnce(t *testing.T) {
	const features, rounds = 200, 100 // for which the one straggler's messages are all still on their way
	const text = "data=quadratic:features=200 nodes=20 graph=complete algo=dgd every=50 timing=async:staleness=1000 latency=1ms stragglers=fraction=0.05,slowdown=1e4"
	dir := runInto(t, text+" iters=100")
	const once = 8 * features * rounds
	if size := len(read(t, dir, "checkpoints", "1.state")); size < once || size > 5*once {
		t.Errorf("%d bytes, for %d bytes that 19 nodes are waiting for", size, once)
	}
	resume(t, dir, 150)
	whole := runInto(t, text+" iters=150")
	sameRun(t, "shared", dir, whole)
	stateOf := func(dir string) int {
		_, state, _ := strings.Cut(read(t, dir, "checkpoints", "1.state"), "\n")
		return len(state)
	}
	if got, want := stateOf(dir), stateOf(whole); got != want {
		t.Errorf("restored messages are no longer shared: %d bytes, not %d", got, want)
	}
}

// slowToSave is a machine whose checkpoint is not done until the channel is closed.
type slowToSave struct {
	probe
	released chan struct{}
}

func (m *slowToSave) State(algo.State) { <-m.released }

func TestAStoppedRunSaysWhatItIsSaving(t *testing.T) {
	defer func(usual time.Duration) { patience = usual }(patience)
	patience = time.Millisecond
	released := make(chan struct{})
	release := sync.OnceFunc(func() { close(released) })
	defer time.AfterFunc(20*time.Second, release).Stop()
	algo.Register(algo.Method{Name: "slow-to-save", Prepare: func(s *algo.Setup) (func(algo.Node) algo.Machine, error) {
		return func(n algo.Node) algo.Machine {
			return &slowToSave{probe{s.Consensus(n, s.Dim), n, s.Vector(), s.Vector()}, released}
		}, nil
	}})
	var told bool
	runner := Runner{OnNote: func(note string) {
		if strings.HasPrefix(note, "saving the checkpoint of slow-to-save") {
			told = true
			release()
		}
	}}
	interrupt(t, runner.Run, configure(t, "algo=slow-to-save out="+t.TempDir()), 2)
	if !told {
		t.Error("it kept the user waiting with no word")
	}
}

// config.yaml has the step and the objective resolved, so from it alone neither λ nor the note would come again.
func TestAResumeKeepsWhatTheDefaultsBrought(t *testing.T) {
	const text = "data=quadratic:features=2 algo=apm-c dynamics=split every=1"
	dir, whole := runInto(t, text+" iters=2"), runInto(t, text+" iters=4")
	if summary := read(t, whole, "summary.json"); !strings.Contains(summary, `"tau"`) || !strings.Contains(summary, "l2-unused") {
		t.Fatal(summary)
	}
	resume(t, dir, 4)
	sameRun(t, "defaults", dir, whole)
}
