package experiment

import (
	"context"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
	"github.com/gossiplab/gossiplab/internal/store/codec"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/tally"
	"github.com/gossiplab/gossiplab/network"
	"github.com/gossiplab/gossiplab/node"
)

// An engine is one method's nodes and their scheduler, with the observer that reads them.
type engine struct {
	study     *study
	method    *method
	scheduler *network.Scheduler
	nodes     []*node.Node
	counts    *tally.Run
	mean      []float64 // x̄ at the last observation
	drift     []float64
}

func (s *study) newEngine(m *method) (e *engine, err error) {
	defer catch(&err, m.label)
	n, model, depot := s.facts.Nodes, s.modelFor(m), new(wire.Depot)
	e = &engine{
		study: s, method: m, nodes: make([]*node.Node, n), mean: make([]float64, s.facts.Dim),
		counts: &tally.Run{Method: m.label, Nodes: make([]tally.Node, n)},
	}
	e.scheduler = network.NewScheduler(s.sequence, model, m.traits.Column, &e.counts.Edges)
	batch, growth := m.options.Float("batch"), m.options.Float("growth")
	for i := range e.nodes {
		e.nodes[i] = node.New(node.Config{
			ID: i, Port: e.scheduler.Port(i), Counts: &e.counts.Nodes[i], Data: s.locals[i], Machine: m.build,
			Model: model, Depot: depot, Batch: batch, Growth: growth, Seed: s.config.Seed,
		})
	}
	return e, nil
}

// drive starts the nodes' goroutines, calls control, and returns once all have ended. The
// context that control gets also ends when a node fails, whose error is then the one returned.
func (e *engine) drive(ctx context.Context, control func(context.Context) error) (err error) {
	group, ctx := errgroup.WithContext(ctx)
	for _, n := range e.nodes {
		group.Go(n.Run)
	}
	defer func() {
		e.scheduler.Close()
		if failure := group.Wait(); failure != nil {
			err = failure
		}
	}()
	defer catch(&err, e.method.label)
	return control(ctx)
}

// state saves the engine, or restores one that has not run.
func (e *engine) state(c *codec.Codec) {
	c.Vectors(e.mean)
	e.scheduler.State(c)
	for _, n := range e.nodes {
		n.State(c)
	}
}

// observe reads the network, which stands still, as the row of the given iteration.
func (e *engine) observe(iteration int) Outcome {
	o := Outcome{Iterations: iteration}
	n := float64(len(e.nodes))
	var clocks, waited float64
	clear(e.mean)
	clear(e.drift)
	for _, agent := range e.nodes {
		at := agent.Snapshot()
		vec.AddScaled(e.mean, 1, at.Iterate)
		if short := len(at.Drift) - len(e.drift); short > 0 {
			e.drift = append(e.drift, make([]float64, short)...)
		}
		vec.AddScaled(e.drift[:len(at.Drift)], 1, at.Drift)
		o.Gradients, o.Rounds, o.InFlight = o.Gradients+at.Gradients, o.Rounds+at.Rounds, o.InFlight+at.InFlight
		o.Staleness.Max, clocks, waited = max(o.Staleness.Max, at.Oldest), clocks+at.Clock, waited+at.Waited
	}
	for j := range e.mean {
		e.mean[j] /= n
	}
	for _, agent := range e.nodes {
		o.Consensus += vec.SquaredDistance(agent.Snapshot().Iterate, e.mean)
	}
	o.Objective = e.study.problem.Value(e.mean)
	o.Gap = o.Objective - e.study.problem.Optimum().Value
	o.Gradients, o.Rounds = o.Gradients/int64(n), o.Rounds/int64(n)
	_, o.Time = e.scheduler.Progress()
	if clocks > 0 {
		o.Waiting = waited / clocks
	}
	if o.Drift = math.Sqrt(vec.Dot(e.drift, e.drift)) / n; e.drift == nil && iteration > 0 {
		o.Drift = math.NaN()
	}
	count(&o, e.counts.Totals())
	e.publish(o)
	return o
}

// publish sets the gauges.
func (e *engine) publish(o Outcome) {
	e.counts.Gap.Set(o.Gap)
	e.counts.Consensus.Set(o.Consensus)
	e.counts.Time.Set(o.Time)
	e.counts.Waiting.Set(o.Waiting)
	e.counts.Drift.Set(o.Drift)
}

func count(o *Outcome, t tally.Totals) {
	o.Messages, o.Bytes, o.RowsUsed = t.Count[tally.Sent], t.Count[tally.Bytes], t.Count[tally.Rows]
	o.Delivered, o.Dropped, o.Late = t.Count[tally.Delivered], t.Count[tally.Dropped], t.Count[tally.Late]
	o.Staleness.Bounds, o.Staleness.Counts = slices.Clone(tally.StalenessBounds[:]), t.Staleness[:]
	var used int64
	for _, c := range t.Staleness {
		used += c
	}
	if used > 0 {
		o.Staleness.Mean = float64(t.Count[tally.StalenessSum]) / float64(used)
	}
}

func rowOf(label string, o Outcome) Row {
	return record.Row{
		Method: label, Iteration: o.Iterations, Gradients: o.Gradients, Rounds: o.Rounds,
		Messages: o.Messages, Bytes: o.Bytes, Time: o.Time, Objective: o.Objective, Gap: o.Gap, Consensus: o.Consensus,
	}
}
