package node

import (
	"maps"
	"math"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/tally"
)

// silence is the stamp where the machine sends nothing. With no Arrival, nobody waits for it.
var silence = wire.Stamp{Part: wire.Part{Start: -1, End: -1}}

// send gives this round's messages to the neighbours' channels.
func (n *Node) send(w *wire.Wiring) {
	g, out := w.Graph, &n.out
	out.Self = g.Self[n.id]
	out.Peers, out.Weights = g.Out.Of(int(n.id))
	out.All, out.Each, out.Bytes = nil, resize(out.Each, len(out.Peers)), 0
	clear(out.Each)
	n.machine.Send(out)

	n.round, n.port.Phase, n.links.Self = w.Number, wire.Listening, out.Self
	batch := 1 + len(w.Posts)/64
	post := n.pack(batch)
	if n.instant && out.All != nil {
		post.Stamps = nil
		n.counts.Add(tally.Sent, int64(len(out.Peers)))
		n.counts.Add(tally.Bytes, int64(len(out.Peers))*n.size(len(post.Data)))
	} else { // lost messages cross too, as a receiver in lockstep waits for as long as they would have taken
		n.stamp(post)
	}
	post.Send(take(&n.channels, batch, func() chan struct{} { return make(chan struct{}) }))

	peers, weights := g.In.Of(int(n.id))
	if !n.model.Lockstep() {
		n.port.Post = post
		n.spend(wire.Nanoseconds(float64(n.model.Tick)*n.model.Slowdown(int(n.id))), record.Listening, nobody)
		// The scheduler will have moved on to other graphs by the time that this node listens.
		peers, weights = append(n.links.Peers[:0], peers...), append(n.links.Weights[:0], weights...)
	} else if w.Posts[n.id] != post { // to write it again would take it from the other cores' caches
		w.Posts[n.id] = post
	}
	n.graph, n.posts, n.links.Peers, n.links.Weights = g, w.Posts, peers, weights
}

// take returns one from a stock. To allocate can double a goroutine's stack, so in a large network
// few nodes do, a batch at a time.
func take[T any](stock *[]T, batch int, fresh func() T) T {
	if len(*stock) == 0 {
		for range batch {
			*stock = append(*stock, fresh())
		}
	}
	last := len(*stock) - 1
	one := (*stock)[last]
	*stock = (*stock)[:last]
	return one
}

// pack copies what the machine gave into a post, which is new if receivers may hold it past its round.
func (n *Node) pack(batch int) *wire.Post {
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
	post := n.sent[n.round&1]
	if old := post; old == nil || n.model.Holds() {
		post = take(&n.blanks, batch, func() *wire.Post { return &wire.Post{Data: make([]float64, len(n.out.All))} })
		post.From, n.sent[n.round&1] = n.id, post
		if old != nil {
			post.Stamps = old.Stamps
		}
	}
	if cap(post.Data) < length {
		post.Data = make([]float64, length)
	}
	post.Data, post.Round, post.Sent = post.Data[:0], n.round, n.port.Due
	for _, part := range parts {
		post.Data = append(post.Data, part...)
	}
	return post
}

func (n *Node) size(numbers int) int64 {
	if n.out.Bytes > 0 {
		return int64(n.out.Bytes)
	}
	return 8 * int64(numbers)
}

// stamp makes the message for each neighbour, with its own fate.
func (n *Node) stamp(post *wire.Post) {
	if len(n.busy) > 0 {
		maps.DeleteFunc(n.busy, func(_ int32, until wire.Time) bool { return until <= post.Sent })
	}
	out := &n.out
	if post.Stamps == nil || cap(post.Stamps) < len(out.Peers) {
		post.Stamps = make([]wire.Stamp, len(out.Peers))
	}
	post.Stamps, n.fates = post.Stamps[:len(out.Peers)], resize(n.fates, len(out.Peers))
	n.model.Fates(n.fates, n.round, n.id, out.Peers)
	var sent, bytes, dropped int64
	start, end := 0, 0
	for l, fate := range n.fates {
		if out.All != nil {
			end = len(post.Data)
		} else if start, end = end, end+len(out.Each[l]); out.Each[l] == nil {
			post.Stamps[l] = silence
			continue
		}
		size := n.size(end - start)
		if n.model.Bandwidth > 0 {
			fate = n.transmit(out.Peers[l], size, fate)
		}
		stamp := wire.Stamp{Arrival: post.Sent.Plus(fate.Latency), Part: wire.Part{Start: int32(start), End: int32(end)}}
		if sent, bytes, dropped = sent+fate.Attempts, bytes+fate.Attempts*size, dropped+fate.Attempts-1; fate.Lost {
			stamp.Part = wire.Lost
			dropped++
		}
		if post.Stamps[l] = stamp; n.track != nil {
			n.noteMessage(out.Peers[l], stamp.Arrival, fate.Lost)
		}
	}
	n.counts.Add(tally.Sent, sent)
	n.counts.Add(tally.Bytes, bytes)
	n.counts.Add(tally.Dropped, dropped)
}

// transmit adds the time that a message waits for its link, and takes to leave.
func (n *Node) transmit(peer int32, size int64, fate wire.Fate) wire.Fate {
	until, busy := n.busy[peer]
	if busy && !n.model.Lockstep() { // nobody waits, so a queue would grow for ever
		return wire.Fate{Attempts: 1, Lost: true}
	}
	if n.busy == nil {
		n.busy = map[int32]wire.Time{}
	}
	n.busy[peer] = max(n.port.Due, until).Plus(wire.Nanoseconds(1e9 * float64(fate.Attempts*size) / n.model.Bandwidth))
	fate.Latency = fate.Latency.Plus(n.busy[peer] - n.port.Due)
	return fate
}
