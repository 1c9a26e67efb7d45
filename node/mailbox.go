package node

import (
	"maps"
	"math"

	"github.com/gossiplab/gossiplab/internal/wire"
)

// A mailbox holds messages that have crossed their channel: those that in virtual time are still on
// their way, and for each peer the newest that has arrived.
type mailbox struct {
	peers  map[int32]*peer
	linked []*peer // those of the round that the node is listening in, in the order of its links
	coming wire.Queue[letter]
	swept  int // the number of peers after the last sweep

	slow            wire.Time // a message that takes longer is late
	delivered, late int64     // since the last takeIn
}

type letter struct {
	from *peer
	post *wire.Post
	wire.Part
}

type peer struct {
	id      int32
	coming  int32     // its messages on their way
	round   int64     // the latest of a message that arrived, or would have if not lost
	soonest wire.Time // as foresee found it

	newest []float64 // nil if all were lost
	sentIn int64     // its round
	sentAt wire.Time
	seen   bool // the machine has had it
}

const unheard = math.MinInt64 // a peer's round

func (b *mailbox) of(id int32) *peer {
	p := b.peers[id]
	if p == nil {
		if b.peers == nil {
			b.peers = map[int32]*peer{}
		}
		p = &peer{id: id, round: unheard}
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
			b.linked[l] = b.of(id)
		}
	}
}

// at is of, for a peer that is likely to be on the l-th link.
func (b *mailbox) at(l, id int32) *peer {
	if int(l) < len(b.linked) && b.linked[l].id == id {
		return b.linked[l]
	}
	return b.of(id)
}

// expect adds a message, which may have arrived by now.
func (b *mailbox) expect(from *peer, post *wire.Post, s wire.Stamp, now wire.Time) {
	if l := (letter{from, post, s.Part}); s.Arrival <= now {
		b.arrive(l, s.Arrival)
	} else {
		from.coming++
		b.coming.Push(s.Arrival, l)
	}
}

func (b *mailbox) arrive(l letter, at wire.Time) {
	if l.from.keep(l.post, l.Part); l.Arrives() {
		if b.delivered++; at-l.post.Sent > b.slow {
			b.late++
		}
	}
}

// takeIn keeps the messages that have arrived by now. It returns how many have since it was last
// called, lost ones aside, and how many of those were slow.
func (b *mailbox) takeIn(now wire.Time) (delivered, late int64) {
	for b.coming.Due(now) {
		l := b.coming.Pop()
		l.Item.from.coming--
		b.arrive(l.Item, l.At)
	}
	delivered, late, b.delivered, b.late = b.delivered, b.late, 0, 0
	return delivered, late
}

// keep notes that a message has arrived, and holds it unless it is lost or was overtaken.
func (p *peer) keep(post *wire.Post, part wire.Part) {
	if part.Arrives() && post.Round >= p.sentIn {
		p.newest, p.sentIn, p.sentAt, p.seen = post.Open(part), post.Round, post.Sent, false
	}
	p.round = max(p.round, post.Round)
}

// foresee finds when a message of round oldest or later from each linked peer is first there, or
// would be, among those sent before this round.
func (b *mailbox) foresee(oldest int64) {
	behind := false
	for _, p := range b.linked {
		if p.soonest = 0; p.round < oldest {
			p.soonest, behind = wire.Never, true
		}
	}
	for i := 0; behind && i < len(b.coming); i++ {
		if l := &b.coming[i]; l.At < l.Item.from.soonest && l.Item.post.Round >= oldest {
			l.Item.from.soonest = l.At
		}
	}
}

// forget lets go of peers not heard since round oldest, now and then, so that a node which
// keeps meeting new ones does not keep growing.
func (b *mailbox) forget(oldest int64) {
	if len(b.peers) >= 2*b.swept+8 {
		maps.DeleteFunc(b.peers, func(_ int32, p *peer) bool { return p.round < oldest && p.coming == 0 })
		b.swept = len(b.peers)
	}
}
