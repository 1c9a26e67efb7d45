package node

import (
	"maps"
	"math"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/tally"
)

// sent is the storage of one round's messages. Rounds use two in turn, since in lockstep the
// neighbours read one round's while the node sends the next.
type sent struct {
	data []float64
	each []wire.Stamp
}

// silence is the stamp where the machine sends nothing. With no Arrival, nobody waits for it.
var silence = wire.Stamp{Start: -1, End: -1}

// send gives this round's messages to the neighbours' channels.
func (n *Node) send(w *wire.Wiring) {
	g, out := w.Graph, &n.out
	out.Self = g.Self[n.id]
	out.Peers, out.Weights = g.Out.Of(int(n.id))
	out.All, out.Each, out.Bytes = nil, resize(out.Each, len(out.Peers)), 0
	clear(out.Each)
	n.machine.Send(out)

	n.round, n.port.Phase, n.links.Self = w.Number, wire.Listening, out.Self
	peers, weights := g.In.Of(int(n.id))
	own, channel := &n.sent[n.round&1], n.channel
	n.channel = nil
	n.pack(own)
	switch {
	case n.instant && out.All != nil:
		w.Posts[n.id].Send(channel, own.data, nil, 0)
		n.counts.Add(tally.Sent, int64(len(out.Peers)))
		n.counts.Add(tally.Bytes, int64(len(out.Peers))*n.size(len(own.data)))
	case n.model.Lockstep(): // lost messages cross too, as a receiver waits for as long as they would have taken
		n.stampAll(own)
		w.Posts[n.id].Send(channel, own.data, own.each, n.port.Due)
	default:
		n.stampAll(own)
		n.port.Post = new(wire.Post)
		n.port.Post.Send(channel, own.data, own.each, n.port.Due)
		n.spend(wire.Nanoseconds(float64(n.model.Tick)*n.model.Slowdown(int(n.id))), record.Listening, nobody)
		// The scheduler will have moved on to other graphs by the time that this node listens.
		peers, weights = append(n.links.Peers[:0], peers...), append(n.links.Weights[:0], weights...)
	}
	n.graph, n.posts, n.links.Peers, n.links.Weights = g, w.Posts, peers, weights
}

// pack copies what the machine gave, into new storage if receivers may hold it past its round.
func (n *Node) pack(own *sent) {
	parts := n.out.Each
	if n.out.All != nil {
		parts = [][]float64{n.out.All}
	}
	length := 0
	for _, part := range parts {
		length += len(part)
	}
	if length > math.MaxInt32 {
		panic("one round's messages from a node have more than 2³¹ numbers")
	}
	if own.data == nil || cap(own.data) < length || n.model.Holds() {
		own.data = make([]float64, length)
	}
	own.data = own.data[:0]
	for _, part := range parts {
		own.data = append(own.data, part...)
	}
}

func (n *Node) size(numbers int) int64 {
	if n.out.Bytes > 0 {
		return int64(n.out.Bytes)
	}
	return 8 * int64(numbers)
}

// stampAll makes the message for each neighbour, with its own fate.
func (n *Node) stampAll(own *sent) {
	if len(n.busy) > 0 {
		maps.DeleteFunc(n.busy, func(_ int32, until wire.Time) bool { return until <= n.port.Due })
	}
	if own.each = resize(own.each, len(n.out.Peers)); own.each == nil || !n.model.Lockstep() {
		own.each = make([]wire.Stamp, len(own.each))
	}
	var sent, bytes, dropped int64
	start, end := 0, 0
	for l, peer := range n.out.Peers {
		if part := n.out.Each[l]; n.out.All != nil {
			end = len(own.data)
		} else if start, end = end, end+len(part); part == nil {
			own.each[l] = silence
			continue
		}
		size := n.size(end - start)
		arrival, attempts, lost := n.fate(peer, size)
		own.each[l] = wire.Stamp{Arrival: arrival, Start: int32(start), End: int32(end)}
		if sent, bytes, dropped = sent+attempts, bytes+attempts*size, dropped+attempts-1; lost {
			own.each[l].Start = -1
			dropped++
		}
		if n.track != nil {
			n.noteMessage(peer, arrival, lost)
		}
	}
	n.counts.Add(tally.Sent, sent)
	n.counts.Add(tally.Bytes, bytes)
	n.counts.Add(tally.Dropped, dropped)
}

// fate settles when a message arrives, in how many attempts, and whether it is lost.
func (n *Node) fate(peer int32, size int64) (arrival wire.Time, attempts int64, lost bool) {
	var latency wire.Time
	attempts, leaves := 1, n.port.Due
	if n.model.Fate != nil {
		latency, attempts, lost = n.model.Fate(n.round, n.id, peer)
	}
	if n.model.Bandwidth > 0 {
		until, busy := n.busy[peer]
		if busy && !n.model.Lockstep() { // nobody waits, so a queue would grow for ever
			return leaves, 1, true
		}
		leaves = max(leaves, until).Plus(wire.Nanoseconds(1e9 * float64(attempts*size) / n.model.Bandwidth))
		if n.busy == nil {
			n.busy = map[int32]wire.Time{}
		}
		n.busy[peer] = leaves
	}
	return leaves.Plus(latency), attempts, lost
}
