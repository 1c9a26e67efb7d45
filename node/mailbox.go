package node

import (
	"maps"
	"math"

	"github.com/gossiplab/gossiplab/internal/wire"
)

// A mailbox holds messages that have crossed their channel: for each peer, those that in
// virtual time are still on their way, and the newest that has arrived.
type mailbox struct {
	peers   map[int32]*peer
	linked  []*peer // those of the round that the node is listening in, in the order of its links
	awaited []*peer // those with messages on their way
	swept   int     // the number of peers after the last sweep
}

type peer struct {
	id     int32
	seen   bool           // the machine has had newest
	round  int64          // the latest of a message that arrived, or would have if not lost
	newest wire.Message   // with no Data if all were lost
	coming []wire.Message // in order of arrival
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

// expect adds a message that is on its way from p.
func (b *mailbox) expect(p *peer, m *wire.Message) {
	at := len(p.coming)
	if at == 0 {
		b.awaited = append(b.awaited, p)
	}
	for p.coming = append(p.coming, *m); at > 0 && p.coming[at-1].Arrival > m.Arrival; at-- {
		p.coming[at-1], p.coming[at] = p.coming[at], p.coming[at-1]
	}
}

// takeIn keeps the messages that have arrived by now. It counts those that were not lost, and
// those of them that took longer than slow.
func (b *mailbox) takeIn(now, slow wire.Time) (delivered, late int64) {
	awaited := b.awaited[:0]
	for _, p := range b.awaited {
		arrived := 0
		for ; arrived < len(p.coming) && p.coming[arrived].Arrival <= now; arrived++ {
			m := &p.coming[arrived]
			if p.keep(m); !m.Lost {
				if delivered++; m.Arrival-m.Sent > slow {
					late++
				}
			}
		}
		if p.coming = p.coming[:copy(p.coming, p.coming[arrived:])]; len(p.coming) > 0 {
			awaited = append(awaited, p)
		}
	}
	b.awaited = awaited
	return delivered, late
}

// keep notes that a message has arrived, and holds it unless it is lost or was overtaken.
func (p *peer) keep(m *wire.Message) {
	p.round = max(p.round, m.Round)
	if !m.Lost && (p.newest.Data == nil || p.newest.Round <= m.Round) {
		p.newest, p.seen = *m, false
	}
}

// recent returns when a message of round oldest or later is first there, or would be.
func (p *peer) recent(oldest int64) wire.Time {
	if p.round < oldest {
		for i := range p.coming {
			if p.coming[i].Round >= oldest {
				return p.coming[i].Arrival
			}
		}
	}
	return 0
}

// forget lets go of peers not heard since round oldest, now and then, so that a node which
// keeps meeting new ones does not keep growing.
func (b *mailbox) forget(oldest int64) {
	if len(b.peers) >= 2*b.swept+8 {
		maps.DeleteFunc(b.peers, func(_ int32, p *peer) bool { return p.round < oldest && len(p.coming) == 0 })
		b.swept = len(b.peers)
	}
}
