package node

import (
	"slices"

	"github.com/gossiplab/gossiplab/internal/store/codec"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/tally"
)

// Under deadline timing each node is in a round of its own, and acts in the order of virtual time.
// A roundBuffer holds the messages of the rounds that the node has yet to finish.
type roundBuffer struct {
	sentAt  wire.Time                // when the node sent in the round that it is listening in
	current []wire.Message           // of that round
	later   wire.Queue[wire.Message] // by round, from neighbours that are ahead
}

func (c *core) underDeadline() bool { return c.byRound != nil }

// storeByRound takes the received messages, and counts those that have arrived by now.
func (c *core) storeByRound(now wire.Time) {
	for _, m := range c.received {
		if m.Round >= c.Round {
			c.byRound.later.Push(wire.Time(m.Round), m)
		}
	}
	// The mailbox only counts them, so it needs none of their numbers.
	c.received = slices.DeleteFunc(c.received, func(m wire.Message) bool { return !m.HasData() })
	for i := range c.received {
		c.received[i].Data = []float64{}
	}
	c.arrived = c.mailbox.inFlight.takeArrived(c.arrived, c.received, now, wire.Never)
	var late int64
	for i := range c.arrived {
		late += int64(oneIf(c.arrived[i].Round < c.Round))
	}
	c.counts.Add(tally.Delivered, int64(len(c.arrived)))
	c.countLate(late)
	c.planRoundEnd()
}

// planRoundEnd sets the clock of a listening node to when it will go on. That is its deadline, unless
// every neighbour has sent a message that arrives before then. A stopped node has no deadline: to keep up
// with its neighbours, it goes on as soon as they have all sent.
func (c *core) planRoundEnd() {
	if c.Phase != wire.Listening {
		return
	}
	b := c.byRound
	for b.later.Due(wire.Time(c.Round)) {
		b.current = append(b.current, b.later.Pop().Item)
	}
	c.Due = b.sentAt.Plus(c.model.Wait)
	if c.stopped() {
		c.Due = wire.Never - 1
	}
	if len(b.current) < len(c.links.Peers) {
		return
	}
	last := b.sentAt
	for i := range b.current {
		if c.stopped() {
			last = max(last, b.current[i].Sent)
		} else {
			last = max(last, b.current[i].Arrival)
		}
	}
	c.Due = min(c.Due, last)
}

// listenUntilDeadline is deadline timing. The node cannot tell a message that is lost from one that
// is late, or has not yet been sent.
func (c *core) listenUntilDeadline() {
	b := c.byRound
	c.received = resize(c.received, len(c.links.Peers))
	for l, peer := range c.links.Peers {
		c.received[l] = wire.Message{From: peer, Link: int32(l), Arrival: wire.Never}
	}
	for _, m := range b.current {
		if m.Arrival <= c.Due {
			c.received[m.Link] = m
		}
	}
	b.current = b.current[:0]

	var wait latestArrival
	for i := range c.received {
		wait.include(c.received[i].From, c.received[i].Arrival)
	}
	// planRoundEnd has already moved the clock to the end of the wait. It is set back, so that
	// waitFor counts that wait.
	end := c.Due
	c.Due = b.sentAt
	c.waitFor(wait.atMost(end))
	c.useRound(c.model.Wait)
}

func (b *roundBuffer) state(file *codec.Codec) {
	b.sentAt = codec.Int(file, b.sentAt)
	message := func(m *wire.Message) {
		m.Link = codec.Int(file, m.Link)
		travellingState(file, m)
	}
	count := file.Length(len(b.current) + len(b.later))
	if !file.Restoring() {
		for i := range b.current {
			message(&b.current[i])
		}
		for i := range b.later {
			message(&b.later[i].Item)
		}
		return
	}
	b.later = make(wire.Queue[wire.Message], 0, count)
	for range count {
		var m wire.Message
		message(&m)
		b.later.Push(wire.Time(m.Round), m) // the next order moves those of the current round
	}
}
