// Package theorem computes what the theorem of Rogozin et al. (2020) asks of DAccGD for a
// target gap. docs/methods.md gives the formulas and the misprints that they correct.
package theorem

import "math"

// Inputs are the constants of one problem on one network.
type Inputs struct {
	Nodes                     int
	LGlobal, MuGlobal, LLocal float64
	Radius2                   float64 // ‖x⁰ − x*‖²
	Spread                    float64 // ‖∇F(X*)‖
	Tau                       int
	Lambda                    float64
}

// A Promise says that after Iterations iterations of Rounds rounds each, the gap is at most
// ε and the consensus error at most Delta. The counts are whole, but may pass any integer.
type Promise struct {
	Delta, Rounds, Iterations float64
}

// For returns the promise for the target gap eps. It needs MuGlobal and Lambda above zero.
func For(in Inputs, eps float64) Promise {
	n := float64(in.Nodes)
	l, mu := 2*in.LGlobal, in.MuGlobal/2
	mean := math.Sqrt(l * mu)
	delta := n * eps / 32 * math.Pow(in.MuGlobal, 1.5) / (math.Sqrt(in.LGlobal) * in.LLocal * in.LLocal)
	rootD := (2*in.LLocal/mean+1)*math.Sqrt(delta) +
		in.LLocal/mu*math.Sqrt(n*(in.Radius2+8*delta/mean)) +
		2*in.Spread/mean
	return Promise{
		Delta:      delta,
		Rounds:     float64(in.Tau) * math.Ceil((2*math.Log(rootD)-math.Log(delta))/(2*in.Lambda)),
		Iterations: max(1, math.Ceil(2*math.Sqrt(in.LGlobal/in.MuGlobal)*math.Log(2*in.LGlobal*in.Radius2/eps))),
	}
}
