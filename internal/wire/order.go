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

// Ends reports whether a node in this phase is about to end a round or an iteration.
func (p Phase) Ends() bool { return p == Listening || p == Ending }

// An Action is what an Order asks for.
type Action int

const (
	// Round: finish the round in progress, and go on as far as sending the next.
	Round Action = iota
	// Act: do what the node's Phase says, and no more.
	Act
	// Proceed: act, and go on as far as sending while no time passes.
	Proceed
	// ActAndSend: act, and then send if that is due at once.
	ActAndSend
	// Collect: empty the node's channel, and take in what has arrived by Now.
	Collect
	// FollowWallClock: act by the wall clock until it pauses.
	FollowWallClock
	// FollowTicks: go through the Ticks in the node's Port, and on until Now.
	FollowTicks
)

// An Order is one step of the scheduler, shared by all nodes that take part in it.
type Order struct {
	Action Action
	Until  int // under Round, the iteration after which no other begins
	Now    Time
	Wiring // with a nil Graph, nobody sends
	Clock  *WallClock
	// Scratch is working space that the nodes keep here. Those that are handed one Order act one
	// after another, so they can share it.
	Scratch any
}

// A Wiring joins the nodes for one round. It gives each the sending ends of its neighbours'
// channels, and of no others.
type Wiring struct {
	Round   int64
	Graph   *graph.Graph
	inboxes []chan Message
}

// NewWiring joins the nodes, whose channels are inboxes, as g says.
func NewWiring(round int64, g *graph.Graph, inboxes []chan Message) Wiring {
	return Wiring{round, g, inboxes}
}

// Link returns the channel of the node's l-th neighbour.
func (w *Wiring) Link(node int32, l int) chan<- Message {
	return w.inboxes[w.Graph.Out.Peer[int(w.Graph.Out.Start[node])+l]]
}

// A WallClock is what the nodes of a realtime run go by, in place of the scheduler's steps.
type WallClock struct {
	Now func() Time
	// Wiring returns the wiring of the present tick. Its Graph is nil if the run has failed.
	Wiring func() Wiring
	// EndedIteration reports that the calling node has ended an iteration.
	EndedIteration func()

	// When Pause is closed, each node finishes what it is doing and calls Paused. It goes on receiving
	// until AllPaused is closed, since a neighbour may be waiting for room in its channel.
	Pause, AllPaused <-chan struct{}
	Paused           func()
}

// A Port joins one node to the scheduler. The node writes its Status when it has carried out an
// order, and then hands the order to Next. The scheduler uses the Port only between steps.
type Port struct {
	Status
	// Inbox is the channel on which the node receives every message. It is replaced only when it is
	// empty and the node is about to have more neighbours than it has room for.
	Inbox  <-chan Message
	Orders chan *Order // closed at the end of the run
	Next   chan *Order
	Ticks  []ClockTick // of the coming step, for a method with no rounds
}

// Status is where a node stands.
type Status struct {
	Phase     Phase
	Due       Time  // the node's clock: when it does what Phase says
	Iteration int   // the last that it ended
	Round     int64 // how many rounds it has finished
	Failed    bool
}

// Broken reports whether the node cannot go on.
func (s *Status) Broken() bool { return s.Failed || s.Due >= Never }

// InStepWith reports whether two nodes are at the same point of the same iteration.
func (s *Status) InStepWith(other *Status) bool {
	return s.Phase == other.Phase && s.Iteration == other.Iteration
}
