package node

import (
	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/tally"
)

// A core is a node without its channels. It is given messages and an order, and returns the
// messages to send.
type core struct {
	wire.Status // Due is the node's clock: the virtual time of what it does next
	id          int32
	instant     bool // the model's Instant
	model       *wire.Model
	counts      *tally.Node
	machine     algo.Machine
	roundsLeft  int // in this iteration

	*scratch
	sentRound int64      // the number of the graph that the node last sent on
	links     algo.Links // on which it listens in that graph
	sender    sender
	mailbox   *mailbox     // nil where no message is held past its round
	byRound   *roundBuffer // nil except under deadline timing

	events    *eventState // nil where there are no events
	exchanger *exchanger  // in place of the machine, for a method with no rounds

	data    objective
	sampler *sampler      // nil for exact gradients
	track   *record.Track // nil once the first rounds are over

	waited    wire.Time
	oldestAge int64     // of any message used
	drift     []float64 // the sum of all that mixing has added to this node's vectors
	// observed is what the observer reads: the last iteration that ended, since a row may come in
	// mid-iteration. For a method with no rounds it is the present estimate.
	observed struct {
		iterate           []float64 // unused in lockstep, where the machine's own is read
		gradients, rounds int64
	}
}

// A scratch is what a node needs only within one order. Nodes that act one after another share
// one, which keeps it in the processor's cache.
type scratch struct {
	received []wire.Message // in the order in which they came, on which no result may depend
	arrived  []wire.Message // those and earlier ones, that have arrived in virtual time
	outgoing []wire.Message // in the order of the node's links
	out      algo.Outbox
	in       algo.Inbox
	fates    []wire.Fate
	block    []float64 // from which buffers are carved
	weights  []float64 // for the symmetric policy
}

func (c *core) start(config Config) {
	c.Phase = wire.Ready
	c.id = int32(config.ID)
	c.model = config.Model
	c.instant = c.model.Instant()
	c.counts = config.Counts
	c.data = config.Data
	c.sampler = newSampler(config)
	if c.model.Timing == wire.Clocks {
		c.exchanger = &exchanger{sent: make([]float64, c.model.LinkClocks.Width), estimated: -1}
		c.observed.iterate = make([]float64, config.Dim)
	} else if c.model.KeepsOldMessages() {
		c.mailbox = &mailbox{}
	}
	if c.model.Timing == wire.Deadline {
		c.byRound = &roundBuffer{}
	}
	c.startMachine(&config)
	if c.model.Events != nil {
		config := config // on the heap only here
		c.events = &eventState{startMachine: func() { c.startMachine(&config) }}
		c.followEvents()
	}
}

func (c *core) startMachine(config *Config) {
	if c.exchanger != nil {
		c.exchanger.startMachine(config.ClockMachine(c.forMachine(config.Seed)))
		return
	}
	c.machine = config.Machine(c.forMachine(config.Seed))
	c.updateObserved()
}

func (c *core) useScratchOf(order *wire.Order) {
	if order.Scratch == nil {
		order.Scratch = new(scratch)
	}
	c.scratch = order.Scratch.(*scratch)
}

// messagesToTake is how many of the messages that are waiting in its channel the node needs for its next order.
// In lockstep those are the round's, one from each neighbour. The next round's stay behind them.
func (c *core) messagesToTake(waiting int) int {
	switch {
	case !c.model.Lockstep():
		return waiting
	case c.Phase == wire.Listening:
		return len(c.links.Peers)
	}
	return 0
}

// obey takes the messages in c.received and carries out an order. If the node sends, it returns a
// message for each of its links in the order's graph.
func (c *core) obey(order *wire.Order) []wire.Message {
	c.outgoing = c.outgoing[:0]
	switch order.Action {
	case wire.Round:
		c.doRound(order)
	case wire.Act, wire.Proceed, wire.ActAndSend:
		c.doWhatIsDue(order)
	case wire.Collect:
		c.storeReceived(order.Now, order.Now+1) // a row also counts what was sent at its very instant
	}
	return c.outgoing
}

// doRound finishes the round in progress and goes on as far as sending the next.
func (c *core) doRound(order *wire.Order) {
	if c.Phase == wire.Listening {
		c.finishRound()
	}
	if c.Phase == wire.Ready && c.Iteration < order.Until {
		c.begin()
	}
	if c.Phase == wire.Ending {
		c.end()
	}
	if c.Phase == wire.Sending && order.Graph != nil {
		c.send(order.Round, order.Graph)
	}
}

// doWhatIsDue does what is due at the node's own clock.
func (c *core) doWhatIsDue(order *wire.Order) {
	now := c.Due
	c.storeReceived(now, now)
	c.act(order)
	for order.Action == wire.Proceed && c.Due == now && !c.Phase.Ends() {
		c.act(order)
	}
	if order.Action == wire.ActAndSend && c.Due == now && c.Phase == wire.Sending {
		c.act(order)
	}
}

// act does the one thing that the node's phase says.
func (c *core) act(order *wire.Order) {
	switch c.Phase {
	case wire.Listening:
		c.finishRound()
	case wire.Ending:
		c.end()
	case wire.Ready:
		c.begin()
	case wire.Sending:
		c.send(order.Round, order.Graph)
	}
}

func (c *core) begin() {
	if c.events == nil {
		c.roundsLeft = c.machine.Begin(c.Iteration + 1)
	} else {
		c.roundsLeft = c.beginUnderEvents()
	}
	c.Phase = wire.Sending
	if c.roundsLeft <= 0 {
		c.Phase = wire.Ending
	}
}

// finishRound gives the machine the messages that the timing allows it.
func (c *core) finishRound() {
	c.listen()
	if !c.stopped() {
		c.machine.Receive(&c.in)
	}
	c.Round = c.counts.Count[tally.Rounds].Add(1)
	if c.Round == trackedRounds {
		c.track = nil
	}
	c.Phase = wire.Sending
	c.roundsLeft--
	if c.roundsLeft == 0 {
		c.end()
	}
}

func (c *core) end() {
	if !c.stopped() {
		c.machine.End()
	}
	c.Phase = wire.Ready
	c.Iteration++
	c.counts.Count[tally.Iterations].Add(1)
	c.updateObserved()
}

func (c *core) updateObserved() {
	c.observed.gradients = c.counts.Count[tally.Gradients].Load()
	c.observed.rounds = c.counts.Count[tally.Rounds].Load()
	if !c.model.Lockstep() {
		c.observed.iterate = append(c.observed.iterate[:0], c.machine.Iterate()...)
	}
}

// resize returns s with length n, in new storage only if it must.
func resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, n+n/2)
	}
	return s[:n]
}
