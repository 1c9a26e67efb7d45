package network

import (
	"slices"

	"github.com/gossiplab/gossiplab/internal/topology/graph"
	"github.com/gossiplab/gossiplab/internal/wire"
)

// act is a step of some nodes out of lockstep, whose last action is at now. It sees to it that their
// messages find room, and returns how many iterations ended.
func (s *Scheduler) act(nodes []int32, now wire.Time, order wire.Order) (ended int, err error) {
	if err := s.makeRoom(order.Graph, nodes); err != nil {
		return 0, err
	}
	s.now = max(s.now, now)
	before := s.iterationsOf(nodes)
	if err := s.step(nodes, order); err != nil {
		return 0, err
	}
	ended = s.iterationsOf(nodes) - before
	crowded := s.inboxes.countSent(order.Graph, nodes)
	return ended, s.collect(crowded)
}

// makeRoom enlarges the channels of the senders' neighbours, where they are too small for g.
func (s *Scheduler) makeRoom(g *graph.Graph, senders []int32) error {
	var small []int32
	for _, i := range senders {
		peers, _ := g.Out.Of(int(i))
		small = s.inboxes.tooSmall(small, g, peers)
	}
	slices.Sort(small)
	small = slices.Compact(small)
	if err := s.collect(small); err != nil {
		return err
	}
	s.inboxes.enlarge(g, small)
	return nil
}

// collect has the nodes empty their channels, and keep what has arrived by now.
func (s *Scheduler) collect(nodes []int32) error {
	s.inboxes.emptied(nodes)
	return s.step(nodes, wire.Order{Action: wire.Collect, Now: s.now})
}
