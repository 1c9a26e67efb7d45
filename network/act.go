package network

import (
	"slices"

	"github.com/gossiplab/gossiplab/internal/topology/graph"
	"github.com/gossiplab/gossiplab/internal/wire"
)

// act is a step of some nodes out of lockstep, whose last event is at now. It sees to it that their
// messages find room, and returns how many iterations ended.
func (s *Scheduler) act(nodes []int32, now wire.Time, order wire.Order) (ended int, err error) {
	if err := s.makeRoom(order.Graph, nodes); err != nil {
		return 0, err
	}
	s.now = max(s.now, now)
	for _, i := range nodes {
		ended -= s.ports[i].Iteration
	}
	if err := s.step(nodes, order); err != nil {
		return 0, err
	}
	for _, i := range nodes {
		ended += s.ports[i].Iteration
	}
	return ended, s.collect(s.inboxes.countSent(order.Graph, nodes))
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
