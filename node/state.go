package node

import (
	"maps"
	"slices"

	"github.com/gossiplab/gossiplab/internal/store/codec"
	"github.com/gossiplab/gossiplab/internal/wire"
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
}

// Snapshot reads the node.
func (n *Node) Snapshot() Snapshot {
	s := Snapshot{
		Iterate: n.ended.iterate, Gradients: n.ended.gradients, Rounds: n.ended.rounds,
		Drift: n.drift, Clock: n.port.Due.Seconds(), Waited: n.waited.Seconds(), Oldest: n.oldest,
	}
	if n.model.Lockstep() {
		s.Iterate = n.machine.Iterate()
	}
	s.InFlight = int64(len(n.mail.coming))
	if n.model.Lockstep() { // only there are lost messages among them
		for _, m := range n.mail.coming {
			if m.Lost {
				s.InFlight--
			}
		}
	}
	return s
}

// State saves the node, or restores one that has not yet run. The order of these calls is
// part of the checkpoint format.
func (n *Node) State(c *codec.Codec) {
	p := n.port
	p.Phase, p.Due, n.waited = codec.Int(c, p.Phase), codec.Int(c, p.Due), codec.Int(c, n.waited)
	c.Ints(&p.Iteration, &n.rounds)
	c.Int64s(&n.round, &n.oldest, &n.ended.gradients, &n.ended.rounds)
	c.Slice(&n.ended.iterate)
	c.Slice(&n.drift)
	c.Counters(n.counts.Count[:])
	c.Counters(n.counts.Staleness[:])
	if p.Phase == wire.Listening { // only under free timing
		c.Floats(&n.in.Self)
		c.Slice(&n.in.Weights)
		n.in.Peers = resize(n.in.Peers, len(n.in.Weights))
		for l, peer := range n.in.Peers {
			n.in.Peers[l] = codec.Int(c, peer)
		}
	}
	mapState(c, &n.links.busy, func(until wire.Time) wire.Time { return codec.Int(c, until) })
	n.mail.state(c)
	n.machine.State(c)
}

func (b *mailbox) state(c *codec.Codec) {
	parcel := func(p *wire.Parcel) *wire.Parcel {
		if c.Restoring() {
			p = b.depot.Take()
		}
		p.From, p.Round, p.Sent = codec.Int(c, p.From), codec.Int(c, p.Round), codec.Int(c, p.Sent)
		c.Slice(&p.Data)
		return p
	}
	b.coming = resize(b.coming, c.Length(len(b.coming)))
	for i, m := range b.coming {
		b.coming[i] = wire.Message{Arrival: codec.Int(c, m.Arrival), Lost: c.Bool(m.Lost), Parcel: parcel(m.Parcel)}
	}
	mapState(c, &b.newest, func(held news) news {
		held.round = codec.Int(c, held.round)
		if c.Bool(held.parcel != nil) {
			held.parcel = parcel(held.parcel)
		}
		return held
	})
}

// mapState saves a map by peer, or restores an empty one.
func mapState[V any](c *codec.Codec, m *map[int32]V, value func(V) V) {
	peers := slices.Sorted(maps.Keys(*m))
	peers = resize(peers, c.Length(len(peers)))
	if *m == nil && len(peers) > 0 {
		*m = map[int32]V{}
	}
	for _, peer := range peers {
		peer = codec.Int(c, peer)
		(*m)[peer] = value((*m)[peer])
	}
}
