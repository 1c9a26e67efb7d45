package node

import (
	"maps"
	"math"

	"github.com/gossiplab/gossiplab/internal/wire"
)

// A mailbox holds messages that have crossed their channel: those that in virtual time are still on
// their way, and for each peer the newest that has arrived.
type mailbox struct {
	peers      map[int32]*peer
	linked     []*peer // those of the round that the node is listening in, in the order of its links
	inFlight   inFlight
	afterSweep int // the number of peers that forget last left
}

// A peer is what a node has heard from one other node.
type peer struct {
	id      int32
	round   int64     // the latest round of a message that arrived, or would have if not lost
	soonest wire.Time // the result of findSoonest

	newest      []float64 // nil if all were lost
	newestRound int64
	newestSent  wire.Time
	seen        bool // the machine has had the newest
}

// neverHeard is the round of a peer from which nothing has come.
const neverHeard = math.MinInt64

func (b *mailbox) peer(id int32) *peer {
	p := b.peers[id]
	if p == nil {
		if b.peers == nil {
			b.peers = map[int32]*peer{}
		}
		p = &peer{id: id, round: neverHeard}
		b.peers[id] = p
	}
	return p
}

// link looks up the round's peers, which costs nothing where they are the last round's.
func (b *mailbox) link(ids []int32) {
	known := len(b.linked)
	b.linked = resize(b.linked, len(ids))
	for l, id := range ids {
		if p := b.linked[l]; l >= known || p == nil || p.id != id {
			b.linked[l] = b.peer(id)
		}
	}
}

// senderOf looks up the peer that sent m. On a static graph it finds it without the map.
func (b *mailbox) senderOf(m *wire.Message) *peer {
	if int(m.Link) < len(b.linked) && b.linked[m.Link].id == m.From {
		return b.linked[m.Link]
	}
	return b.peer(m.From)
}

// keep notes that a message has arrived, and holds it unless it is lost or was overtaken.
func (p *peer) keep(m *wire.Message) {
	if m.HasData() && m.Round >= p.newestRound {
		p.newest = m.Data
		p.newestRound = m.Round
		p.newestSent = m.Sent
		p.seen = false
	}
	p.round = max(p.round, m.Round)
}

// findSoonest sets each linked peer's soonest: when its first message of round oldest or later
// arrives, or would if not lost. It looks only at messages that the mailbox has.
func (b *mailbox) findSoonest(oldest int64) {
	behind := false
	for _, p := range b.linked {
		p.soonest = 0
		if p.round < oldest {
			p.soonest = wire.Never
			behind = true
		}
	}
	if !behind {
		return
	}
	for m := range b.inFlight.all {
		if m.Round >= oldest {
			from := b.senderOf(m)
			from.soonest = min(from.soonest, m.Arrival)
		}
	}
}

// forget lets go of peers not heard since round oldest, now and then, so that a node which
// keeps meeting new ones does not keep growing.
func (b *mailbox) forget(oldest int64) {
	if len(b.peers) >= 2*b.afterSweep+8 {
		maps.DeleteFunc(b.peers, func(_ int32, p *peer) bool { return p.round < oldest })
		b.afterSweep = len(b.peers)
	}
}
