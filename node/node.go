// Package node is the actor: one goroutine that drives one machine over its channels, keeps
// its virtual clock, and counts its work. It serves package experiment.
package node

import (
	"errors"
	"fmt"
	"runtime/debug"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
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
	Depot   *wire.Depot // not used

	// With Batch above zero, gradient number t = 0, 1, … uses ⌈Batch·Growth^t⌉ rows.
	Batch, Growth float64
	Seed          uint64
	Estimator     estimator // nil for a batch's plain mean
}

// A Node is one agent. Only Run may be called while the scheduler advances.
type Node struct {
	id      int32
	port    *wire.Port // its Due is the node's clock
	counts  *tally.Node
	model   *wire.Model
	instant bool
	machine algo.Machine
	rounds  int // left in this iteration

	*scratch
	links algo.Links   // by which the node listens
	round int64        // that the node is listening in
	graph *graph.Graph // of that round, in lockstep
	posts []*wire.Post // likewise
	// Rounds use two posts in turn, since in lockstep the neighbours read one while the node sends the next.
	sent [2]*wire.Post
	busy map[int32]wire.Time // until when each link is transmitting
	mail *mailbox            // nil where no message is held past its round

	data    objective
	sampler *sampler      // nil for exact gradients
	track   *record.Track // nil once the first rounds are over

	waited wire.Time
	oldest int64     // the age of the stalest message used
	drift  []float64 // the sum of all that mixing has added to this node's vectors
	// Under free timing a row may be cut in mid-iteration, and shows the last that ended.
	ended struct {
		iterate           []float64
		gradients, rounds int64
	}
}

// A scratch is what a node needs only within one order. Sharing it keeps it in the processor's cache.
type scratch struct {
	out      algo.Outbox
	in       algo.Inbox
	blanks   []*wire.Post    // for rounds to come
	channels []chan struct{} // likewise
	fates    []wire.Fate     // of what the node sends
	stamps   []wire.Stamp    // of what it has just received
	weights  []float64       // for the symmetric policy
}

// New makes a node and its machine.
func New(c Config) *Node {
	n := &Node{id: int32(c.ID), port: c.Port, counts: c.Counts, model: c.Model, instant: c.Model.Instant()}
	if n.data, n.sampler = c.Data, newSampler(c); c.Model.Holds() {
		n.mail = &mailbox{slow: c.Model.Tick}
	}
	n.machine = c.Machine(n.own(c.Seed))
	n.keepIterate()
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
			err = fmt.Errorf("node %d panicked in iteration %d: %v\n%s", n.id, n.port.Iteration+1, cause, debug.Stack())
		}
		n.port.Failed = true
		n.port.Next <- working
	}()
	for order := range n.port.Orders {
		if working = order; order.Action == wire.Roam {
			n.scratch = new(scratch)
		} else if n.scratch, _ = order.Scratch.(*scratch); n.scratch == nil {
			n.scratch = new(scratch)
			order.Scratch = n.scratch
		}
		switch order.Action {
		case wire.Round:
			n.doRound(order)
		case wire.Act, wire.Proceed:
			n.doEvent(order)
		case wire.Collect:
			n.collect(order.Now)
		case wire.Roam:
			n.roam(order.Wall)
		}
		working = nil
		n.port.Next <- order
	}
	return nil
}

// doRound finishes the round in progress and goes on as far as sending the next.
func (n *Node) doRound(order *wire.Order) {
	if n.port.Phase == wire.Listening {
		n.receive()
	}
	if n.port.Phase == wire.Ready && n.port.Iteration < order.Until {
		n.begin()
	}
	if n.port.Phase == wire.Ending {
		n.end()
	}
	if n.port.Phase == wire.Sending && order.Graph != nil {
		n.send(&order.Wiring)
	}
}

// doEvent is the node's part of a step under free timing.
func (n *Node) doEvent(order *wire.Order) {
	now := n.port.Due
	if n.port.Phase == wire.Listening {
		n.collect(now)
	}
	n.act(&order.Wiring)
	for order.Action == wire.Proceed && n.port.Due == now && n.port.Phase >= wire.Ready {
		n.act(&order.Wiring)
	}
}

// act does the one thing that is due.
func (n *Node) act(w *wire.Wiring) {
	switch n.port.Phase {
	case wire.Listening:
		n.receive()
	case wire.Ending:
		n.end()
	case wire.Ready:
		n.begin()
	case wire.Sending:
		n.send(w)
	}
}

func (n *Node) begin() {
	n.rounds, n.port.Phase = n.machine.Begin(n.port.Iteration+1), wire.Sending
	if n.rounds <= 0 {
		n.port.Phase = wire.Ending
	}
}

func (n *Node) receive() {
	n.in.Links = n.links
	if links := len(n.in.Peers); links != len(n.in.Data) {
		n.in.Data, n.in.Age, n.in.Seen = resize(n.in.Data, links), resize(n.in.Age, links), resize(n.in.Seen, links)
	}
	switch {
	case n.instant:
		n.hearInstant()
	case n.model.Timing <= wire.Deadline:
		n.hearRound()
	case n.model.Timing == wire.Async:
		n.hearRecent()
	default:
		n.hearNewest()
	}
	n.machine.Receive(&n.in)
	wire.Prefetch(n.graph, n.posts, int(n.id))
	if n.counts.Count[tally.Rounds].Add(1) == trackedRounds {
		n.track = nil
	}
	n.port.Phase = wire.Sending
	if n.rounds--; n.rounds == 0 {
		n.end()
	}
}

func (n *Node) end() {
	n.machine.End()
	n.port.Phase = wire.Ready
	n.port.Iteration++
	n.counts.Count[tally.Iterations].Add(1)
	n.keepIterate()
}

func (n *Node) keepIterate() {
	n.ended.gradients = n.counts.Count[tally.Gradients].Load()
	n.ended.rounds = n.counts.Count[tally.Rounds].Load()
	if !n.model.Lockstep() {
		n.ended.iterate = append(n.ended.iterate[:0], n.machine.Iterate()...)
	}
}

// resize returns s with length n, in new storage only if it must.
func resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, n+n/2)
	}
	return s[:n]
}
