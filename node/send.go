package node

import (
	"maps"

	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/tally"
)

// links is what a node remembers of its own sending.
type links struct {
	sent []wire.Message      // this round's, for the symmetric policy
	busy map[int32]wire.Time // until when each link is transmitting
}

// send puts this round's messages into the neighbours' channels.
func (n *Node) send(w *wire.Wiring) {
	g, out := w.Graph, &n.out
	out.Self = g.Self[n.id]
	out.Peers, out.Weights = g.Out.Of(int(n.id))
	out.All, out.Each = nil, resize(out.Each, len(out.Peers))
	clear(out.Each)
	n.machine.Send(out)

	n.round, n.inboxes, n.port.Phase = w.Number, w.Inboxes.Of(n.id), wire.Listening
	inboxes, slots := w.Inboxes[n.port.Side], g.Slot[g.Out.Start[n.id]:][:len(out.Peers)]
	if n.instant && out.All != nil {
		parcel := n.pack(0, out.All)
		for l, peer := range out.Peers {
			inboxes[peer] <- wire.Message{Parcel: parcel, Slot: slots[l]}
		}
		n.counts.Count[tally.Sent].Add(int64(len(slots)))
		n.counts.Count[tally.Bytes].Add(int64(len(slots)) * size(parcel))
	} else {
		n.post(inboxes, slots)
	}

	peers, weights := g.In.Of(int(n.id))
	n.in.Self = out.Self
	if n.model.Lockstep() {
		n.in.Peers, n.in.Weights = peers, weights
		return
	}
	// The scheduler will have moved on to other graphs by the time that this node listens.
	n.in.Peers, n.in.Weights = append(n.in.Peers[:0], peers...), append(n.in.Weights[:0], weights...)
	n.port.Due = n.port.Due.Plus(wire.Nanoseconds(float64(n.model.Tick) * n.model.Slowdown(int(n.id))))
}

func size(p *wire.Parcel) int64 { return 8 * int64(len(p.Data)) }

// pack copies data into the round's i-th parcel.
func (n *Node) pack(i int, data []float64) *wire.Parcel {
	if data == nil {
		panic("Send left a neighbour without a message: set All, or every entry of Each")
	}
	var p *wire.Parcel
	if own := &n.parcels[n.round&1]; n.model.Holds() {
		p = n.mail.depot.Take()
	} else if i < len(*own) {
		p = (*own)[i]
	} else {
		p = new(wire.Parcel)
		*own = append(*own, p)
	}
	if n.instant && len(p.Data) == len(data) { // nobody reads the stamps, and unwritten they stay in every cache
		copy(p.Data, data)
		return p
	}
	p.Data = append(p.Data[:0], data...)
	p.From, p.Round, p.Sent = n.id, n.round, n.port.Due
	return p
}

// post is the general way to send: each message gets its own fate.
func (n *Node) post(inboxes []chan wire.Message, slots []int32) {
	out, holds := &n.out, n.model.Holds()
	var shared *wire.Parcel
	if out.All != nil {
		shared = n.pack(0, out.All)
	}
	maps.DeleteFunc(n.links.busy, func(_ int32, until wire.Time) bool { return until <= n.port.Due })
	n.links.sent = n.links.sent[:0]
	var sent, bytes, dropped int64
	for l, peer := range out.Peers {
		m := wire.Message{Parcel: shared, Slot: slots[l]}
		if shared == nil {
			m.Parcel = n.pack(l, out.Each[l])
		} else if holds {
			shared.Hold()
		}
		attempts := n.stamp(&m, peer)
		sent, bytes, dropped = sent+attempts, bytes+attempts*size(m.Parcel), dropped+attempts-1
		if n.model.Missing == wire.Symmetric {
			n.links.sent = append(n.links.sent, m)
		}
		if !n.transmit(inboxes[peer], m) {
			dropped++
		}
	}
	if holds && shared != nil {
		n.mail.depot.Release(shared)
	}
	n.counts.Count[tally.Sent].Add(sent)
	n.counts.Count[tally.Bytes].Add(bytes)
	n.counts.Count[tally.Dropped].Add(dropped)
}

// stamp settles when the message arrives and whether it is lost, and returns its attempts.
func (n *Node) stamp(m *wire.Message, peer int32) (attempts int64) {
	var latency wire.Time
	attempts, leaves := 1, n.port.Due
	if n.model.Fate != nil {
		latency, attempts, m.Lost = n.model.Fate(n.round, n.id, peer)
	}
	if n.model.Bandwidth > 0 {
		until, busy := n.links.busy[peer]
		if busy && !n.model.Lockstep() { // nobody waits, so a queue would grow for ever
			m.Lost = true
			return 1
		}
		leaves = max(leaves, until).Plus(wire.Nanoseconds(1e9 * float64(attempts*size(m.Parcel)) / n.model.Bandwidth))
		if n.links.busy == nil {
			n.links.busy = map[int32]wire.Time{}
		}
		n.links.busy[peer] = leaves
	}
	m.Arrival = leaves.Plus(latency)
	return attempts
}

// transmit reports whether the message will arrive. In lockstep a lost one crosses too, as
// the receiver waits for as long as it would have taken.
func (n *Node) transmit(inbox chan<- wire.Message, m wire.Message) bool {
	if n.model.Lockstep() {
		inbox <- m
		return !m.Lost
	}
	if !m.Lost {
		select {
		case inbox <- m:
			return true
		default: // only in real time can an inbox be full
		}
	}
	n.mail.depot.Release(m.Parcel)
	return false
}
