package experiment

import (
	"context"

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
	n, model, depot := s.facts.Nodes, s.modelFor(m), new(wire.Depot)
	a = &agents{
		method: m, nodes: make([]*node.Node, n),
		counts: &tally.Run{Method: m.label, Nodes: make([]tally.Node, n)},
	}
	a.scheduler = network.NewScheduler(s.sequence, model, m.traits.Column, &a.counts.Edges)
	batch, growth := m.options.Float("batch"), m.options.Float("growth")
	for i := range a.nodes {
		a.nodes[i] = node.New(node.Config{
			ID: i, Port: a.scheduler.Port(i), Counts: &a.counts.Nodes[i], Data: s.locals[i], Machine: m.build,
			Model: model, Depot: depot, Batch: batch, Growth: growth, Seed: s.config.Seed,
		})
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
