package node

import (
	"cmp"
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
	for i := 0; n.mail != nil && i < len(n.mail.coming); i++ {
		if n.mail.coming[i].Item.Arrives() {
			s.InFlight++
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
		c.Floats(&n.links.Self)
		c.Slice(&n.links.Weights)
		n.links.Peers = resize(n.links.Peers, len(n.links.Weights))
		for l, peer := range n.links.Peers {
			n.links.Peers[l] = codec.Int(c, peer)
		}
	}
	busyState(c, &n.busy)
	cmp.Or(n.mail, &mailbox{}).state(c)
	n.machine.State(c)
	if n.sampler != nil && n.sampler.estimator != nil {
		c.Vectors(n.sampler.estimator.State())
	}
}

func (b *mailbox) state(c *codec.Codec) {
	content := func(from int32, round *int64, sent *wire.Time, data *[]float64) *peer {
		from, *round, *sent = codec.Int(c, from), codec.Int(c, *round), codec.Int(c, *sent)
		if c.Slice(data); *data == nil {
			*data = []float64{}
		}
		return b.of(from)
	}
	for _, entry := range resize(b.coming, c.Length(len(b.coming))) {
		var own wire.Post // with this message alone
		if l := entry.Item; !c.Restoring() {
			own = wire.Post{Data: l.post.Open(l.Part), Round: l.post.Round, Sent: l.post.Sent, From: l.from.id}
		}
		stamp := wire.Stamp{Arrival: codec.Int(c, entry.At), Part: wire.Lost}
		lost := c.Bool(own.Data == nil)
		if from := content(own.From, &own.Round, &own.Sent, &own.Data); c.Restoring() {
			if !lost {
				stamp.Part = wire.Part{End: int32(len(own.Data))}
			}
			b.expect(from, new(own), stamp, -1)
		}
	}
	var heard []int32
	for _, id := range sortedKeys(b.peers) {
		if b.peers[id].round != unheard {
			heard = append(heard, id)
		}
	}
	const nothing, fresh, seen = 0, 1, 2 // what is held from a peer
	for _, id := range resize(heard, c.Length(len(heard))) {
		p, held := b.of(codec.Int(c, id)), nothing
		if p.seen {
			held = seen
		} else if p.newest != nil {
			held = fresh
		}
		if p.round, held = codec.Int(c, p.round), codec.Int(c, held); held != nothing {
			content(p.id, &p.sentIn, &p.sentAt, &p.newest)
			p.seen = held == seen
		}
	}
}

func busyState(c *codec.Codec, busy *map[int32]wire.Time) {
	peers := sortedKeys(*busy)
	peers = resize(peers, c.Length(len(peers)))
	if *busy == nil && len(peers) > 0 {
		*busy = map[int32]wire.Time{}
	}
	for _, peer := range peers {
		peer = codec.Int(c, peer)
		(*busy)[peer] = codec.Int(c, (*busy)[peer])
	}
}

// sortedKeys allocates nothing for an empty map, which is what most nodes have.
func sortedKeys[V any](m map[int32]V) []int32 {
	if len(m) == 0 {
		return nil
	}
	return slices.Sorted(maps.Keys(m))
}
