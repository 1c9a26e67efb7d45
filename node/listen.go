package node

import (
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/tally"
)

// listen applies the timing's rule. It moves the node's clock to the moment when the node goes
// on, and fills c.in with the messages that the node may use by then.
func (c *core) listen() {
	in := &c.in
	in.Links = c.links
	if links := len(in.Peers); links != len(in.Data) {
		in.Data = resize(in.Data, links)
		in.Age = resize(in.Age, links)
		in.Seen = resize(in.Seen, links)
	}
	switch {
	case c.instant:
		c.counts.Add(tally.Delivered, c.useReceived())
	case c.model.Timing == wire.Sync:
		c.listenForRound()
	case c.model.Timing == wire.Deadline:
		c.listenUntilDeadline()
	case c.model.Timing == wire.Async:
		c.listenForRecent()
	default:
		c.mailbox.link(in.Peers)
		c.useNewest(0)
	}
}

// listenForRound is sync timing.
func (c *core) listenForRound() {
	var wait latestArrival
	var delivered int64
	for i := range c.received {
		m := &c.received[i]
		wait.include(m.From, m.Arrival)
		delivered += int64(oneIf(m.HasData()))
	}
	c.waitFor(wait)
	c.counts.Add(tally.Delivered, delivered)
	c.useRound(wire.Never)
}

// useRound gives the machine the round's messages, one for each link, and applies --missing to those
// that have no data. neighbourWait is how long the neighbours wait for this node's messages.
func (c *core) useRound(neighbourWait wire.Time) {
	if c.stopped() {
		return
	}
	switch c.model.Missing {
	case wire.Stale:
		c.useLastHeard()
	case wire.Symmetric:
		c.skipAtBothEnds(neighbourWait)
		c.useReceived()
	default:
		c.useReceived()
	}
}

// useReceived gives the machine this round's messages, and returns how many there are.
func (c *core) useReceived() (used int64) {
	data, received := c.in.Data, c.received
	for i := range received {
		m := &received[i]
		data[m.Link] = m.Data
		if m.HasData() {
			used++
		}
	}
	c.counts.Use(0, used)
	return used
}

// useLastHeard gives the machine this round's messages, and older ones in place of the missing.
func (c *core) useLastHeard() {
	c.mailbox.link(c.in.Peers)
	for i := range c.received {
		if m := &c.received[i]; m.HasData() {
			c.mailbox.linked[m.Link].keep(m)
		}
	}
	c.useNewest(0)
}

// skipAtBothEnds discards a neighbour's message if the neighbour missed this node's. On a link that
// is skipped, the node keeps the weight that it would have given away.
func (c *core) skipAtBothEnds(neighbourWait wire.Time) {
	c.weights = append(c.weights[:0], c.in.Weights...)
	c.in.Weights = c.weights
	for i := range c.received {
		m := &c.received[i]
		ours := c.sender.lastSent[m.Link]
		if !m.HasData() || ours.arrival > m.Sent.Plus(neighbourWait) {
			m.Data = nil
			c.in.Weights[m.Link] = ours.weight
		}
	}
}

// listenForRecent is async timing.
func (c *core) listenForRecent() {
	box := c.mailbox
	oldest := c.sentRound - c.model.Staleness
	box.link(c.in.Peers)
	box.findSoonest(oldest)
	// The node waits for this round's messages up to its wait, and for ones within the staleness however long that takes.
	var thisRound, withinStaleness latestArrival
	for i := range c.received {
		m := &c.received[i]
		thisRound.include(m.From, m.Arrival)
		withinStaleness.include(m.From, min(box.linked[m.Link].soonest, m.Arrival))
	}
	thisRound = thisRound.atMost(c.Due.Plus(c.model.Wait))
	if thisRound.until > withinStaleness.until {
		c.waitFor(thisRound)
	} else {
		c.waitFor(withinStaleness)
	}

	var late int64
	for i := range c.received {
		m := &c.received[i]
		late += int64(oneIf(m.HasData()) & oneIf(m.Arrival > c.Due))
	}
	c.deliverArrived(c.Due, wire.Never)
	c.countLate(late)
	if c.model.Missing == wire.Stale {
		oldest = 0
	}
	c.useNewest(oldest)
	box.forget(oldest)
}

// storeReceived puts the received messages in the mailbox, out of lockstep. It delivers those that have
// arrived by now; under free and realtime timing, only if they were sent before the given time.
func (c *core) storeReceived(now, sentBefore wire.Time) {
	if c.underDeadline() {
		c.storeByRound(now)
		return
	}
	c.deliverArrived(now, sentBefore)
	var late int64
	for i := range c.arrived {
		m := &c.arrived[i]
		late += int64(oneIf(m.HasData()) & oneIf(m.Arrival-m.Sent > c.model.Tick))
	}
	c.countLate(late)
}

// countLate passes over a stopped node, which has no round for a message to miss.
func (c *core) countLate(messages int64) {
	if !c.stopped() {
		c.counts.Add(tally.Late, messages)
	}
}

// deliverArrived adds the received messages to those in flight, and delivers the ones that have arrived.
func (c *core) deliverArrived(now, sentBefore wire.Time) {
	box := c.mailbox
	c.arrived = box.inFlight.takeArrived(c.arrived, c.received, now, sentBefore)
	var delivered int64
	for i := range c.arrived {
		m := &c.arrived[i]
		box.senderOf(m).keep(m)
		delivered += int64(oneIf(m.HasData()))
	}
	c.counts.Add(tally.Delivered, delivered)
}

// useNewest gives the machine each neighbour's newest message, if it is of round oldest or later.
func (c *core) useNewest(oldest int64) {
	if c.stopped() {
		return
	}
	var young [8]int64 // messages by age, which are cheaper to count together
	data, ages, seen := c.in.Data, c.in.Age, c.in.Seen
	for l, p := range c.mailbox.linked {
		if p.newest == nil || p.newestRound < oldest {
			data[l], ages[l], seen[l] = nil, 0, false
			continue
		}
		age := max(0, c.sentRound-p.newestRound) // under free timing it may be from a later tick
		data[l], ages[l], seen[l] = p.newest, int(age), p.seen
		p.seen = true
		c.oldestAge = max(c.oldestAge, age)
		if age < int64(len(young)) {
			young[age]++
		} else {
			c.counts.Use(age, 1)
		}
	}
	for age, count := range young {
		if count > 0 {
			c.counts.Use(int64(age), count)
		}
	}
}

// A latestArrival is when the last of some messages arrives, and the neighbour that sent it. Of several
// such neighbours it has the one with the least number.
type latestArrival struct {
	until wire.Time
	peer  int32
}

func (w *latestArrival) include(peer int32, t wire.Time) {
	if t > w.until || t == w.until && peer < w.peer {
		*w = latestArrival{t, peer}
	}
}

func (w latestArrival) atMost(t wire.Time) latestArrival {
	return latestArrival{min(w.until, t), w.peer}
}

func (c *core) waitFor(w latestArrival) {
	if w.until <= c.Due {
		return
	}
	if !c.stopped() {
		c.waited += w.until - c.Due
	}
	c.spend(w.until-c.Due, record.Waiting, w.peer)
}
