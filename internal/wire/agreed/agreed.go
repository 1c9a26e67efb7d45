// Package agreed holds what an experiment and a method tell each other before the start.
package agreed

import "github.com/gossiplab/gossiplab/internal/topology/graph"

// Facts are the constants that every node knows.
type Facts struct {
	Nodes, Dim                         int
	LGlobal, MuGlobal, LLocal, MuLocal float64
	L1                                 float64
	Static, Directed                   bool
	Asymmetric                         bool    // the weights are doubly stochastic, but not symmetric
	Weighted                           bool    // the user chose the weights
	Saddle                             bool    // the nodes have a monotone operator that is no gradient
	Rowless                            bool    // the problem has no rows, and --l2 is not added to it
	LeastDegree                        int     // of a static graph, else 0
	Lossy                              bool    // a message can be missing or old when it is needed
	Age                                float64 // about how many rounds old a message is when it is used

	// For a method with no rounds: the share of exchanges that are lost, and the mean delay of a message
	// of that size, in mean times of a gradient.
	Loss  float64
	Delay func(bytes int) float64

	// These cost time, so they are worked out only for a method that asks.
	Mixing       func() (graph.Mixing, error)
	Spectrum     func() (graph.Spectrum, error)
	Degrees      func() ([]int, error)
	Connectivity func() (graph.Connectivity, error)
}

// MoreConvexity says how the user can make the problem strongly convex.
func MoreConvexity(f *Facts) string {
	if f.Rowless {
		return "choose --data whose functions are"
	}
	return "give --l2 above 0"
}

// Traits are what the rest of the simulator must know about a prepared method.
type Traits struct {
	Step float64 // 0 for a method that has no step size

	Pilot     bool   // a short search should choose the defaults of what can be tuned
	PilotDown bool   // or at least lower them where it must
	Variant   string // the consensus that makes it other than its paper's method, if any
	Warning   string // what the user should hear before it runs
	Inexact   bool   // it stalls at a floor that its rounds or its step set
	Cure      string // the consensus, if any, with which it reaches the optimum whatever the timing
	Decays    bool   // its step falls, by its option decay
	SAGA      bool   // its nodes estimate gradients by SAGA

	Column  bool // it wants column-stochastic weights on any graph
	OwnRule bool // it deals with missing messages itself, so --missing only adds retries
	Ratio   bool // it uses ratio consensus
	PerPeer bool // it keeps vectors for every node that it has ever met

	UnevenRounds bool // its iterations do not all have the same number of rounds

	Rounds *Rounds // nil for a method with no rounds
	Clocks *Clocks // nil for a method with rounds

	// The settings, beyond a static undirected graph, in which it is proven to converge.
	Changing, Directed, Asynchronous bool
}

// Rounds are the traits of a method with rounds. Each is found by making a machine, so only when it is asked for.
type Rounds struct {
	// Width returns the length of the vector that a node's consensus mixes, or 0 if it has none.
	Width func() int
	// FirstIteration returns the rounds of its first iteration, and the gradients that come before them.
	FirstIteration func() (rounds, gradients int)
}

// Clocks are the traits of a method with no rounds.
type Clocks struct {
	Rate         float64 // the ticks of all links together, in the mean time of a gradient
	Width        int     // the numbers in a message
	Connectivity graph.Connectivity
	Build        any // a func(algo.Node) algo.ClockMachine
}
