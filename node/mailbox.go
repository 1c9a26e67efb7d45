package node

import (
	"container/heap"

	"github.com/gossiplab/gossiplab/internal/wire"
)

// A mailbox holds messages that have crossed their channel: those that in virtual time are
// still on their way, and the newest that has arrived from each peer.
type mailbox struct {
	depot  *wire.Depot
	coming byArrival
	newest map[int32]news
	swept  int // the size of newest when it was last swept

	// Scratch space for one round.
	first   []wire.Time
	weights []float64
}

type news struct {
	parcel *wire.Parcel // nil if all were lost
	round  int64        // the latest of a message that arrived, or would have if not lost
}

// byArrival is a heap. The mailbox grows and shrinks it directly, since heap.Push and
// heap.Pop would allocate for each message.
type byArrival []wire.Message

func (h *byArrival) Len() int           { return len(*h) }
func (h *byArrival) Less(i, j int) bool { return (*h)[i].Arrival < (*h)[j].Arrival }
func (h *byArrival) Swap(i, j int)      { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }
func (h *byArrival) Push(any)           {}
func (h *byArrival) Pop() any           { return nil }

// expect adds a message that is on its way.
func (b *mailbox) expect(m wire.Message) {
	b.coming = append(b.coming, m)
	heap.Push(&b.coming, nil)
}

// arrived removes a message that has arrived by now, if there is one.
func (b *mailbox) arrived(now wire.Time) (wire.Message, bool) {
	if len(b.coming) == 0 || b.coming[0].Arrival > now {
		return wire.Message{}, false
	}
	heap.Pop(&b.coming)
	last := len(b.coming) - 1
	m := b.coming[last]
	b.coming = b.coming[:last]
	return m, true
}

// keep notes that a message has arrived, and holds it unless it is lost or was overtaken.
func (b *mailbox) keep(m wire.Message) {
	if b.newest == nil {
		b.newest = map[int32]news{}
	}
	spare := m.Parcel
	from, held := spare.From, b.newest[spare.From]
	held.round = max(held.round, spare.Round)
	if !m.Lost && (held.parcel == nil || held.parcel.Round <= spare.Round) {
		held.parcel, spare = spare, held.parcel
	}
	b.newest[from] = held
	if spare != nil {
		b.depot.Release(spare)
	}
}

// forget lets go of peers not heard since round oldest, now and then, so that a node which
// keeps meeting new ones does not keep growing.
func (b *mailbox) forget(oldest int64) {
	if len(b.newest) < 2*b.swept+8 {
		return
	}
	for peer, held := range b.newest {
		if held.round < oldest {
			if held.parcel != nil {
				b.depot.Release(held.parcel)
			}
			delete(b.newest, peer)
		}
	}
	b.swept = len(b.newest)
}
