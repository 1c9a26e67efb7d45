// Package theorem works out what Rogozin et al. (2020) promise for DAccGD. docs/methods.md gives
// the formulas, and the misprints that they correct.
package theorem

import (
	"math"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
	"github.com/gossiplab/gossiplab/internal/wire/agreed"
)

// A Promise says that after Iterations iterations of Rounds rounds each, the gap is at most Eps
// and the consensus error at most Delta. The counts are whole, but may be too large for an integer.
type Promise struct {
	Eps, Delta, Rounds, Iterations float64
}

// Obstacle says why the theorem gives no figures for this problem and network. It is empty if it does.
func Obstacle(f *agreed.Facts) string {
	switch {
	case f.Saddle:
		return "the theorem is for minimization, so it does not cover a saddle problem"
	case f.MuGlobal == 0:
		return "the theorem needs a strongly convex problem: " + agreed.MoreConvexity(f)
	case f.L1 > 0:
		return "the theorem is for smooth problems, so it does not cover --l1"
	case f.Directed:
		return "the theorem needs doubly stochastic weights, so it does not cover --directed"
	}
	return ""
}

// Apply gives the promise for the target gap eps, where there is no Obstacle. radius2 is
// ‖x⁰ − x*‖², and spread is ‖∇F(X*)‖.
func Apply(f *agreed.Facts, mixing graph.Mixing, radius2, spread, eps float64) Promise {
	n := float64(f.Nodes)
	l, mu := 2*f.LGlobal, f.MuGlobal/2
	mean := math.Sqrt(l * mu)
	delta := n * eps / 32 * math.Pow(f.MuGlobal, 1.5) / (math.Sqrt(f.LGlobal) * f.LLocal * f.LLocal)
	rootD := (2*f.LLocal/mean+1)*math.Sqrt(delta) +
		f.LLocal/mu*math.Sqrt(n*(radius2+8*delta/mean)) +
		2*spread/mean
	return Promise{
		Eps:        eps,
		Delta:      delta,
		Rounds:     float64(mixing.Tau) * math.Ceil((2*math.Log(rootD)-math.Log(delta))/(2*mixing.Lambda)),
		Iterations: max(1, math.Ceil(2*math.Sqrt(f.LGlobal/f.MuGlobal)*math.Log(2*f.LGlobal*radius2/eps))),
	}
}

// Certificate sets the two bounds beside the values that a run reached.
func (p Promise) Certificate(gap, consensus float64) *record.Certificate {
	c := &record.Certificate{
		Iterations: int(p.Iterations), Rounds: int(p.Rounds),
		GapBound: p.Eps, Gap: gap, GapHeld: gap <= p.Eps,
		ConsensusBound: p.Delta, Consensus: consensus, ConsensusHeld: consensus <= p.Delta,
	}
	c.Held = c.GapHeld && c.ConsensusHeld
	return c
}
