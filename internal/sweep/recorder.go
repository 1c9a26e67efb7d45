package sweep

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// A recorder thins the rows of a run as they come. Another goroutine may look at them meanwhile.
type recorder struct {
	measure record.Measure
	eps     float64

	mu     sync.Mutex
	curves []*judge.Curve // one for each method that has begun
}

func newRecorder(c experiment.Config) *recorder {
	name, _, _ := strings.Cut(c.Measure, ":")
	return &recorder{measure: record.Measure(bare(name)), eps: c.Eps}
}

func (r *recorder) add(row record.Row) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if row.Iteration == 0 {
		r.curves = append(r.curves, judge.NewCurve(r.measure, r.eps))
	}
	r.curves[len(r.curves)-1].Add(row)
}

// traces returns the thinned rows of each method so far.
func (r *recorder) traces() (traces [][]record.Row) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, curve := range r.curves {
		traces = append(traces, curve.Sample())
	}
	return traces
}

// A Partial is a run that is under way.
type Partial struct {
	Run
	Measure record.Measure
	Traces  [][]record.Row // of the methods that have begun
}

// UnderWay returns the runs that the worker is doing now, in order. Any goroutine may call it.
func (w *Worker) UnderWay() (runs []Partial) {
	for run, value := range w.recorders.Range {
		r := value.(*recorder)
		runs = append(runs, Partial{run.(Run), r.measure, r.traces()})
	}
	slices.SortFunc(runs, func(a, b Partial) int { return cmp.Or(a.Cell-b.Cell, a.Repeat-b.Repeat, a.Method-b.Method) })
	return runs
}

// Rows counts those of the runs under way. Any goroutine may call it.
func (w *Worker) Rows() (rows int) {
	for _, value := range w.recorders.Range {
		r := value.(*recorder)
		r.mu.Lock()
		for _, curve := range r.curves {
			rows += curve.Rows()
		}
		r.mu.Unlock()
	}
	return rows
}

// Written counts the runs that the worker has finished. Any goroutine may call it.
func (w *Worker) Written() int64 { return w.written.Load() }

// Folder returns Dir once Prepare has taken it, and "" until then. Any goroutine may call it.
func (w *Worker) Folder() string {
	if !w.prepared.Load() {
		return ""
	}
	return w.Dir
}
