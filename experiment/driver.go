package experiment

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
	"github.com/gossiplab/gossiplab/internal/store/journal"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire/tally"
)

// A driver takes one method from its start, or its checkpoint, to its end: it advances the
// agents from row to row, writes the rows, and says when to stop.
type driver struct {
	setup    *setup
	method   *method
	index    int
	output   *output
	observer *observer
	log      *journal.Log // nil where no files are written
	history  history
	tracks   []record.Track // nil where there is no timeline, or its rounds were run earlier

	outcome Outcome   // at the last row
	mean    []float64 // x̄ there
	nodes   []byte    // its lines of nodes.csv
	tail    *Row      // that row, if it is off the grid of --every
	started time.Time // less the wall time of earlier attempts
	saveAt  time.Time
}

// grace is how long an interrupted run may go on in order to end on a whole iteration.
const grace = 300 * time.Millisecond

func (d *driver) run(ctx context.Context) error {
	d.history.nodes = d.setup.measure == record.Nodes
	start := time.Now()
	if err := d.restore(); err != nil {
		return err
	}
	if d.log != nil {
		defer d.log.Close()
	}
	if d.observer == nil && ctx.Err() != nil {
		return d.neverStarted()
	}
	if d.observer == nil {
		var err error
		if d.observer, err = d.setup.newObserver(d.method); err != nil {
			return err
		}
		d.tracks = d.setup.track(d.observer.agents)
	}
	d.scheduleSave(time.Since(start)) // to save the agents takes about as long as to make them
	if collector := d.setup.runner.Metrics; collector != nil {
		for _, m := range d.setup.methods {
			d.observer.counts.Methods = append(d.observer.counts.Methods, m.label)
		}
		defer collector.Watch(d.observer.counts)()
	}
	if d.status() == "" && ctx.Err() != nil && d.history.rows > 0 { // restored only to keep its rows
		if err := d.repeatTail(); err != nil {
			return err
		}
	} else if d.status() == "" {
		if err := d.observer.drive(ctx, d.control); err != nil {
			return err
		}
		if err := d.save(); err != nil {
			return err
		}
	}
	d.mean = d.observer.mean
	if d.setup.folder != nil {
		d.nodes = d.observer.nodeLines()
	}
	d.conclude()
	return nil
}

// status says why the method has ended, or is empty if it has not.
func (d *driver) status() record.Status {
	h, eps := &d.history, d.setup.config.Eps
	met, last := eps > 0 && record.Error(h.last, d.setup.measure) <= eps, d.spent(h.last)
	switch {
	case h.rows == 0:
		return ""
	case h.exploded():
		return record.Diverged
	case met && (d.method.promise == nil || last):
		return record.Converged
	case last && h.endedWorse():
		return record.Diverged
	case last:
		return record.Budget
	}
	return ""
}

func (d *driver) spent(row Row) bool { return d.setup.spent(d.method, row.Iteration, row.Time) }

// control advances from row to row until the method ends or ctx does.
func (d *driver) control(ctx context.Context) error {
	d.started = time.Now().Add(-time.Duration(d.outcome.Seconds * float64(time.Second)))
	if d.history.rows == 0 {
		if err := d.record(0, false); err != nil {
			return err
		}
	}
	for d.status() == "" {
		if d.log != nil && time.Now().After(d.saveAt) {
			if err := d.save(); err != nil {
				return err
			}
		}
		d.output.turns.waitIfFull(ctx, d.index)
		next := min(d.history.last.Iteration+d.setup.config.Every, d.method.iters)
		reached, err := d.observer.advance(ctx, next, d.setup.config.Until, d.setup.config.Pace)
		if err != nil && errors.Is(err, ctx.Err()) {
			return d.stop(ctx, next)
		} else if err != nil {
			return err
		}
		if err := d.record(reached, false); err != nil {
			return err
		}
	}
	return nil
}

// stop ends an interrupted run on a row of its own, if the iteration under way is quick.
func (d *driver) stop(ctx context.Context, next int) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), grace)
	defer cancel()
	k, _ := d.observer.scheduler.Progress()
	k = min(k+1, next)
	if err := d.observer.scheduler.Advance(ctx, k); errors.Is(err, context.DeadlineExceeded) {
		d.outcome.Seconds = time.Since(d.started).Seconds()
		return d.repeatTail()
	} else if err != nil {
		return err
	}
	return d.record(k, true)
}

// record observes the network and writes the row. The last row always has the nodes' gap, but
// the log's copy of it does not: if the run is extended, it will no longer be the last.
func (d *driver) record(iteration int, interrupted bool) error {
	d.outcome = d.observer.observe(iteration)
	if d.setup.measure == record.Nodes {
		d.outcome.NodeGap = d.observer.nodeGap()
	}
	row, onGrid := record.LastRow(d.outcome), iteration%d.setup.config.Every == 0
	if onGrid && d.log != nil {
		if err := d.log.Append(row); err != nil {
			return err
		}
	}
	if onGrid || d.spent(row) {
		d.history.add(row)
	}
	if interrupted || d.status() != "" {
		d.finish(&row)
	}
	d.tail = nil
	if !onGrid {
		d.tail = &row
	}
	d.observer.publish(d.outcome, d.history.scale)
	d.showProgress(row)
	err := d.emit(row)
	d.outcome.Seconds = time.Since(d.started).Seconds()
	return err
}

// finish adds the nodes' gap to the last row, at which the agents stand.
func (d *driver) finish(row *Row) {
	if !row.NodeGap.Known {
		row.NodeGap = d.observer.nodeGap()
	}
	d.outcome.NodeGap = row.NodeGap
}

func (d *driver) showProgress(row Row) {
	s := d.setup
	if s.runner.OnProgress == nil {
		return
	}
	task, done, total := fmt.Sprintf("%s (%d of %d)", d.method.label, d.index+1, len(s.methods)), int64(row.Iteration), int64(d.method.iters)
	if d.method.iters == unlimited {
		task, done, total = task+", virtual ms", int64(1e3*row.Time), s.config.Until.Milliseconds()
	}
	d.output.turns.ifCurrent(d.index, func() { s.runner.progress(task, done, total) })
}

// repeatTail writes the off-grid row of an earlier attempt, when no later one was reached.
func (d *driver) repeatTail() error {
	if d.tail == nil {
		return nil
	}
	return d.emit(*d.tail)
}

func (d *driver) emit(row Row) error { return d.output.turns.add(d.index, row) }

// neverStarted gives a method that an interruption kept from running its row 0.
func (d *driver) neverStarted() error {
	d.mean = make([]float64, d.setup.facts.Dim)
	d.setup.judge(&d.outcome, d.mean)
	d.outcome.NodeGap = record.Known(d.outcome.Gap)
	if d.setup.unique() {
		d.outcome.Distance = record.Known(vec.SquaredDistance(d.mean, d.setup.optimum.X))
	}
	count(&d.outcome, tally.Totals{})
	d.conclude()
	return d.emit(record.LastRow(d.outcome))
}

// conclude completes the outcome.
func (d *driver) conclude() {
	o, m := &d.outcome, d.method
	o.Method, o.Spec, o.Step, o.Tuned, o.Notes = m.label, m.options.String(), m.traits.Step, m.tuned, slices.Clone(m.notes)
	if o.Status = d.status(); o.Status == "" {
		o.Status = record.Interrupted
		return
	}
	d.setup.certify(m, o)
	d.setup.explain(m, &d.history, o)
}
