// Package wire is what the scheduler and the nodes say to each other: messages between
// neighbours, orders from the scheduler, and the model of time and faults that both obey.
package wire

import (
	"sync"
	"sync/atomic"
)

// A Message is what crosses a channel from one node to a neighbour.
type Message struct {
	Parcel  *Parcel
	Arrival Time  // when it arrives, or would have
	Slot    int32 // the sender's place among the receiver's links of that round
	Lost    bool  // it tells only how long to wait; its data is not to be read
}

// A Parcel is a message's content, shared by reference among all who are sent the same. Its
// sender writes it before sending, and nobody does after. Where receivers never hold a
// message past its round, the sender reuses the parcel two rounds later; otherwise it comes
// from a Depot and goes back when its last holder releases it.
type Parcel struct {
	Data    []float64
	From    int32
	holders atomic.Int32
	Round   int64 // the number of the graph that it was sent on
	Sent    Time
}

// A Depot recycles the parcels of one run.
type Depot struct{ pool sync.Pool }

// Take returns a parcel with one holder, the caller.
func (d *Depot) Take() *Parcel {
	p, ok := d.pool.Get().(*Parcel)
	if !ok {
		p = new(Parcel)
	}
	p.holders.Store(1)
	return p
}

// Hold adds a holder.
func (p *Parcel) Hold() { p.holders.Add(1) }

// Release gives up one hold on p.
func (d *Depot) Release(p *Parcel) {
	if p.holders.Add(-1) == 0 {
		d.pool.Put(p)
	}
}
