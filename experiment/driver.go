package experiment

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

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
	onRow    func(Row)
	observer *observer
	log      *journal.Log // nil where no checkpoints are kept
	history  history

	outcome Outcome   // at the last row
	mean    []float64 // x̄ there
	tail    *Row      // that row, if it is off the grid of --every
	started time.Time // less the wall time of earlier attempts
	saveAt  time.Time
}

// grace is how long an interrupted run may go on in order to end on a whole iteration.
const grace = 300 * time.Millisecond

func (d *driver) run(ctx context.Context) error {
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
	}
	if collector := d.setup.runner.Metrics; collector != nil {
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
	d.conclude()
	return nil
}

// status says why the method has ended, or is empty if it has not.
func (d *driver) status() record.Status {
	h, eps := &d.history, d.setup.config.Eps
	met, last := eps > 0 && h.last.Gap <= eps, h.last.Iteration >= d.method.iters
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

// control advances from row to row until the method ends or ctx does.
func (d *driver) control(ctx context.Context) error {
	d.started = time.Now().Add(-time.Duration(d.outcome.Seconds * float64(time.Second)))
	d.scheduleSave(0)
	if d.history.rows == 0 {
		if err := d.record(0); err != nil {
			return err
		}
	}
	for d.status() == "" {
		if d.log != nil && time.Now().After(d.saveAt) {
			if err := d.save(); err != nil {
				return err
			}
		}
		next := min(d.history.last.Iteration+d.setup.config.Every, d.method.iters)
		err := d.advance(ctx, next)
		if err != nil && errors.Is(err, ctx.Err()) {
			return d.stop(ctx, next)
		} else if err != nil {
			return err
		}
		if err := d.record(next); err != nil {
			return err
		}
	}
	return nil
}

func (d *driver) advance(ctx context.Context, iteration int) error {
	scheduler, pace := d.observer.scheduler, d.setup.config.Pace
	if pace == 0 {
		return scheduler.Advance(ctx, iteration)
	}
	for k, _ := scheduler.Progress(); k < iteration; k++ {
		due := time.After(pace)
		if err := scheduler.Advance(ctx, k+1); err != nil {
			return err
		}
		select {
		case <-due:
		case <-ctx.Done():
			return ctx.Err()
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
	return d.record(k)
}

// record observes the network and writes the row.
func (d *driver) record(iteration int) error {
	d.outcome = d.observer.observe(iteration)
	row := rowOf(d.method.label, d.outcome)
	d.tail = nil
	if iteration%d.setup.config.Every != 0 {
		d.tail = &row
	} else if d.log != nil {
		if err := d.log.Append(row); err != nil {
			return err
		}
	}
	if d.tail == nil || iteration == d.method.iters {
		d.history.add(row)
	}
	if d.setup.runner.OnProgress != nil {
		d.setup.runner.OnProgress(fmt.Sprintf("%s (%d of %d)", d.method.label, d.index+1, len(d.setup.methods)), int64(iteration), int64(d.method.iters))
	}
	err := d.emit(row)
	d.outcome.Seconds = time.Since(d.started).Seconds()
	return err
}

// repeatTail writes the off-grid row of an earlier attempt, when no later one was reached.
func (d *driver) repeatTail() error {
	if d.tail == nil {
		return nil
	}
	return d.emit(*d.tail)
}

func (d *driver) emit(row Row) error {
	if d.onRow != nil {
		d.onRow(row)
	}
	if d.setup.folder == nil {
		return nil
	}
	return d.setup.folder.Append(row)
}

// neverStarted gives a method that an interruption kept from running its row 0.
func (d *driver) neverStarted() error {
	d.mean = make([]float64, d.setup.facts.Dim)
	d.outcome.Objective = d.setup.problem.Value(d.mean)
	d.outcome.Gap = d.outcome.Objective - d.setup.problem.Optimum().Value
	count(&d.outcome, tally.Totals{})
	d.conclude()
	return d.emit(rowOf(d.method.label, d.outcome))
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
	for _, note := range o.Notes[len(m.notes):] {
		d.setup.tell(m.label + ": " + note)
	}
}
