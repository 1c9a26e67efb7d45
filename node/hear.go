package node

import (
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/tally"
)

// Each hear function is one timing's rule. It moves the node's clock to the moment when the
// node goes on, and fills n.in with what the node has by then.

// message receives this round's message from the l-th neighbour, in lockstep.
func (n *Node) message(l int) *wire.Message {
	_, each := n.posts[n.in.Peers[l]].Receive()
	return &each[n.graph.Back(n.id, l)]
}

// hearInstant is sync timing with no delay and no loss.
func (n *Node) hearInstant() {
	heard := int64(len(n.in.Peers))
	for l, from := range n.in.Peers {
		if n.in.Data[l], _ = n.posts[from].Receive(); n.in.Data[l] != nil {
			continue
		}
		if n.in.Data[l] = n.message(l).Data; n.in.Data[l] == nil {
			heard--
		}
	}
	n.counts.Add(tally.Delivered, heard)
	n.counts.Use(0, heard)
}

// hearRound is sync and deadline timing.
func (n *Node) hearRound() {
	patience := wire.Never
	if n.model.Timing == wire.Deadline {
		patience = n.model.Wait
	}
	stale, symmetric := n.model.Missing == wire.Stale, n.model.Missing == wire.Symmetric
	if stale {
		n.mail.link(n.in.Peers)
	} else if symmetric {
		n.weights = append(n.weights[:0], n.in.Weights...)
		n.in.Weights = n.weights
	}
	deadline := n.port.Due.Plus(patience)
	var wait waiting
	var delivered, late, used int64
	for l := range n.in.Peers {
		m := n.message(l)
		wait.on(m.From, m.Arrival)
		heard := !m.Lost && m.Arrival <= deadline
		if !m.Lost {
			if delivered++; !heard {
				late++
			}
		}
		if symmetric {
			back := &n.sent[n.round&1].each[l]
			if heard = heard && (back.Data == nil || !back.Lost && back.Arrival <= m.Sent.Plus(patience)); !heard {
				n.in.Weights[l] = n.graph.Out.Weight[int(n.graph.Out.Start[n.id])+l] // the node keeps what it would have given
			}
		}
		if n.in.Data[l] = nil; heard && stale {
			n.mail.linked[l].keep(m)
		} else if heard {
			n.in.Data[l] = m.Data
			used++
		}
	}
	n.waitFor(wait.atMost(deadline))
	n.counts.Add(tally.Delivered, delivered)
	n.counts.Add(tally.Late, late)
	if n.counts.Use(0, used); stale {
		n.useNewest(0)
	}
}

// hearRecent is async timing.
func (n *Node) hearRecent() {
	oldest := n.round - n.model.Staleness
	n.mail.link(n.in.Peers)
	var fresh, recent waiting
	n.mail.foresee(oldest)
	for l, p := range n.mail.linked {
		p.latest = n.message(l)
		fresh.on(p.id, p.latest.Arrival)
		recent.on(p.id, min(p.soonest, p.latest.Arrival))
	}
	if fresh = fresh.atMost(n.port.Due.Plus(n.model.Wait)); fresh.until > recent.until {
		recent = fresh
	}
	n.waitFor(recent)
	var late int64
	for _, p := range n.mail.linked {
		if n.mail.expect(p, p.latest, n.port.Due); !p.latest.Lost && p.latest.Arrival > n.port.Due {
			late++
		}
	}
	delivered, _ := n.mail.takeIn(n.port.Due)
	n.counts.Add(tally.Delivered, delivered)
	n.counts.Add(tally.Late, late)
	if n.model.Missing == wire.Stale {
		oldest = 0
	}
	n.useNewest(oldest)
	n.mail.forget(oldest)
}

// hearNewest is free and realtime timing, once the node has collected.
func (n *Node) hearNewest() {
	n.mail.link(n.in.Peers)
	n.useNewest(0)
}

// collect receives from the node's links, and takes in what has arrived by now.
func (n *Node) collect(now wire.Time) {
	for _, link := range n.port.Links {
		if _, each := link.Post.Receive(); !each[link.Out].Lost {
			m := &each[link.Out]
			n.mail.expect(n.mail.at(link.In, m.From), m, now)
		}
	}
	clear(n.port.Links)
	n.port.Links = n.port.Links[:0]
	delivered, late := n.mail.takeIn(now)
	n.counts.Add(tally.Delivered, delivered)
	n.counts.Add(tally.Late, late)
}

// useNewest gives the machine each neighbour's newest message, if it is of round oldest or later.
func (n *Node) useNewest(oldest int64) {
	var young [8]int64 // messages by age, which are cheaper to count together
	for l, p := range n.mail.linked {
		n.in.Data[l], n.in.Age[l], n.in.Seen[l] = nil, 0, false
		if p.newest == nil || p.newest.Round < oldest {
			continue
		}
		age := max(0, n.round-p.newest.Round) // a slow node may hold one from a later tick
		n.in.Data[l], n.in.Age[l], n.in.Seen[l] = p.newest.Data, int(age), p.seen
		if p.seen, n.oldest = true, max(n.oldest, age); age < int64(len(young)) {
			young[age]++
		} else {
			n.counts.Use(age, 1)
		}
	}
	for age, count := range young {
		if count > 0 {
			n.counts.Use(int64(age), count)
		}
	}
}

// A waiting is the latest of some moments, and the neighbour whose message comes then.
type waiting struct {
	until wire.Time
	peer  int32
}

func (w *waiting) on(peer int32, t wire.Time) {
	if t > w.until {
		*w = waiting{t, peer}
	}
}

func (w waiting) atMost(t wire.Time) waiting { return waiting{min(w.until, t), w.peer} }

func (n *Node) waitFor(w waiting) {
	if w.until > n.port.Due {
		n.waited += w.until - n.port.Due
		n.spend(w.until-n.port.Due, record.Waiting, w.peer)
	}
}
