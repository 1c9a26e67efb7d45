package node

import (
	"slices"

	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/tally"
)

// drain takes all that is in the node's channels. In lockstep that is one message from each
// neighbour of the round, since all were sent in the step before.
func (n *Node) drain() []wire.Message {
	fresh := n.fresh[:0]
	for _, inbox := range n.inboxes {
		for range len(inbox) {
			fresh = append(fresh, <-inbox)
		}
	}
	n.fresh = fresh
	return fresh
}

// Each hear function is one timing's rule. It moves the node's clock to the moment when the
// node goes on, and fills n.in.Data with what the node has by then.

// hearInstant is sync timing with no delay and no loss.
func (n *Node) hearInstant() {
	data := resize(n.in.Data, len(n.in.Peers))
	for _, m := range n.drain() {
		data[m.Slot] = m.Parcel.Data
	}
	n.in.Data = data
	n.counts.Count[tally.Delivered].Add(int64(len(data)))
	n.counts.Staleness[0].Add(int64(len(data)))
}

// hearRound is sync and deadline timing.
func (n *Node) hearRound() {
	n.in.Data = resize(n.in.Data, len(n.in.Peers))
	clear(n.in.Data)
	patience := wire.Never
	if n.model.Timing == wire.Deadline {
		patience = n.model.Wait
	}
	stale, symmetric := n.model.Missing == wire.Stale, n.model.Missing == wire.Symmetric
	if symmetric {
		n.mail.weights = append(n.mail.weights[:0], n.in.Weights...)
		n.in.Weights = n.mail.weights
	}
	deadline, last := n.port.Due.Plus(patience), n.port.Due
	var delivered, late, used int64
	for _, m := range n.drain() {
		last = max(last, min(m.Arrival, deadline))
		heard := !m.Lost && m.Arrival <= deadline
		if !m.Lost {
			delivered++
			if !heard {
				late++
			}
		}
		if symmetric {
			back := n.links.sent[m.Slot]
			if heard = heard && !back.Lost && back.Arrival <= m.Parcel.Sent.Plus(patience); !heard {
				n.in.Weights[m.Slot] = n.out.Weights[m.Slot] // the node keeps what it would have given
			}
		}
		switch {
		case stale:
			m.Lost = !heard
			n.mail.keep(m)
		case heard:
			n.in.Data[m.Slot] = m.Parcel.Data
			used++
		}
	}
	n.waitUntil(last)
	n.counts.Count[tally.Delivered].Add(delivered)
	n.counts.Count[tally.Late].Add(late)
	n.counts.Staleness[0].Add(used)
	if stale {
		n.useNewest(0)
	}
}

// hearRecent is async timing.
func (n *Node) hearRecent() {
	oldest := n.round - n.model.Staleness
	for _, m := range n.drain() {
		n.mail.expect(m)
	}
	// For each link, when a message that is recent enough is first there, or would be.
	first := resize(n.mail.first, len(n.in.Peers))
	for l, peer := range n.in.Peers {
		first[l] = wire.Never
		if news, ok := n.mail.newest[peer]; ok && news.round >= oldest {
			first[l] = 0
		}
	}
	for _, m := range n.mail.coming {
		if l, linked := slices.BinarySearch(n.in.Peers, m.Parcel.From); linked && m.Parcel.Round >= oldest {
			first[l] = min(first[l], m.Arrival)
		}
	}
	n.mail.first = first
	if len(first) > 0 {
		n.waitUntil(max(n.port.Due, slices.Max(first)))
	}
	for _, m := range n.fresh {
		if !m.Lost && m.Arrival > n.port.Due {
			n.counts.Count[tally.Late].Add(1)
		}
	}
	n.takeIn(n.port.Due)
	if n.model.Missing == wire.Stale {
		oldest = 0
	}
	n.mail.forget(oldest)
	n.useNewest(oldest)
}

// hearNewest is free and realtime timing.
func (n *Node) hearNewest() {
	n.collect(n.port.Due)
	n.useNewest(0)
}

// collect empties the inbox and takes in what has arrived by now.
func (n *Node) collect(now wire.Time) {
	for _, m := range n.drain() {
		n.mail.expect(m)
	}
	n.takeIn(now)
}

func (n *Node) takeIn(now wire.Time) {
	var delivered, late int64
	for m, ok := n.mail.arrived(now); ok; m, ok = n.mail.arrived(now) {
		if !m.Lost {
			delivered++
			if !n.model.Lockstep() && m.Arrival-m.Parcel.Sent > n.model.Tick {
				late++
			}
		}
		n.mail.keep(m)
	}
	n.counts.Count[tally.Delivered].Add(delivered)
	n.counts.Count[tally.Late].Add(late)
}

// useNewest gives the machine each neighbour's newest message, if it is of round oldest or later.
func (n *Node) useNewest(oldest int64) {
	n.in.Data = resize(n.in.Data, len(n.in.Peers))
	for l, peer := range n.in.Peers {
		n.in.Data[l] = nil
		if p := n.mail.newest[peer].parcel; p != nil && p.Round >= oldest {
			n.in.Data[l] = p.Data
			age := max(0, n.round-p.Round) // a slow node may hold one from a later tick
			n.counts.Used(age)
			n.oldest = max(n.oldest, age)
		}
	}
}

func (n *Node) waitUntil(t wire.Time) {
	n.waited += t - n.port.Due
	n.port.Due = t
}
