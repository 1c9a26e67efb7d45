package wire

import "github.com/gossiplab/gossiplab/internal/topology/graph"

// A Phase is what a node will do next. Under free timing, nodes that are due at the same
// instant act in this order, so a message is never used at the instant it is sent.
type Phase int

const (
	Listening Phase = iota // take in the round's messages
	Ending                 // end an iteration that had no round
	Ready                  // begin an iteration
	Sending                // send the round's messages
)

// An Action is what an Order asks for.
type Action int

const (
	// Round: finish the round in progress, and go on as far as sending the next.
	Round Action = iota
	// Act: do what the node's Phase says, and no more.
	Act
	// Proceed: act, and go on as far as sending while no time passes.
	Proceed
	// Collect: receive from the node's Links, and take in what has arrived by Now.
	Collect
	// Roam: act on the wall clock until Wall pauses.
	Roam
)

// An Order is one step of the scheduler, shared by all nodes that take part in it.
type Order struct {
	Action Action
	Until  int // under Round, the iteration after which no other begins
	Now    Time
	Wiring // with a nil Graph, nobody sends
	Wall   *Wall
	// Scratch is the nodes' own. Except under Roam, those that are handed one Order act one after
	// another, and so can share what they need only while they act.
	Scratch any
}

// A Wiring joins the nodes for one round. In lockstep a node puts its Post among Posts, and
// receives from those of the neighbours that Graph gives it. Otherwise there are no Posts
// here: it leaves it in its Port, and the scheduler links the neighbours to it. A sender never waits.
type Wiring struct {
	Number int64
	Graph  *graph.Graph
	Posts  []*Post
}

// A Wall is the wall clock of a realtime run.
type Wall struct {
	Now   func() Time
	Pause <-chan struct{}
	// Alone calls f with the present wiring. Only then may the node send, or touch its Links.
	Alone func(node int32, f func(*Wiring))
	// Ended reports that the calling node has ended an iteration.
	Ended func()
}

// A Port joins one node to the scheduler. The node writes its Status while it carries out an
// order, and then hands the order to Next. The scheduler reads the Status between steps.
type Port struct {
	Status
	Orders chan *Order // closed at the end of the run
	Next   chan *Order

	// Out of lockstep:
	Post  *Post  // what the node has just sent, until the scheduler takes it
	Links []Link // from which it has yet to receive
}

// Status is where a node stands.
type Status struct {
	Phase     Phase
	Due       Time // the node's clock: when it does what Phase says
	Iteration int  // the last that it ended
	Failed    bool
}

// Broken reports whether the node cannot go on.
func (s *Status) Broken() bool { return s.Failed || s.Due >= Never }

// Abreast reports whether two nodes are at the same point of the same iteration.
func (s *Status) Abreast(other *Status) bool {
	return s.Phase == other.Phase && s.Iteration == other.Iteration
}
