package experiment

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/settings/process"
	"github.com/gossiplab/gossiplab/internal/store/journal"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire/tally"
)

// A driver takes one method from its start, or its checkpoint, to its end: it advances the
// agents from row to row, writes the rows, and says when to stop.
//
// A regular row is one that --every or --every-time asks for. The last row of a run may fall between two regular
// ones. The log never holds such a row, since an extended run would not have it.
type driver struct {
	setup    *setup
	method   *method
	index    int // of the method
	output   *output
	observer *observer
	log      *journal.Log   // nil where no files are written
	tracks   []record.Track // nil where there is no timeline, or its rounds were over before a resume

	curve        *judge.Curve // the regular rows, and the row at the end of the budget
	outcome      Outcome      // at the last row
	irregularRow *Row         // that row, if it is not regular
	spread       spread       // of the nodes, once the method has ended
	started      time.Time    // moved back by the wall time of earlier attempts

	events      []record.Event
	eventsOver  bool     // at the last row
	ineffective []string // the events that had no effect, once the method has ended

	saveAt time.Time
}

// run returns when the method has ended, or ctx has.
func (d *driver) run(ctx context.Context) (*ending, error) {
	s := d.setup
	d.curve = judge.NewCurve(s.measure, s.config.Eps)
	d.curve.Strict = s.config.Hold
	d.events = s.network.describeEvents()
	d.curve.Follow(d.events, s.problem.constants)
	start := time.Now()
	if s.folder != nil {
		if err := d.restore(); err != nil {
			return nil, err
		}
		defer d.log.Close()
	}
	if d.observer == nil && ctx.Err() != nil {
		return d.neverStarted()
	}
	if d.observer == nil {
		var err error
		if d.observer, err = newObserver(s, d.method, s.network.model); err != nil {
			return nil, err
		}
		d.startTracks()
	}
	d.scheduleSave(time.Since(start)) // to save the agents takes about as long as to make them
	if collector := s.runner.Metrics; collector != nil {
		for _, m := range s.methods {
			d.observer.counts.Methods = append(d.observer.counts.Methods, m.Label)
		}
		stopWatching := collector.Watch(d.observer.counts)
		defer stopWatching()
	}
	if err := d.runToEnd(ctx); err != nil {
		return nil, err
	}
	e := &ending{mean: d.observer.mean}
	if s.folder != nil {
		e.nodes = d.observer.nodeLines()
	}
	d.spread = d.observer.spread()
	d.ineffective = d.observer.ineffectiveEvents()
	d.observer = nil // frees the nodes, since the advice may make others
	e.outcome = d.conclude(ctx)
	return e, nil
}

func (d *driver) runToEnd(ctx context.Context) error {
	switch {
	case d.stopReason() != "":
		return nil
	case ctx.Err() != nil && d.curve.Rows() > 0: // it was restored only to keep its rows
		return d.repeatIrregularRow()
	}
	if err := d.observer.whileRunning(ctx, d.recordRows); err != nil {
		return err
	}
	return d.save(ctx)
}

// stopReason says why the method has ended, or is empty if it has not.
func (d *driver) stopReason() record.Status {
	spent := d.isSpent(d.curve.Last())
	// A run goes on past its target to the theorem's N, to the end of its events, and under --hold.
	mayStopEarly := d.method.promise == nil && d.eventsOver && !d.setup.config.Hold
	switch {
	case d.curve.Rows() == 0:
		return ""
	case d.curve.BeyondRecovery():
		return record.Diverged
	case d.curve.Target() != nil && (mayStopEarly || spent):
		return record.Converged
	case spent:
		return record.Budget
	}
	return ""
}

// isSpent reports whether a row is at the end of the method's budget.
func (d *driver) isSpent(row Row) bool {
	return row.Iteration >= d.method.iters || hasPassed(row.Time, d.setup.config.Until)
}

// recordRows advances from row to row until the method ends or ctx does.
func (d *driver) recordRows(ctx context.Context) error {
	c := &d.setup.config
	d.started = time.Now().Add(-time.Duration(d.outcome.Seconds * float64(time.Second)))
	if d.curve.Rows() == 0 {
		if err := d.record(0, false); err != nil {
			return err
		}
	}
	for d.stopReason() == "" {
		if time.Now().After(d.saveAt) {
			if err := d.save(ctx); err != nil {
				return err
			}
		}
		d.output.turns.waitIfFull(ctx, d.index)
		rowIteration, rowTime := nextRow(c, d.curve.Last())
		rowIteration = min(rowIteration, d.method.iters)
		reached, err := d.observer.advance(ctx, rowIteration, earlierLimit(rowTime, c.Until), c.Pace)
		if err != nil && errors.Is(err, ctx.Err()) {
			return d.interrupt(ctx, rowIteration)
		} else if err != nil {
			return err
		}
		if err := d.record(reached, false); err != nil {
			return err
		}
	}
	return nil
}

// interrupt ends the run with a last row, if the iteration under way ends soon.
func (d *driver) interrupt(ctx context.Context, next int) error {
	soon := 300 * time.Millisecond
	if errors.Is(context.Cause(ctx), process.ErrMemory) { // any more work would take more memory
		soon = 0
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), soon)
	defer cancel()
	done, _ := d.observer.scheduler.Progress()
	iteration := min(done+1, next)
	if err := d.observer.scheduler.Advance(ctx, iteration); errors.Is(err, context.DeadlineExceeded) {
		d.outcome.Seconds = time.Since(d.started).Seconds()
		return d.repeatIrregularRow()
	} else if err != nil {
		return err
	}
	return d.record(iteration, true)
}

// record observes the network and writes the row.
func (d *driver) record(iteration int, interrupted bool) (err error) {
	if d.outcome, err = d.observer.observe(iteration); err != nil {
		return err
	}
	d.eventsOver = d.observer.eventsOver()
	if d.setup.measure == record.Nodes {
		d.outcome.NodeGap = d.observer.nodeGap()
	}
	row := record.LastRow(d.outcome)
	rowIteration, rowTime := nextRow(&d.setup.config, d.curve.Last())
	regular := iteration == 0 || iteration == rowIteration || hasPassed(row.Time, rowTime)
	if regular && d.log != nil {
		if err := d.log.Append(row); err != nil {
			return err
		}
	}
	if regular || d.isSpent(row) {
		d.curve.Add(row)
	}
	if interrupted || d.stopReason() != "" {
		d.addNodeGap(&row)
	}
	d.irregularRow = nil
	if !regular {
		d.irregularRow = &row
	}
	d.observer.publish(d.outcome, d.curve.StartGap(), d.events)
	d.showProgress(row)
	err = d.emit(row)
	d.outcome.Seconds = time.Since(d.started).Seconds()
	return err
}

// addNodeGap completes the last row, which always has the nodes' gap. The log's copy of that row
// does not, because it is no longer the last once the run is extended.
func (d *driver) addNodeGap(row *Row) {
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
	task := fmt.Sprintf("%s (%d of %d)", d.method.Label, d.index+1, len(s.methods))
	done, total := int64(row.Iteration), int64(d.method.iters)
	if d.method.iters == unlimited {
		task += ", virtual ms"
		done, total = int64(1e3*row.Time), s.config.Until.Milliseconds()
	}
	d.output.turns.ifCurrent(d.index, func() { s.runner.progress(task, done, total) })
}

// repeatIrregularRow writes the last row of an earlier attempt again, when no later one was reached.
func (d *driver) repeatIrregularRow() error {
	if d.irregularRow == nil {
		return nil
	}
	return d.emit(*d.irregularRow)
}

func (d *driver) emit(row Row) error { return d.output.turns.add(d.index, row) }

// neverStarted ends a method that an interruption kept from running, with its row 0. It saves no
// checkpoint, since a search may have yet to choose the method's options.
func (d *driver) neverStarted() (*ending, error) {
	s := d.setup
	e := &ending{mean: make([]float64, s.facts.Dim)}
	if s.network.model.Events.StopNodes() { // only the agents know who is there at the start
		observer, err := newObserver(s, d.method, s.network.model)
		if err != nil {
			return nil, err
		}
		if d.outcome, err = observer.observe(0); err != nil {
			return nil, err
		}
	} else { // a large network's agents would take long to make
		s.problem.everyone.evaluate(&d.outcome, e.mean, 0)
		d.outcome.Running = s.facts.Nodes
		d.outcome.Epochs = record.Known(0)
		setCounts(&d.outcome, tally.Totals{})
	}
	d.outcome.NodeGap = record.Known(d.outcome.Gap)
	e.outcome = d.conclude(context.Background())
	return e, d.emit(record.LastRow(e.outcome))
}
