package node

import (
	"cmp"
	"maps"
	"slices"

	"github.com/gossiplab/gossiplab/internal/store/codec"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/tally"
)

// A Snapshot is what the observer reads from a node that stands still. Its slices are the
// node's own.
type Snapshot struct {
	Iterate           []float64
	Gradients, Rounds int64     // that the iterate cost
	Drift             []float64 // the sum of what mixing has added; nil if nothing was reported
	Clock, Waited     float64   // virtual seconds
	InFlight          int64     // messages on their way to this node
	Oldest            int64     // the age in rounds of the stalest message used

	// Running and Member are as of the last iteration that began, and so is EventsOver, which says that no
	// event starts or ends after that. Effective has the events that have had an effect here, by their places.
	Running, Member, EventsOver bool
	Effective                   []int32

	Tracking bool // it still adds to its track
}

// Snapshot reads the node.
func (n *Node) Snapshot() Snapshot {
	c := &n.core
	if c.exchanger != nil {
		c.estimate()
	}
	s := Snapshot{
		Iterate: c.observed.iterate, Gradients: c.observed.gradients, Rounds: c.observed.rounds,
		Drift: c.drift, Clock: c.Due.Seconds(), Waited: c.waited.Seconds(), Oldest: c.oldestAge,
		Running: true, Member: true, EventsOver: true, Tracking: c.track != nil,
	}
	if own := c.events; own != nil {
		s.Running = own.Condition == wire.Running
		s.Member = own.Condition != wire.Absent
		s.EventsOver = own.eventsOver
		s.Effective = own.effective
	}
	if c.model.Lockstep() {
		s.Iterate = c.machine.Iterate()
	}
	if c.underDeadline() && c.Phase == wire.Listening { // its wait is not yet over
		s.Clock = c.byRound.sentAt.Seconds()
	}
	if c.exchanger != nil && c.exchanger.awaited.HasData() {
		s.InFlight = 1
	}
	if c.mailbox == nil {
		return s
	}
	for m := range c.mailbox.inFlight.all {
		if m.HasData() {
			s.InFlight++
		}
	}
	return s
}

// State saves the node, or restores one that has not yet run. The node's channel must be empty.
func (n *Node) State(file *codec.Codec) {
	n.core.state(file)
	n.port.Status = n.core.Status
}

// The order of the calls from here on is part of the checkpoint format.

func (c *core) state(file *codec.Codec) {
	c.Phase = codec.Int(file, c.Phase)
	c.Due = codec.Int(file, c.Due)
	c.waited = codec.Int(file, c.waited)
	file.Ints(&c.Iteration, &c.roundsLeft)
	file.Int64s(&c.sentRound, &c.oldestAge, &c.observed.gradients, &c.observed.rounds)
	file.Slice(&c.observed.iterate)
	file.Slice(&c.drift)
	file.Counters(c.counts.Count[:])
	file.Counters(c.counts.Staleness[:])
	if c.Phase == wire.Listening { // never in lockstep
		file.Floats(&c.links.Self)
		file.Slice(&c.links.Weights)
		peers := make([]int32, len(c.links.Weights)) // c.links.Peers may be part of a graph that others share
		copy(peers, c.links.Peers)
		for l, peer := range peers {
			peers[l] = codec.Int(file, peer)
		}
		c.links.Peers = peers
	}
	c.sender.state(file)
	box := cmp.Or(c.mailbox, &mailbox{})
	box.inFlight.state(file)
	box.peersState(file)
	c.Round = c.counts.Count[tally.Rounds].Load()
	if c.underDeadline() {
		c.byRound.state(file)
		c.sender.lastSentState(file)
	}
	if c.exchanger != nil {
		c.exchanger.state(file)
	} else {
		c.machine.State(file)
	}
	if c.sampler != nil && c.sampler.estimator != nil {
		file.Vectors(c.sampler.estimator.State())
	}
	if c.events != nil {
		c.events.state(file)
	}
	if c.events != nil && c.sampler != nil {
		file.Int64s(&c.sampler.first)
	}
}

func (s *sender) state(file *codec.Codec) {
	peers := sortedKeys(s.busyUntil)
	peers = resize(peers, file.Length(len(peers)))
	if s.busyUntil == nil && len(peers) > 0 {
		s.busyUntil = map[int32]wire.Time{}
	}
	for _, peer := range peers {
		peer = codec.Int(file, peer)
		s.busyUntil[peer] = codec.Int(file, s.busyUntil[peer])
	}
}

func (s *sender) lastSentState(file *codec.Codec) {
	s.lastSent = resize(s.lastSent, file.Length(len(s.lastSent)))
	for i := range s.lastSent {
		s.lastSent[i].arrival = codec.Int(file, s.lastSent[i].arrival)
		file.Floats(&s.lastSent[i].weight)
	}
}

func (f *inFlight) state(file *codec.Codec) {
	count := file.Length(len(f.latest) + len(f.queue))
	if !file.Restoring() {
		for m := range f.all {
			travellingState(file, m)
		}
		return
	}
	f.queue = make(wire.Queue[wire.Message], 0, count)
	for range count {
		var m wire.Message
		travellingState(file, &m)
		f.queue.Push(m.Arrival, m)
	}
}

func (b *mailbox) peersState(file *codec.Codec) {
	heard := slices.DeleteFunc(sortedKeys(b.peers), func(id int32) bool { return b.peers[id].round == neverHeard })
	const nothing, fresh, seen = 0, 1, 2 // what is held from a peer
	for _, id := range resize(heard, file.Length(len(heard))) {
		p := b.peer(codec.Int(file, id))
		p.round = codec.Int(file, p.round)
		held := nothing
		if p.seen {
			held = seen
		} else if p.newest != nil {
			held = fresh
		}
		held = codec.Int(file, held)
		if held == nothing {
			continue
		}
		m := wire.Message{From: p.id, Round: p.newestRound, Sent: p.newestSent, Data: p.newest}
		messageState(file, &m)
		p.newest, p.newestRound, p.newestSent = m.Data, m.Round, m.Sent
		p.seen = held == seen
	}
}

// travellingState is messageState for a message that may be lost, or may not have arrived.
func travellingState(file *codec.Codec, m *wire.Message) {
	m.Arrival = codec.Int(file, m.Arrival)
	lost := file.Bool(!m.HasData())
	messageState(file, m)
	if lost {
		m.Data = nil
	}
}

// messageState saves or restores a message's sender, round, time of sending and data.
func messageState(file *codec.Codec, m *wire.Message) {
	m.From = codec.Int(file, m.From)
	m.Round = codec.Int(file, m.Round)
	m.Sent = codec.Int(file, m.Sent)
	file.Shared(&m.Data)
}

// sortedKeys allocates nothing for an empty map, which is what most nodes have.
func sortedKeys[V any](m map[int32]V) []int32 {
	if len(m) == 0 {
		return nil
	}
	return slices.Sorted(maps.Keys(m))
}
