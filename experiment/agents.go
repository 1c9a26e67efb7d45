package experiment

import (
	"context"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/internal/store/codec"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/tally"
	"github.com/gossiplab/gossiplab/network"
	"github.com/gossiplab/gossiplab/node"
)

// agents are one method's nodes and their scheduler.
type agents struct {
	method    *method
	model     *wire.Model
	scheduler *network.Scheduler
	nodes     []*node.Node
	counts    *tally.Run
}

// newAgents makes the method's nodes. The model is the run's own, except in some trials.
func newAgents(s *setup, m *method, model *wire.Model) (a *agents, err error) {
	defer catch(&err, m.Label)
	n := s.facts.Nodes
	a = &agents{
		method: m, model: m.modelFor(model), nodes: make([]*node.Node, n),
		counts: &tally.Run{Method: m.Label, Nodes: make([]tally.Node, n)},
	}
	if model.Events.StopNodes() && m.hasRounds() {
		a.model.IdleRounds, a.model.IdleGradients = m.Traits.Rounds.FirstIteration()
		if !model.Lockstep() { // an idle iteration needs a round here, or it would take no time
			a.model.IdleRounds = max(1, a.model.IdleRounds)
		}
	}
	a.scheduler = network.NewScheduler(s.network.sequence, a.model, m.Traits.Column, &a.counts.Edges)
	batch, growth := m.Options.Float("batch"), m.Options.Float("growth")
	for i, local := range s.problem.locals {
		if len(s.methods) > 1 { // another method may be using the original's scratch space
			local = local.Clone()
		}
		c := node.Config{
			ID: i, Port: a.scheduler.Port(i), Counts: &a.counts.Nodes[i], Data: local, Machine: m.build,
			Model: a.model, Batch: batch, Growth: growth, Seed: s.config.Seed,
		}
		if clocks := m.Traits.Clocks; clocks != nil {
			c.ClockMachine, c.Dim = clocks.Build.(func(algo.Node) algo.ClockMachine), s.facts.Dim
		}
		if m.Traits.SAGA {
			if c.Estimator, err = local.SAGA(); err != nil {
				return nil, err
			}
		}
		a.nodes[i] = node.New(c)
	}
	return a, nil
}

// whileRunning starts the nodes' goroutines, calls control, and returns once all have ended. If a node
// fails, the context that control gets ends, and that node's error is returned.
func (a *agents) whileRunning(ctx context.Context, control func(context.Context) error) (err error) {
	group, ctx := errgroup.WithContext(ctx)
	for _, n := range a.nodes {
		group.Go(n.Run)
	}
	defer func() {
		a.scheduler.Close()
		if failure := group.Wait(); failure != nil {
			err = failure
		}
	}()
	defer catch(&err, a.method.Label)
	return control(ctx)
}

// state saves the agents, or restores ones that have not run.
func (a *agents) state(c *codec.Codec) {
	a.scheduler.State(c)
	for _, n := range a.nodes {
		n.State(c)
	}
}

// timelessLimit is how many iterations may take no time at all before --until is given up on.
const timelessLimit = 20000

// advance runs the nodes to the given iteration, or to the first that ends at or after the time until
// if that is set and comes sooner. It returns the iteration reached. Each lasts at least pace on the wall clock.
func (a *agents) advance(ctx context.Context, to int, until, pace time.Duration) (int, error) {
	if until == 0 && pace == 0 {
		return to, a.scheduler.Advance(ctx, to)
	}
	done, _ := a.scheduler.Progress()
	for k := min(done+1, to); ; k++ {
		due := time.Now().Add(pace)
		if err := a.scheduler.Advance(ctx, k); err != nil {
			return k - 1, err
		}
		if pace > 0 {
			select {
			case <-time.After(time.Until(due)):
			case <-ctx.Done(): // the next Advance returns ctx's error
			}
		}
		_, seconds := a.scheduler.Progress()
		if seconds == 0 && k >= timelessLimit && a.method.iters == unlimited {
			return k, errTimeless
		}
		if k == to || hasPassed(seconds, until) {
			return k, nil
		}
	}
}

// hasPassed reports whether a virtual time is at or after a limit. A limit of 0 is none.
func hasPassed(seconds float64, limit time.Duration) bool {
	return limit > 0 && seconds >= wire.Time(limit).Seconds()
}
