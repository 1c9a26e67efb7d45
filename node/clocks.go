package node

import (
	"slices"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/internal/store/codec"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/tally"
)

// An exchanger is the part of a core that runs a method with no rounds. A node has at most one exchange under way.
type exchanger struct {
	machine algo.ClockMachine
	// The machine's time stands still while the node is stopped. It was machineTime at the node's last gradient tick.
	lastGradient, machineTime wire.Time

	sent            []float64    // the node's own message in the exchange
	awaited         wire.Message // the neighbour's, which has crossed the channel but has yet to arrive; no Data if there is none
	machineReplaced bool         // the machine that began that exchange has since been replaced
	// spare is room for the next message. A message's numbers belong to its receiver, who uses their room in turn.
	spare []float64

	estimated wire.Time // when the core's iterate was last worked out, or −1
}

// timeAt returns the machine's time at a moment of the present iteration.
func (c *core) timeAt(now wire.Time) float64 {
	e := c.exchanger
	if c.stopped() {
		now = e.lastGradient
	}
	return float64(e.machineTime+now-e.lastGradient) / float64(c.model.Tick)
}

// takeTick does what a tick asks. If that is to send, it returns the message.
func (c *core) takeTick(tick *wire.ClockTick) (m wire.Message, sends bool) {
	c.passTime(tick.At)
	if tick.Peer == wire.OwnClock {
		c.gradientTick()
		return m, false
	}
	if c.stopped() {
		return m, false
	}
	e := c.exchanger
	e.machine.LinkTick(c.timeAt(tick.At), int(tick.Peer), e.sent)
	attempts := int64(tick.Attempts)
	c.Round = c.counts.Count[tally.Rounds].Add(1)
	c.counts.Add(tally.Sent, attempts)
	c.counts.Add(tally.Bytes, attempts*8*int64(len(e.sent)))
	if tick.To == nil {
		c.counts.Add(tally.Dropped, attempts)
		if c.events != nil {
			c.model.Events.Cutting(c.id, tick.Peer, c.moment(), c.events.markEffective)
		}
		return m, false
	}
	c.counts.Add(tally.Dropped, attempts-1)
	m = wire.Message{Data: append(e.spare[:0], e.sent...), Sent: tick.At, Arrival: tick.Arrival, From: c.id}
	e.spare = nil
	return m, true
}

// await takes the neighbour's message of the exchange that has just begun.
func (c *core) await(m wire.Message) {
	c.exchanger.awaited = m
	c.exchanger.machineReplaced = false
}

// passTime moves the node's clock on, and ends the exchange under way if its message has arrived by then.
// It does so even at a node that has stopped since, or only one end would have had the exchange.
func (c *core) passTime(now wire.Time) {
	e := c.exchanger
	c.Due = now
	e.estimated = -1
	m := &e.awaited
	if !m.HasData() || m.Arrival > now {
		return
	}
	if !e.machineReplaced {
		e.machine.Receive(c.timeAt(m.Arrival), int(m.From), e.sent, m.Data)
	}
	c.counts.Add(tally.Delivered, 1)
	e.spare, m.Data = m.Data, nil
}

// gradientTick ends an iteration and begins the next.
func (c *core) gradientTick() {
	e := c.exchanger
	elapsed := c.Due - e.lastGradient
	e.lastGradient = c.Due
	if !c.stopped() {
		e.machineTime += elapsed
		e.machine.GradientTick(c.timeAt(c.Due))
	}
	c.Iteration++
	c.counts.Add(tally.Iterations, 1)
	if c.events != nil {
		c.followEvents()
	}
}

// startMachine gives the node a machine whose time is 0.
func (e *exchanger) startMachine(machine algo.ClockMachine) {
	e.machine = machine
	e.machineTime = 0
	e.machineReplaced = true
}

// estimate brings what the observer reads up to the node's clock.
func (c *core) estimate() {
	e := c.exchanger
	if e.estimated == c.Due {
		return
	}
	e.estimated = c.Due
	e.machine.Estimate(c.timeAt(c.Due), c.observed.iterate)
	c.observed.gradients = c.counts.Count[tally.Gradients].Load()
	c.observed.rounds = c.counts.Count[tally.Rounds].Load()
}

func (e *exchanger) state(file *codec.Codec) {
	e.lastGradient = codec.Int(file, e.lastGradient)
	e.machineTime = codec.Int(file, e.machineTime)
	e.estimated = -1
	if file.Bool(e.awaited.HasData()) {
		e.machineReplaced = file.Bool(e.machineReplaced)
		e.awaited.From = codec.Int(file, e.awaited.From)
		e.awaited.Arrival = codec.Int(file, e.awaited.Arrival)
		if file.Restoring() {
			e.awaited.Data = slices.Clone(e.sent)
		}
		file.Vectors(e.sent, e.awaited.Data)
	}
	e.machine.State(file)
}
