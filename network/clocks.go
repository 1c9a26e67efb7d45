package network

import (
	"context"

	"github.com/gossiplab/gossiplab/internal/store/codec"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
	"github.com/gossiplab/gossiplab/internal/wire"
)

// clocks serve a method with no rounds. No tick depends on the numbers that nodes send, so the scheduler
// works out many ticks ahead, and gives each node the list of its own. In a step the nodes go through
// their lists side by side, and the two ends of a link meet at each of its ticks.
type clocks struct {
	nodes     []nodeClock
	gradients wire.Queue[int32] // the nodes, by their next gradient tick

	linkTicks int64   // so far
	linkDue   float64 // the time of the next one, in nanoseconds; a float, because several can fall in one nanosecond
	linkDraw  float64 // that chooses its link

	graph       *graph.Graph
	graphNumber int64
}

// A nodeClock is what the scheduler knows of one node.
type nodeClock struct {
	due       wire.Time // its next gradient tick
	gradients int64     // its gradient ticks so far
	busyUntil wire.Time // when the message that it awaits arrives
	standing  wire.Standing
}

const (
	// A step has at most this many ticks, or a few for each node if that is more.
	ticksInStep, ticksForNode = 4096, 4
	// exchangeRoom is the size of a node's channel. Few neighbours are ever waiting for one node.
	exchangeRoom = 4
)

func (s *Scheduler) startClocks() {
	c := &clocks{nodes: make([]nodeClock, len(s.ports))}
	s.clocks = c
	c.linkDue, c.linkDraw = s.model.LinkTick(0)
	for _, i := range s.all {
		s.inboxes.open(i, exchangeRoom)
		s.scheduleGradientTick(i, 0)
	}
}

// advanceClocks runs until the gradient tick with which the nodes' mean reaches that iteration, and
// through the other gradient ticks of that instant.
func (s *Scheduler) advanceClocks(ctx context.Context, iteration int) error {
	left := iteration*len(s.ports) - s.iterations()
	for left > 0 {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		planned, err := s.planTicks(left)
		if err != nil {
			return err
		}
		left -= planned
		s.lanes.runAllAtOnce(&wire.Order{Action: wire.FollowTicks, Now: s.now})
		if err := s.failure(); err != nil {
			return err
		}
	}
	return nil
}

// planTicks lists the ticks of the coming step in the nodes' ports, and returns how many are gradient
// ticks. At one instant those come first.
func (s *Scheduler) planTicks(left int) (gradients int, err error) {
	c := s.clocks
	for i := range s.ports {
		s.ports[i].Ticks = s.ports[i].Ticks[:0]
	}
	for range max(ticksInStep, ticksForNode*len(s.ports)) {
		if c.linkDue < float64(c.gradients[0].At) {
			if err := s.planLinkTick(); err != nil {
				return 0, err
			}
			continue
		}
		s.now = c.gradients[0].At
		for s.now < wire.Never && c.gradients.Due(s.now) {
			i := c.gradients.Pop().Item
			s.ports[i].Ticks = append(s.ports[i].Ticks, wire.ClockTick{At: s.now, Peer: wire.OwnClock})
			c.nodes[i].gradients++
			s.scheduleGradientTick(i, s.now)
			gradients++
		}
		if gradients >= left {
			break
		}
	}
	return gradients, nil
}

// scheduleGradientTick begins the node's next iteration, which lasts until its next gradient tick.
func (s *Scheduler) scheduleGradientTick(i int32, now wire.Time) {
	node := &s.clocks.nodes[i]
	length := s.model.Compute(int(i), node.gradients)
	if events := s.model.Events; events != nil {
		moment := s.model.MomentAt(now)
		node.standing.Follow(events, i, moment, ignoreEffect)
		if node.standing.Condition == wire.Running {
			length = events.Slowed(i, moment, length, ignoreEffect)
		}
	}
	node.due = now.Plus(max(1, length))
	s.clocks.gradients.Push(node.due, i)
}

// ignoreEffect stands where a node would note that an event had an effect. The nodes do that by themselves.
func ignoreEffect(int32) {}

// planLinkTick picks a link of this moment's graph. The tick is skipped if either end awaits a message.
func (s *Scheduler) planLinkTick() error {
	c := s.clocks
	number, draw := c.linkTicks, c.linkDraw
	s.now = wire.Time(c.linkDue)
	var gap float64
	c.linkTicks++
	gap, c.linkDraw = s.model.LinkTick(c.linkTicks)
	c.linkDue += gap

	g, err := s.graphOfMoment()
	if err != nil {
		return err
	}
	if g.Edges == 0 {
		return nil
	}
	i, j := g.Out.Ends(int32(draw * float64(len(g.Out.Peer))))
	if max(c.nodes[i].busyUntil, c.nodes[j].busyUntil) > s.now {
		return nil
	}
	severed := s.severed(i, j)
	s.planMessage(number, i, j, severed)
	s.planMessage(number, j, i, severed)
	return nil
}

func (s *Scheduler) graphOfMoment() (_ *graph.Graph, err error) {
	c := s.clocks
	if number := int64(s.now / s.model.Tick); c.graph == nil || number != c.graphNumber {
		c.graphNumber = number
		if c.graph, err = s.graphs.At(number); err != nil {
			c.graph = nil
			return nil, err
		}
		s.edges.Set(float64(c.graph.Edges))
	}
	return c.graph, nil
}

// severed reports whether an event loses an exchange between two nodes.
func (s *Scheduler) severed(i, j int32) bool {
	if s.model.Events == nil {
		return false
	}
	severed := s.clocks.nodes[i].standing.Condition != wire.Running || s.clocks.nodes[j].standing.Condition != wire.Running
	s.model.Events.Cutting(i, j, s.model.MomentAt(s.now), func(int32) { severed = true })
	return severed
}

// planMessage gives one end of a link its tick. The other end is busy until the message arrives, or
// would have if not lost.
func (s *Scheduler) planMessage(number int64, from, to int32, severed bool) {
	fate := s.model.ExchangeFate(number, s.now, from, to)
	if severed {
		fate = s.model.LostForGood(number, s.now, from, to)
	}
	tick := wire.ClockTick{At: s.now, Arrival: fate.Arrival, Peer: to, Attempts: int32(fate.Attempts)}
	if !fate.Lost {
		tick.To = s.inboxes.channels[to]
	}
	s.ports[from].Ticks = append(s.ports[from].Ticks, tick)
	s.clocks.nodes[to].busyUntil = fate.Arrival
}

func (c *clocks) state(file *codec.Codec) {
	file.Int64s(&c.linkTicks)
	file.Floats(&c.linkDue, &c.linkDraw)
	if file.Restoring() {
		c.gradients = c.gradients[:0]
	}
	for i := range c.nodes {
		node := &c.nodes[i]
		node.due = codec.Int(file, node.due)
		node.gradients = codec.Int(file, node.gradients)
		node.busyUntil = codec.Int(file, node.busyUntil)
		node.standing.Condition = codec.Int(file, node.standing.Condition)
		if file.Restoring() {
			c.gradients.Push(node.due, int32(i))
		}
	}
}
