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

// A course is one method's way from its start, or its checkpoint, to its end.
type course struct {
	study   *study
	method  *method
	index   int
	onRow   func(Row)
	engine  *engine
	log     *journal.Log // nil where no checkpoints are kept
	history history

	outcome Outcome   // at the last row
	mean    []float64 // x̄ there
	tail    *Row      // that row, if it is off the grid of --every
	started time.Time // less the wall time of earlier attempts
	saveAt  time.Time
}

// grace is how long an interrupted run may go on in order to end on a whole iteration.
const grace = 300 * time.Millisecond

func (c *course) run(ctx context.Context) error {
	if err := c.restore(); err != nil {
		return err
	}
	if c.log != nil {
		defer c.log.Close()
	}
	if c.engine == nil && ctx.Err() != nil {
		return c.neverStarted()
	}
	if c.engine == nil {
		var err error
		if c.engine, err = c.study.newEngine(c.method); err != nil {
			return err
		}
	}
	if collector := c.study.runner.Metrics; collector != nil {
		defer collector.Watch(c.engine.counts)()
	}
	if c.status() == "" && ctx.Err() != nil && c.history.rows > 0 { // restored only to keep its rows
		if err := c.repeatTail(); err != nil {
			return err
		}
	} else if c.status() == "" {
		if err := c.engine.drive(ctx, c.control); err != nil {
			return err
		}
		if err := c.save(); err != nil {
			return err
		}
	}
	c.mean = c.engine.mean
	c.conclude()
	return nil
}

// status says why the method has ended, or is empty if it has not.
func (c *course) status() record.Status {
	h, eps := &c.history, c.study.config.Eps
	met, last := eps > 0 && h.last.Gap <= eps, h.last.Iteration >= c.method.iters
	switch {
	case h.rows == 0:
		return ""
	case h.exploded():
		return record.Diverged
	case met && (c.method.promise == nil || last):
		return record.Converged
	case last && h.endedWorse():
		return record.Diverged
	case last:
		return record.Budget
	}
	return ""
}

// control advances from row to row until the method ends or ctx does.
func (c *course) control(ctx context.Context) error {
	c.started = time.Now().Add(-time.Duration(c.outcome.Seconds * float64(time.Second)))
	c.scheduleSave(0)
	if c.history.rows == 0 {
		if err := c.record(0); err != nil {
			return err
		}
	}
	for c.status() == "" {
		if c.log != nil && time.Now().After(c.saveAt) {
			if err := c.save(); err != nil {
				return err
			}
		}
		next := min(c.history.last.Iteration+c.study.config.Every, c.method.iters)
		err := c.advance(ctx, next)
		if err != nil && errors.Is(err, ctx.Err()) {
			return c.stop(ctx, next)
		} else if err != nil {
			return err
		}
		if err := c.record(next); err != nil {
			return err
		}
	}
	return nil
}

func (c *course) advance(ctx context.Context, iteration int) error {
	scheduler, pace := c.engine.scheduler, c.study.config.Pace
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
func (c *course) stop(ctx context.Context, next int) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), grace)
	defer cancel()
	k, _ := c.engine.scheduler.Progress()
	k = min(k+1, next)
	if err := c.engine.scheduler.Advance(ctx, k); errors.Is(err, context.DeadlineExceeded) {
		c.outcome.Seconds = time.Since(c.started).Seconds()
		return c.repeatTail()
	} else if err != nil {
		return err
	}
	return c.record(k)
}

// record observes the network and writes the row.
func (c *course) record(iteration int) error {
	c.outcome = c.engine.observe(iteration)
	row := rowOf(c.method.label, c.outcome)
	c.tail = nil
	if iteration%c.study.config.Every != 0 {
		c.tail = &row
	} else if c.log != nil {
		if err := c.log.Append(row); err != nil {
			return err
		}
	}
	if c.tail == nil || iteration == c.method.iters {
		c.history.add(row)
	}
	if c.study.runner.OnProgress != nil {
		c.study.runner.OnProgress(fmt.Sprintf("%s (%d of %d)", c.method.label, c.index+1, len(c.study.methods)), int64(iteration), int64(c.method.iters))
	}
	err := c.emit(row)
	c.outcome.Seconds = time.Since(c.started).Seconds()
	return err
}

// repeatTail writes the off-grid row of an earlier attempt, when no later one was reached.
func (c *course) repeatTail() error {
	if c.tail == nil {
		return nil
	}
	return c.emit(*c.tail)
}

func (c *course) emit(row Row) error {
	if c.onRow != nil {
		c.onRow(row)
	}
	if c.study.folder == nil {
		return nil
	}
	return c.study.folder.Append(row)
}

// neverStarted gives a method that an interruption kept from running its row 0.
func (c *course) neverStarted() error {
	c.mean = make([]float64, c.study.facts.Dim)
	c.outcome.Objective = c.study.problem.Value(c.mean)
	c.outcome.Gap = c.outcome.Objective - c.study.problem.Optimum().Value
	count(&c.outcome, tally.Totals{})
	c.conclude()
	return c.emit(rowOf(c.method.label, c.outcome))
}

// conclude completes the outcome.
func (c *course) conclude() {
	o, m := &c.outcome, c.method
	o.Method, o.Spec, o.Step, o.Tuned, o.Notes = m.label, m.options.String(), m.traits.Step, m.tuned, slices.Clone(m.notes)
	if o.Status = c.status(); o.Status == "" {
		o.Status = record.Interrupted
		return
	}
	c.study.certify(m, o)
	c.study.explain(m, &c.history, o)
	for _, note := range o.Notes[len(m.notes):] {
		c.study.tell(m.label + ": " + note)
	}
}
