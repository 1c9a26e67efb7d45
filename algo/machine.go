// Package algo holds the optimization methods, each a state machine for one node. A machine
// has no goroutine, channel or clock: it knows its own gradient, the constants agreed
// before the start, and the messages that it is handed.
//
// To add a method, implement [Machine], or [ClockMachine] if it has no rounds, and call [Register]. Package algotest checks it.
package algo

import "math/rand/v2"

// A Machine is one node's part of a method. Each iteration is one call of Begin, then Send
// and Receive once for each communication round, then End. A machine that embeds a
// [Consensus] gets Send and Receive from it.
type Machine interface {
	// Begin does the local work of iteration k = 1, 2, … and returns how many rounds the
	// iteration needs. All nodes must give the same answer for the same k.
	Begin(k int) (rounds int)
	// Send says what goes to this round's neighbours.
	Send(out *Outbox)
	// Receive takes what came from them.
	Receive(in *Inbox)
	// End finishes the iteration.
	End()
	// Iterate returns the node's estimate of the solution. It is read before the first
	// Begin, when it must be zero, and after End.
	Iterate() []float64
	// State lists everything that the machine carries from one call to the next, in a fixed
	// order. The same calls save a checkpoint and restore one.
	State(s State)
}

// Links are a node's links in one round, in ascending order of peer. The slices are
// read-only, and valid only during the call that they are passed to.
type Links struct {
	Self    float64   // w_ii
	Peers   []int32   // the nodes at the other ends
	Weights []float64 // w_ij in an Inbox, w_ji in an Outbox
}

// An Outbox takes one round's messages, which are copied as soon as Send returns. Several
// vectors travel together as one slice.
type Outbox struct {
	Links
	All  []float64   // set this to send the same to every peer,
	Each [][]float64 // or else set Each[l] to what goes to Peers[l], if anything does
	// Bytes, if set, is the size of each of these messages as it would really be sent. By default
	// a number takes 8.
	Bytes int
}

// An Inbox holds one round's messages, which are read-only and valid only during Receive.
type Inbox struct {
	Links
	// Data[l] is the message from Peers[l], or nil if there is none to use. Under delays
	// and loss it may be one that was sent in an earlier round.
	Data [][]float64
	// Age[l] is how many rounds earlier, and Seen[l] says that the machine has had it before.
	Age  []int
	Seen []bool
}

// A State writes the values that it is given to a checkpoint, or overwrites them from one.
type State interface {
	Vectors(v ...[]float64)
	Floats(v ...*float64)
	Ints(v ...*int)
}

// A Node is what one agent has of its own.
type Node struct {
	// ID is the node's number, from 0.
	ID int
	// Gradient sets dst to ∇f_i(x), or to an estimate from a batch of rows. Every call is
	// counted, and costs virtual time.
	Gradient func(dst, x []float64)
	// Value returns f_i(x), without the l1 term. It is counted apart, and costs as much virtual
	// time as a gradient.
	Value func(x []float64) float64
	// Rows is the number of the node's rows. RowGradients sets dst[k] to the gradient that row
	// rows[k] alone gives, so that the mean over all rows is ∇f_i(x). A call counts as one gradient.
	Rows         int
	RowGradients func(dst [][]float64, x []float64, rows []int32)
	// Rand is the node's own random stream. The run's seed fixes it, and it resumes by itself.
	Rand *rand.Rand
	// Mixed reports that mixing turned before into after, from which the observer measures
	// how far the network's average has drifted. A Consensus calls it by itself.
	Mixed func(before, after []float64)
}
