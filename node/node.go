// Package node is the actor: one goroutine that drives one machine over its channels, keeps
// its virtual clock, and counts its work. It serves package experiment.
//
// The rules are in the type core, a plain state machine that takes messages and orders and gives
// back messages. The goroutine around it, in this file, realtime.go and ticks.go, has all the channels.
package node

import (
	"errors"
	"fmt"
	"runtime/debug"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/tally"
)

// A Config is what one node is made from.
type Config struct {
	ID      int
	Port    *wire.Port
	Counts  *tally.Node
	Data    objective
	Machine func(algo.Node) algo.Machine
	Model   *wire.Model
	Depot   *wire.Depot // ignored, and kept only because it was released

	// For a method with no rounds, ClockMachine stands in place of Machine, and Dim is the length of its estimate.
	ClockMachine func(algo.Node) algo.ClockMachine
	Dim          int

	// With Batch above zero, gradient number t = 0, 1, … uses ⌈Batch·Growth^t⌉ rows.
	Batch, Growth float64
	Seed          uint64
	Estimator     estimator // nil for a batch's plain mean
}

// A Node is one agent. Only Run may be called while the scheduler advances.
type Node struct {
	port  *wire.Port
	core  core
	early []wire.Message // from neighbours that have come to an exchange before this node has
}

// New makes a node and its machine.
func New(c Config) *Node {
	n := &Node{port: c.Port}
	n.core.start(c)
	return n
}

// Run carries out the scheduler's orders until it closes. A panic in the machine ends the
// run with an error.
func (n *Node) Run() (err error) {
	var working *wire.Order
	defer func() {
		if working == nil {
			return
		}
		err = errors.New("a machine ended its goroutine")
		if cause := recover(); cause != nil {
			err = fmt.Errorf("node %d panicked in iteration %d: %v\n%s", n.core.id, n.core.Iteration+1, cause, debug.Stack())
		}
		n.port.Failed = true
		n.port.Next <- working
	}()
	for order := range n.port.Orders {
		working = order
		switch order.Action {
		case wire.FollowWallClock:
			n.followWallClock(order.Clock)
		case wire.FollowTicks:
			n.followTicks(order.Now)
		default:
			// These lines are no function of their own, because one more call between here and the
			// machine would outgrow a goroutine's first stack of 2 KB, in every node.
			n.core.useScratchOf(order)
			n.receive()
			n.send(order, n.core.obey(order))
		}
		working = nil
		n.port.Status = n.core.Status
		n.port.Next <- order
	}
	return nil
}

// receive takes from the node's channel the messages that its next order needs.
func (n *Node) receive() {
	received := resize(n.core.received, n.core.messagesToTake(len(n.port.Inbox)))
	for i := range received {
		received[i] = <-n.port.Inbox
	}
	n.core.received = received
}

// send sends each link's message to that neighbour. The scheduler has made sure that there is room.
func (n *Node) send(order *wire.Order, messages []wire.Message) {
	for l := range messages {
		if n.core.transmits(&messages[l]) {
			order.Link(n.core.id, l) <- messages[l]
		}
	}
}

// sendWhenRoom passes what it receives to take while it waits, so that two nodes whose channels are full do not deadlock.
func (n *Node) sendWhenRoom(to chan<- wire.Message, message wire.Message, take func(wire.Message)) {
	select {
	case to <- message: // nearly always, and this is much cheaper than the select below
		return
	default:
	}
	for {
		select {
		case to <- message:
			return
		case m := <-n.port.Inbox:
			take(m)
		}
	}
}
