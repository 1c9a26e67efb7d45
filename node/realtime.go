package node

import (
	"time"

	"github.com/gossiplab/gossiplab/internal/wire"
)

// followWallClock acts whenever the wall clock reaches the node's own, until the scheduler pauses.
func (n *Node) followWallClock(clock *wire.WallClock) {
	c := &n.core
	c.scratch = new(scratch)
	defer func() { // also after a panic, or the neighbours would wait for ever
		clock.Paused()
		n.receiveUntil(clock, clock.AllPaused, nil)
	}()
	alarm := time.NewTimer(0)
	defer alarm.Stop()
	for {
		alarm.Reset(time.Duration(c.Due - clock.Now()))
		if !n.receiveUntil(clock, clock.Pause, alarm.C) {
			return
		}
		order := wire.Order{Action: wire.Act}
		c.Due = max(c.Due, clock.Now())
		if c.Phase == wire.Sending {
			order.Wiring = clock.Wiring()
			if order.Graph == nil {
				return
			}
		}
		before := c.Iteration
		n.receive()
		messages := c.obey(&order)
		for l := range messages {
			if c.transmits(&messages[l]) {
				n.sendWhenRoom(order.Link(c.id, l), messages[l], func(m wire.Message) { n.receiveOne(clock, m) })
			}
		}
		if c.Iteration > before {
			clock.EndedIteration()
		}
	}
}

// receiveUntil receives messages until stop is closed or the alarm rings, and reports whether it rang.
func (n *Node) receiveUntil(clock *wire.WallClock, stop <-chan struct{}, alarm <-chan time.Time) bool {
	for {
		select {
		case <-stop:
			return false
		case <-alarm:
			return true
		case m := <-n.port.Inbox:
			n.receiveOne(clock, m)
		}
	}
}

func (n *Node) receiveOne(clock *wire.WallClock, m wire.Message) {
	now := clock.Now()
	n.core.received = append(n.core.received[:0], m)
	n.core.storeReceived(now, now)
}
