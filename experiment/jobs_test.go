package experiment

import (
	"context"
	"encoding/json"
	"slices"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus/testutil"

	"github.com/gossiplab/gossiplab/metrics"
)

func TestMethodsSideBySideGiveTheSameFilesAndRows(t *testing.T) {
	const text = `algo=daccgd:rounds=30 algo=dgd:step=tuned algo=extra:consensus=flow algo=diging:batch=2,estimator=saga algo=nids
		latency=exponential:mean=1ms drop=0.1 timeline=true checkpoint=1ms`
	want := t.TempDir()
	inTurn, wantRows := run(t, text+" jobs=1 out="+want)
	for _, setting := range []string{"", "pace=1us"} {
		got := t.TempDir()
		result, rows := run(t, text+" out="+got+" "+setting)
		sameFiles(t, setting, got, want)
		if !slices.Equal(rows, wantRows) || withoutWallTime(t, result) != withoutWallTime(t, inTurn) {
			t.Errorf("%q: the rows or the summary differ", setting)
		}
	}
}

func withoutWallTime(t *testing.T, r *Result) string {
	for i := range r.Runs {
		r.Runs[i].Seconds = 0
	}
	text, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// The first method never ends, so another gets anywhere only if it runs beside it.
func TestWhichMethodsRunAtOnce(t *testing.T) {
	for setting, want := range map[string]int{
		"":                         3,
		"jobs=2":                   2,
		"max-memory=0.00025":       2, // each needs about 0.0001
		"timing=realtime:tick=1ms": 1,
	} {
		ctx, cancel := context.WithCancel(t.Context())
		runner := Runner{Metrics: metrics.NewCollector(0)}
		c := configure(t, "algo=dgd algo=extra algo=nids iters=1e9 every=1 pace=1ms "+setting)
		result, _ := runner.Run(ctx, c, func(row Row) {
			if row.Iteration >= 30 && testutil.CollectAndCount(runner.Metrics, "gossiplab_optimality_gap") >= want || row.Iteration > 10000 {
				time.AfterFunc(5*time.Millisecond, cancel)
			}
		})
		cancel()
		begun := slices.DeleteFunc(result.Runs, func(o Outcome) bool { return o.Iterations == 0 })
		if len(begun) != want {
			t.Errorf("%q: %d methods began, not %d", setting, len(begun), want)
		}
	}
}

func TestAMethodThatHoldsTooManyRowsWaitsForItsTurn(t *testing.T) {
	var written []int
	turns := newTurns(2, func(row Row) error {
		written = append(written, row.Iteration)
		return nil
	})
	full, done := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(done)
		for k := 1; k <= mostHeldRows+1; k++ {
			turns.waitIfFull(t.Context(), 1)
			turns.add(1, Row{Iteration: k})
			if k == mostHeldRows {
				close(full)
			}
		}
	}()
	<-full
	select {
	case <-done:
		t.Error("it went on")
	case <-time.After(10 * time.Millisecond):
	}
	turns.add(0, Row{})
	turns.finish(0)
	<-done
	if len(written) != mostHeldRows+2 || !slices.IsSorted(written) {
		t.Errorf("%d rows were written, or out of order", len(written))
	}
}

func TestTheSummaryListsNoMethodWhoseRowsAreStillHeld(t *testing.T) {
	out := &output{setup: &setup{}, result: &Result{}, endings: make([]*ending, 2)}
	out.startTrace()
	for i, want := range [][2]int{{1, 0}, {0, 2}} {
		out.end(want[0], &ending{})
		if len(out.result.Runs) != want[1] || out.result.Runs == nil { // which would be null in summary.json
			t.Errorf("after %d endings it lists %d", i+1, len(out.result.Runs))
		}
	}
}

func TestAMethodWhoseSearchWasInterruptedResumesWithTheSearchsValue(t *testing.T) {
	const text = "algo=dgd:step=tuned event=crash:nodes=2,at=5,for=5 out="
	want, got := t.TempDir(), t.TempDir()
	run(t, text+want)
	ctx, cancel := context.WithCancel(t.Context())
	runner := Runner{OnProgress: func(string, int64, int64) { cancel() }}
	if _, err := runner.Run(ctx, configure(t, text+got), nil); err != context.Canceled {
		t.Fatal(err)
	}
	if _, err := shared.Resume(t.Context(), Config{Out: got}, nil); err != nil {
		t.Fatal(err)
	}
	sameFiles(t, "after the resume", got, want)
}

func TestAMethodThatNeverStartedHasTheFirstRowOfOneThatDid(t *testing.T) {
	for _, events := range []string{"", "event=join:nodes=2,at=5"} {
		ctx, cancel := context.WithCancel(t.Context())
		var first []Row
		new(Runner).Run(ctx, configure(t, "algo=dgd algo=extra jobs=1 iters=1e9 measure=nodes "+events), func(row Row) {
			cancel()
			if row.Iteration == 0 {
				first = append(first, row)
			}
		})
		if len(first) != 2 || first[1].Running != first[0].Running || first[1].Epochs != first[0].Epochs || first[1].Gap != first[0].Gap {
			t.Errorf("%q: %+v", events, first)
		}
	}
}
