package node

import (
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/tally"
)

// Each hear function is one timing's rule. It moves the node's clock to the moment when the
// node goes on, and fills n.in with what the node has by then.

// receiveRound receives this round's message from each neighbour, in lockstep. It decides nothing
// on what it reads, so that the processor can fetch them all at once.
func (n *Node) receiveRound() []wire.Stamp {
	for _, from := range n.in.Peers {
		n.posts[from].Receive()
	}
	n.stamps = resize(n.stamps, len(n.in.Peers))
	for l, from := range n.in.Peers {
		n.stamps[l] = n.posts[from].Stamps[n.graph.Back(n.id, l)]
	}
	return n.stamps
}

// hearInstant is sync timing with no delay and no loss.
func (n *Node) hearInstant() {
	heard := int64(len(n.in.Peers))
	for _, from := range n.in.Peers {
		heard += int64(n.posts[from].Touch())
	}
	for l, from := range n.in.Peers {
		post := n.posts[from]
		if post.Receive(); post.Stamps == nil {
			n.in.Data[l] = post.Data
		} else if n.in.Data[l] = post.Open(post.Stamps[n.graph.Back(n.id, l)].Part); n.in.Data[l] == nil {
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
	for l, m := range n.receiveRound() {
		post := n.posts[n.in.Peers[l]]
		wait.on(n.in.Peers[l], m.Arrival)
		heard := m.Arrives() && m.Arrival <= deadline
		if m.Arrives() {
			if delivered++; !heard {
				late++
			}
		}
		if symmetric {
			back := n.sent[n.round&1].Stamps[l]
			if heard = heard && (back == silence || back.Arrives() && back.Arrival <= post.Sent.Plus(patience)); !heard {
				n.in.Weights[l] = n.graph.Out.Weight[int(n.graph.Out.Start[n.id])+l] // the node keeps what it would have given
			}
		}
		if n.in.Data[l] = nil; heard && stale {
			n.mail.linked[l].keep(post, m.Part)
		} else if heard {
			n.in.Data[l] = post.Open(m.Part)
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
	stamps := n.receiveRound()
	for l, p := range n.mail.linked {
		fresh.on(p.id, stamps[l].Arrival)
		recent.on(p.id, min(p.soonest, stamps[l].Arrival))
	}
	if fresh = fresh.atMost(n.port.Due.Plus(n.model.Wait)); fresh.until > recent.until {
		recent = fresh
	}
	n.waitFor(recent)
	var late int64
	for l, p := range n.mail.linked {
		if n.mail.expect(p, n.posts[p.id], stamps[l], n.port.Due); stamps[l].Arrives() && stamps[l].Arrival > n.port.Due {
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
	links := n.port.Links
	for _, link := range links {
		link.Post.Receive()
	}
	for _, link := range links {
		n.mail.expect(n.mail.at(link.In, link.Post.From), link.Post, link.Stamp, now)
	}
	clear(links)
	n.port.Links = links[:0]
	delivered, late := n.mail.takeIn(now)
	n.counts.Add(tally.Delivered, delivered)
	n.counts.Add(tally.Late, late)
}

// useNewest gives the machine each neighbour's newest message, if it is of round oldest or later.
func (n *Node) useNewest(oldest int64) {
	var young [8]int64 // messages by age, which are cheaper to count together
	data, ages, seen := n.in.Data, n.in.Age, n.in.Seen
	for l, p := range n.mail.linked {
		if p.newest == nil || p.sentIn < oldest {
			data[l], ages[l], seen[l] = nil, 0, false
			continue
		}
		age := n.round - p.sentIn
		age &^= age >> 63 // max(0, age) with no branch to mispredict: a node may hold one from a later tick
		data[l], ages[l], seen[l] = p.newest, int(age), p.seen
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
