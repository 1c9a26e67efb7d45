package network

import (
	"cmp"
	"context"
	"slices"

	"github.com/gossiplab/gossiplab/internal/topology/graph"
	"github.com/gossiplab/gossiplab/internal/wire"
)

// Under deadline timing a slow node falls ever more rounds behind the others. So that a row can show
// the network at one instant, the nodes act in the order of virtual time, each in its own round.
//
// At one instant, earlier rounds go first, and within a round all sending comes before any listening.
// So a message that takes no time is in time for a deadline at the instant that it is sent.
type deadlines struct {
	ports []wire.Port
	queue wire.Queue[int32]
	// queuedAt is the time of each node's entry in the queue. A node whose wait ends early gets a new
	// entry, and its old one is passed over.
	queuedAt []wire.Time
	batch    []int32

	graphs     map[int64]*graph.Graph // by round, those that have been drawn lately
	roundsSent []int64                // by each node
	unsent     []int32                // for a listening node, how many neighbours have yet to send in its round
}

const notQueued wire.Time = -1

// advanceDeadline runs until the nodes' mean iteration is reached, and no node is about to end a
// round or an iteration at that same instant.
func (s *Scheduler) advanceDeadline(ctx context.Context, iteration int) error {
	d := &s.deadlines
	if d.ports == nil {
		if err := s.startDeadlines(); err != nil {
			return err
		}
	}
	left := iteration*len(s.ports) - s.iterations()
	for {
		now := d.takeInstant()
		ending := now == s.now && slices.ContainsFunc(d.batch, func(i int32) bool { return s.ports[i].Phase.Ends() })
		if left <= 0 && !ending {
			d.putBack(d.batch)
			return s.collect(s.all)
		}
		if left > 0 && ctx.Err() != nil { // a row that is reached is finished, or it would be lost
			d.putBack(d.batch)
			return cmp.Or(s.collect(s.all), ctx.Err())
		}
		ended, err := s.runFirstOfInstant(now)
		if err != nil {
			return err
		}
		left -= ended
	}
}

// startDeadlines works out all that the scheduler keeps from the nodes' status, so that a checkpoint
// need not hold it.
func (s *Scheduler) startDeadlines() error {
	n := len(s.ports)
	d := &s.deadlines
	*d = deadlines{
		ports: s.ports, queuedAt: make([]wire.Time, n), graphs: map[int64]*graph.Graph{},
		roundsSent: make([]int64, n), unsent: make([]int32, n),
	}
	d.putBack(s.all)
	listening := slices.DeleteFunc(slices.Clone(s.all), func(i int32) bool { return s.ports[i].Phase != wire.Listening })
	for i := range s.ports {
		d.roundsSent[i] = s.ports[i].Round
	}
	for _, i := range listening {
		d.roundsSent[i]++
	}
	for _, i := range listening {
		g, err := s.graphOfRound(s.ports[i].Round)
		if err != nil {
			return err
		}
		d.countUnsent(g, i)
	}
	return nil
}

// runFirstOfInstant runs, as one step, the actions that come first among those of the batch. It
// returns how many iterations ended.
func (s *Scheduler) runFirstOfInstant(now wire.Time) (ended int, err error) {
	d := &s.deadlines
	round := d.keepFirst()
	g, err := s.graphOfRound(round)
	if err != nil {
		return 0, err
	}
	s.edges.Set(float64(g.Edges))
	ended, err = s.act(d.batch, now, wire.Order{Action: wire.ActAndSend, Wiring: wire.NewWiring(round, g, s.inboxes.channels)})
	if err != nil {
		return 0, err
	}
	heardFromAll := d.countSends(g, round)
	d.putBack(d.batch)
	if err := s.collect(heardFromAll); err != nil { // which tells each when it can go on
		return 0, err
	}
	d.putBack(heardFromAll)
	return ended, nil
}

// fewGraphs is how many graphs are kept before those are let go that no node is using. A straggler may
// lag by any number of rounds, so its graphs are drawn again when it comes to them.
const fewGraphs = 32

// graphOfRound returns a round's graph.
func (s *Scheduler) graphOfRound(round int64) (*graph.Graph, error) {
	d := &s.deadlines
	if g := d.graphs[round]; g != nil {
		return g, nil
	}
	if len(d.graphs) >= fewGraphs {
		d.dropUnusedGraphs()
	}
	g, err := s.graphs.Keep(round)
	if err == nil {
		d.graphs[round] = g
	}
	return g, err
}

// dropUnusedGraphs keeps only the graphs on which some node will send next.
func (d *deadlines) dropUnusedGraphs() {
	used := map[int64]*graph.Graph{}
	for _, round := range d.roundsSent {
		if g := d.graphs[round]; g != nil {
			used[round] = g
		}
	}
	d.graphs = used
}

func (d *deadlines) putBack(nodes []int32) {
	if len(d.queue) > 4*len(d.ports) { // most entries are out of date
		d.queue = d.queue[:0]
		for i, at := range d.queuedAt {
			if at != notQueued {
				d.queue.Push(at, int32(i))
			}
		}
	}
	for _, i := range nodes {
		d.queuedAt[i] = d.ports[i].Due
		d.queue.Push(d.ports[i].Due, i)
	}
}

// takeInstant moves the nodes that are due first into the batch, and returns when that is.
func (d *deadlines) takeInstant() (now wire.Time) {
	d.batch = d.batch[:0]
	for len(d.batch) == 0 || d.queue.Due(now) {
		entry := d.queue.Pop()
		if d.queuedAt[entry.Item] == entry.At {
			d.queuedAt[entry.Item] = notQueued
			d.batch = append(d.batch, entry.Item)
			now = entry.At
		}
	}
	return now
}

// keepFirst puts back all of the batch but the actions that come first. It returns the round in which
// those nodes will send next.
func (d *deadlines) keepFirst() (round int64) {
	// A node in round r has the rank 2r until it has sent, and 2r + 1 while it listens.
	rank := func(i int32) int64 { return d.ports[i].Round + d.roundsSent[i] }
	slices.SortFunc(d.batch, func(i, j int32) int { return cmp.Or(cmp.Compare(rank(i), rank(j)), cmp.Compare(i, j)) })
	first := d.batch[0]
	if later := slices.IndexFunc(d.batch, func(i int32) bool { return rank(i) != rank(first) }); later >= 0 {
		d.putBack(d.batch[later:])
		d.batch = d.batch[:later]
	}
	return d.roundsSent[first]
}

// countSends follows a step in which some of the batch sent on g. It returns the listening nodes
// whose last neighbour has now sent.
func (d *deadlines) countSends(g *graph.Graph, round int64) (heardFromAll []int32) {
	listensInRound := func(i int32) bool { return d.ports[i].Phase == wire.Listening && d.ports[i].Round == round }
	// First count the neighbours that each new listener was still waiting for before this step.
	for _, i := range d.batch {
		if listensInRound(i) {
			d.countUnsent(g, i)
		}
	}
	// Then take this step's sends off the counts, of new and earlier listeners alike.
	for _, i := range d.batch {
		if !listensInRound(i) {
			continue
		}
		d.roundsSent[i]++
		peers, _ := g.Out.Of(int(i))
		for _, j := range peers {
			if !listensInRound(j) {
				continue
			}
			d.unsent[j]--
			if d.unsent[j] == 0 {
				heardFromAll = append(heardFromAll, j)
			}
		}
	}
	slices.Sort(heardFromAll)
	return heardFromAll
}

func (d *deadlines) countUnsent(g *graph.Graph, i int32) {
	d.unsent[i] = 0
	peers, _ := g.In.Of(int(i))
	for _, j := range peers {
		if d.roundsSent[j] <= d.ports[i].Round {
			d.unsent[i]++
		}
	}
}
