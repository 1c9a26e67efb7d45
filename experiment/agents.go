package experiment

import (
	"context"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/gossiplab/gossiplab/internal/store/codec"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/tally"
	"github.com/gossiplab/gossiplab/network"
	"github.com/gossiplab/gossiplab/node"
)

// agents are one method's nodes and their scheduler.
type agents struct {
	method    *method
	scheduler *network.Scheduler
	nodes     []*node.Node
	counts    *tally.Run
}

func (s *setup) newAgents(m *method) (a *agents, err error) {
	defer catch(&err, m.label)
	n, model := s.facts.Nodes, s.modelFor(m)
	a = &agents{
		method: m, nodes: make([]*node.Node, n),
		counts: &tally.Run{Method: m.label, Nodes: make([]tally.Node, n)},
	}
	a.scheduler = network.NewScheduler(s.sequence, model, m.traits.Column, &a.counts.Edges)
	batch, growth := m.options.Float("batch"), m.options.Float("growth")
	for i := range a.nodes {
		local := s.locals[i]
		if len(s.methods) > 1 { // another may be running beside this one
			local = local.Clone()
		}
		c := node.Config{
			ID: i, Port: a.scheduler.Port(i), Counts: &a.counts.Nodes[i], Data: local, Machine: m.build,
			Model: model, Batch: batch, Growth: growth, Seed: s.config.Seed,
		}
		if m.traits.SAGA {
			if c.Estimator, err = local.SAGA(); err != nil {
				return nil, err
			}
		}
		a.nodes[i] = node.New(c)
	}
	return a, nil
}

// drive starts the nodes' goroutines, calls control, and returns once all have ended. The
// context that control gets also ends when a node fails, whose error is then the one returned.
func (a *agents) drive(ctx context.Context, control func(context.Context) error) (err error) {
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
	defer catch(&err, a.method.label)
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

// advance runs the nodes to that iteration, or to the first that ends at or after
// until, and returns the last that it ended. Each lasts at least pace on the wall clock.
func (a *agents) advance(ctx context.Context, to int, until, pace time.Duration) (int, error) {
	if until == 0 && pace == 0 {
		return to, a.scheduler.Advance(ctx, to)
	}
	k, _ := a.scheduler.Progress()
	for k = min(k+1, to); ; k++ {
		due := time.Now().Add(pace)
		if err := a.scheduler.Advance(ctx, k); err != nil {
			return k - 1, err
		}
		if pace > 0 {
			select {
			case <-time.After(time.Until(due)):
			case <-ctx.Done(): // the next Advance says so
			}
		}
		switch _, seconds := a.scheduler.Progress(); {
		case seconds == 0 && k >= timelessLimit && a.method.iters == unlimited:
			return k, errTimeless
		case k == to || until > 0 && seconds >= wire.Time(until).Seconds():
			return k, nil
		}
	}
}
