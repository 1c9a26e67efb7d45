package node

import (
	"slices"

	"github.com/gossiplab/gossiplab/internal/store/codec"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/tally"
)

// An eventState is what events have done to a node.
//
// A node that is not running still goes through idle iterations, so that its rounds and its clock keep
// up with its neighbours'. It does not call its machine then, and each of its messages is lost.
type eventState struct {
	startMachine func()

	// These two are as of the last iteration that began.
	wire.Standing
	eventsOver bool

	missed    int     // how many of the node's iterations its present machine has had no part in
	effective []int32 // the events that have had an effect here
}

func (c *core) stopped() bool { return c.events != nil && c.events.Condition != wire.Running }

func (c *core) moment() wire.Moment {
	if c.model.WaitsForRound() {
		return wire.Moment{Round: c.Round, Time: c.Due}
	}
	return c.model.MomentAt(c.Due)
}

func (own *eventState) markEffective(event int32) {
	if !slices.Contains(own.effective, event) {
		own.effective = append(own.effective, event)
	}
}

// followEvents stops or starts the node. It is called between iterations.
func (c *core) followEvents() {
	own, events, now := c.events, c.model.Events, c.moment()
	before := own.Condition
	own.Follow(events, c.id, now, own.markEffective)
	if before.LosesState() && !own.Condition.LosesState() {
		c.restart()
	}
	own.eventsOver = events.OverAt(now)
	if c.exchanger != nil && !c.stopped() {
		// The scheduler keeps this node's clock, so the node only marks the events that slow it.
		events.Slowed(c.id, now, 0, own.markEffective)
	}
}

// restart leaves the node with its data and nothing else.
func (c *core) restart() {
	c.events.startMachine()
	c.events.missed = c.Iteration
	if c.sampler != nil {
		c.sampler.restart(c.counts.Count[tally.Gradients].Load())
	}
	if c.mailbox == nil {
		return
	}
	for _, p := range c.mailbox.peers {
		p.newest = nil
		p.newestRound = 0
		p.seen = false
	}
}

// beginUnderEvents begins an iteration, which may be an idle one, and returns its rounds.
func (c *core) beginUnderEvents() int {
	c.followEvents()
	if !c.stopped() {
		return c.machine.Begin(c.Iteration + 1 - c.events.missed)
	}
	c.events.missed++
	// Where nobody waits, an idle iteration must take time. Otherwise the node would race ahead and raise the mean iteration.
	if !c.model.WaitsForRound() && c.model.Compute != nil {
		usual := float64(c.model.Compute(int(c.id), int64(c.Iteration)))
		c.spend(wire.Nanoseconds(float64(c.model.IdleGradients)*usual), record.Stopped, nobody)
	}
	return c.model.IdleRounds
}

// slowed returns how long a gradient or a tick that begins now takes, if it usually takes d.
func (c *core) slowed(d wire.Time) wire.Time {
	if c.events == nil || c.stopped() {
		return d
	}
	return c.model.Events.Slowed(c.id, c.moment(), d, c.events.markEffective)
}

// applyCuts loses the outgoing messages that would cross a cut.
func (c *core) applyCuts() {
	now := c.moment()
	for l, peer := range c.out.Peers {
		if c.outgoing[l].Data == nil {
			continue
		}
		c.model.Events.Cutting(c.id, peer, now, func(event int32) {
			c.fates[l] = c.model.LostForGood(c.sentRound, c.Due, c.id, peer)
			c.events.markEffective(event)
		})
	}
}

// stayQuiet makes the messages of a stopped node look like lost ones. Nothing was sent, so nothing is counted.
func (c *core) stayQuiet() {
	for l, peer := range c.out.Peers {
		c.outgoing[l].Arrival = wire.Never
		if c.model.Lockstep() {
			c.outgoing[l].Arrival = c.model.LostForGood(c.sentRound, c.Due, c.id, peer).Arrival
		}
	}
}

func (own *eventState) state(file *codec.Codec) {
	own.Condition = codec.Int(file, own.Condition)
	own.eventsOver = file.Bool(own.eventsOver)
	file.Ints(&own.missed)
	own.effective = resize(own.effective, file.Length(len(own.effective)))
	for i, event := range own.effective {
		own.effective[i] = codec.Int(file, event)
	}
}
