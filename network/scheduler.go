package network

import (
	"context"
	"errors"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/codec"
	"github.com/gossiplab/gossiplab/internal/topology"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/tally"
)

// A Scheduler rewires the nodes' channels each round and tells the nodes when to act. It
// works in steps: it hands out one order and waits until each node that got it is done.
// Between steps the whole network stands still for the observer and for checkpoints.
// It never sends or receives a message itself.
//
// Under sync, async, deadline and free timing, a message is sent in one step and used in a later
// one, so no node blocks on another. Under realtime timing, and for a method with no rounds, nodes
// also send and receive within one step.
type Scheduler struct {
	model   *wire.Model
	graphs  *topology.Cursor
	edges   *tally.Gauge
	ports   []wire.Port
	all     []int32 // every node's number
	inboxes inboxes
	lanes   lanes

	// In lockstep:
	round   int64       // the next to be sent
	current wire.Wiring // of that round, once drawn; under realtime timing, of the latest tick

	// Otherwise:
	now       wire.Time   // the time of the last step
	actions   actionQueue // under free timing
	deadlines deadlines
	clocks    *clocks // for a method with no rounds
}

var errNodeFailed = errors.New("a node failed")

// NewScheduler returns a scheduler for one method's run. With columnStochastic it gives
// such weights on any graph. It sets the gauge edges to the number of edges in the current graph.
func NewScheduler(sequence *Sequence, model *wire.Model, columnStochastic bool, edges *tally.Gauge) *Scheduler {
	n := sequence.Facts().Nodes
	s := &Scheduler{
		model: model, graphs: topology.NewCursor(sequence, columnStochastic), edges: edges,
		ports: make([]wire.Port, n), all: make([]int32, n),
	}
	for i := range s.ports {
		s.all[i] = int32(i)
		s.ports[i] = wire.Port{Status: wire.Status{Phase: wire.Ready}, Orders: make(chan *wire.Order, 1)}
	}
	s.inboxes = newInboxes(s.ports, model)
	s.lanes.ports = s.ports
	if model.Timing == wire.Clocks {
		s.startClocks()
	}
	return s
}

// Port returns node i's end of the scheduler.
func (s *Scheduler) Port(i int) *wire.Port { return &s.ports[i] }

// Advance runs the nodes until they have ended the given iteration, or out of
// lockstep until their mean has. If ctx ends first it returns ctx's error. Either
// way the channels are then empty, and another Advance goes on as if there had been no stop.
func (s *Scheduler) Advance(ctx context.Context, iteration int) error {
	switch s.model.Timing {
	case wire.Deadline:
		return s.advanceDeadline(ctx, iteration)
	case wire.Free:
		return s.advanceFree(ctx, iteration)
	case wire.Realtime:
		return s.advanceRealtime(ctx, iteration)
	case wire.Clocks:
		return s.advanceClocks(ctx, iteration)
	}
	return s.advanceLockstep(ctx, iteration)
}

// Progress returns the mean of the nodes' iterations, rounded down, and the virtual time in
// seconds by which they had got there.
func (s *Scheduler) Progress() (iteration int, seconds float64) {
	now := s.now
	if s.model.Lockstep() {
		for i := range s.ports {
			now = max(now, s.ports[i].Due)
		}
	}
	return s.iterations() / len(s.ports), now.Seconds()
}

// iterations is the sum of all nodes' iterations.
func (s *Scheduler) iterations() int { return s.iterationsOf(s.all) }

func (s *Scheduler) iterationsOf(nodes []int32) (sum int) {
	for _, i := range nodes {
		sum += s.ports[i].Iteration
	}
	return sum
}

// State saves or restores the scheduler's place in the sequence.
func (s *Scheduler) State(c *codec.Codec) {
	s.round = codec.Int(c, s.round)
	s.now = codec.Int(c, s.now)
	if s.clocks != nil {
		s.clocks.state(c)
	}
}

// Close ends the nodes' goroutines.
func (s *Scheduler) Close() {
	for i := range s.ports {
		close(s.ports[i].Orders)
	}
}

// step has some nodes carry out an order, and waits for them.
func (s *Scheduler) step(nodes []int32, order wire.Order) error {
	if len(nodes) > 0 && s.lanes.run(nodes, order).broken {
		return s.failure()
	}
	return nil
}

// failure says why the run cannot go on, if it cannot.
func (s *Scheduler) failure() error {
	for i := range s.ports {
		if s.ports[i].Failed {
			return errNodeFailed
		}
		if s.ports[i].Broken() {
			return usage.Errorf("virtual time passed its limit of 73 years: give smaller delays, or a lighter tail")
		}
	}
	return nil
}

// wiring returns the round's graph with its channels.
func (s *Scheduler) wiring(round int64) (wire.Wiring, error) {
	g, err := s.graphs.At(round)
	return wire.NewWiring(round, g, s.inboxes.channels), err
}
