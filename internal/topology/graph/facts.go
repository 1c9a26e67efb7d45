package graph

import "math"

// Facts is what the rest of a run needs to know about a sequence of graphs.
type Facts struct {
	Nodes int
	// Static means the very same graph in every round. It is false with churn.
	Static   bool
	Directed bool
	// Weights is the rule that was asked for by name, else empty.
	Weights string
	// Weighted means doubly stochastic weights other than Metropolis ones.
	Weighted bool
	// Asymmetric means doubly stochastic weights with w_ij ≠ w_ji on some link.
	Asymmetric bool
	// Description is the network in words, for reports.
	Description string
	// Notes are what the user should hear about how the settings or the file were read.
	Notes []string
	// Graph, Dynamics and Churn are SPECs with every option resolved, and empty where they do
	// not apply. Given again, they make the identical sequence.
	Graph, Dynamics, Churn string
	// Digest is the SHA-256 of the nodes, edges, weights and delays read from files, else empty.
	Digest string
	// Names are the nodes' names in a file, else nil.
	Names []string
	// Labels are second names, where the file gives each node a label of its own, else nil.
	Labels []string
	// Links is about how many one-way links a round has. An undirected edge is two.
	Links int
	// Pairs is how many one-way links ever appear, at most. It is 0 where any pair may be linked.
	Pairs int
	// LeastDegree is the least in- or out-degree of a static graph, and 0 for any other.
	LeastDegree int
	// Period is the number of rounds after which the sequence repeats: 1 if it is static, and
	// 0 if it never does, as with churn.
	Period int
}

// Mixing says how fast a sequence averages: a product P of Tau successive mixing matrices has
// ‖P − 11ᵀ/n‖₂ ≤ 1 − Lambda.
type Mixing struct {
	Tau    int
	Lambda float64
	// Exact is false for an estimate.
	Exact bool
	// Method says in one phrase how the figures were found.
	Method string
}

// Spectrum describes the mixing matrix W of a single round, each figure at its worst
// over the rounds. All are 0 for one node.
type Spectrum struct {
	// Least and Second are the least and the second-greatest eigenvalue: of (W + Wᵀ)/2, if W is
	// not symmetric.
	Least, Second float64
	// Sigma is ‖W − 11ᵀ/n‖₂, which is 1 if some round is not connected.
	Sigma float64
}

// Connectivity describes the Laplacian Λ whose links share a total rate of 1 equally, each figure at its
// worst over the graphs.
type Connectivity struct {
	Second     float64 // λ₂(Λ)
	Resistance float64 // the greatest effective resistance between the ends of a link
	Busiest    float64 // the greatest total rate of one node's links
	Window     int     // Λ is the mean over this many successive graphs
	Exact      bool    // false if Resistance is only an upper bound
}

// RoundsFor is how many rounds of gossip, in whole windows, are sure to shrink the nodes'
// disagreement by the given factor.
func (m Mixing) RoundsFor(factor float64) float64 {
	return float64(m.Tau) * max(1, math.Ceil(math.Log(factor)/math.Log1p(-min(m.Lambda, 1))))
}
