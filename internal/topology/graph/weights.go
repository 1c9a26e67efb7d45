package graph

import "slices"

// A Rule is a way to give two-way links doubly stochastic weights.
type Rule int

const (
	ByMetropolis Rule = iota
	Lazy              // (I + W)/2, of the Metropolis W
	MaxDegree         // 1/(1 + the round's greatest degree) on every edge
	Given
)

// Weights are a Rule, and what it needs. The zero value is Metropolis weights. In any round,
// w_ii = 1 − Σ_j w_ij, summed over the node's links.
type Weights struct {
	Rule Rule
	// Table has w_ij at (i, j) for every link, where the Rule is Given.
	Table Adjacency
	// Asymmetric says that w_ij ≠ w_ji somewhere in it.
	Asymmetric bool
}

// Of returns w_ij, given the degrees of i and j and the greatest degree in the round.
func (w *Weights) Of(i, j, degreeI, degreeJ, greatest int32) float64 {
	switch w.Rule {
	case Lazy:
		return Metropolis(degreeI, degreeJ) / 2
	case MaxDegree:
		return Share(greatest)
	case Given:
		return w.Table.At(i, j)
	}
	return Metropolis(degreeI, degreeJ)
}

// At returns the weight in i's list for the peer j, or 0 if j is not in it.
func (a *Adjacency) At(i, j int32) float64 {
	peers, weights := a.Of(int(i))
	if k, found := slices.BinarySearch(peers, j); found {
		return weights[k]
	}
	return 0
}

// NewTable lists each node's receivers over the edges, with weights of 0 to be filled in.
func NewTable(nodes int, directed bool, edges []Edge) Adjacency {
	var g Graph
	(&Builder{Directed: directed}).buildLists(&g, nodes, edges)
	g.Out.Weight = make([]float64, len(g.Out.Peer))
	return g.Out
}

func (g *Graph) weighBy(w *Weights) {
	if w.Asymmetric {
		g.In.Weight = Resize(g.In.Weight, len(g.In.Peer))
	} else {
		g.In.Weight = g.Out.Weight
	}
	for i := range int32(len(g.Self)) {
		peers, weights := g.In.Of(int(i))
		sum := 0.0
		for k, j := range peers {
			weights[k] = w.Of(i, j, int32(len(peers)), g.In.Degree(j), int32(g.MaxIn))
			sum += weights[k]
		}
		g.Self[i] = max(1-sum, 0)
	}
	if w.Asymmetric {
		for e, to := range g.Out.Peer {
			g.Out.Weight[e] = g.In.Weight[g.In.Start[to]+g.Slot[e]]
		}
	}
}
