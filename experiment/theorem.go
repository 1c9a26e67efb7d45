package experiment

import (
	"math"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// theoremInputs are the constants of one problem on one network.
type theoremInputs struct {
	Nodes                     int
	LGlobal, MuGlobal, LLocal float64
	Radius2                   float64 // ‖x⁰ − x*‖²
	Spread                    float64 // ‖∇F(X*)‖
	Tau                       int
	Lambda                    float64
}

// A promise says that after Iterations iterations of Rounds rounds each, the gap is at most
// ε and the consensus error at most Delta. The counts are whole, but may pass any integer.
type promise struct {
	Delta, Rounds, Iterations float64
}

// theorem is what Rogozin et al. (2020) ask of DAccGD for the target gap eps. It needs MuGlobal
// and Lambda above zero. docs/methods.md gives the formulas and the misprints that they correct.
func theorem(in theoremInputs, eps float64) promise {
	n := float64(in.Nodes)
	l, mu := 2*in.LGlobal, in.MuGlobal/2
	mean := math.Sqrt(l * mu)
	delta := n * eps / 32 * math.Pow(in.MuGlobal, 1.5) / (math.Sqrt(in.LGlobal) * in.LLocal * in.LLocal)
	rootD := (2*in.LLocal/mean+1)*math.Sqrt(delta) +
		in.LLocal/mu*math.Sqrt(n*(in.Radius2+8*delta/mean)) +
		2*in.Spread/mean
	return promise{
		Delta:      delta,
		Rounds:     float64(in.Tau) * math.Ceil((2*math.Log(rootD)-math.Log(delta))/(2*in.Lambda)),
		Iterations: max(1, math.Ceil(2*math.Sqrt(in.LGlobal/in.MuGlobal)*math.Log(2*in.LGlobal*in.Radius2/eps))),
	}
}

// beyondTheorem says why the theorem gives no figures for this setup, if it gives none.
func (s *setup) beyondTheorem() string {
	switch {
	case s.facts.Saddle:
		return "the theorem is for minimization, so it does not cover a saddle problem"
	case s.facts.MuGlobal == 0:
		return "the theorem needs a strongly convex problem: give --l2 above 0"
	case s.facts.L1 > 0:
		return "the theorem is for smooth problems, so it does not cover --l1"
	case s.facts.Directed:
		return "the theorem needs doubly stochastic weights, so it does not cover --directed"
	}
	return ""
}

func (s *setup) applyTheorem() (promise, error) {
	mixing, err := s.facts.Mixing()
	if err != nil {
		return promise{}, err
	}
	if s.model.Lossy || s.config.Churn != "" {
		s.note("the theorem's figures are for the network without churn and with every message in time, so its bounds need not hold here")
	}
	optimum := s.problem.Optimum().X
	var spread float64
	gradient := make([]float64, len(optimum))
	for _, local := range s.locals {
		local.Gradient(gradient, optimum)
		spread += vec.Dot(gradient, gradient)
	}
	return theorem(theoremInputs{
		Nodes: s.facts.Nodes, LGlobal: s.facts.LGlobal, MuGlobal: s.facts.MuGlobal, LLocal: s.facts.LLocal,
		Radius2: vec.Dot(optimum, optimum), Spread: math.Sqrt(spread), Tau: mixing.Tau, Lambda: mixing.Lambda,
	}, s.config.Eps), nil
}

// promiseToRun is applyTheorem for rounds=theory.
func (s *setup) promiseToRun() (promise, error) {
	if s.config.Eps == 0 {
		return promise{}, usage.Errorf("rounds=theory needs --eps, the gap that the theorem is to promise")
	}
	if reason := s.beyondTheorem(); reason != "" {
		return promise{}, usage.Errorf("rounds=theory: %s", reason)
	}
	p, err := s.applyTheorem()
	if err == nil && !(p.Rounds <= 1e9 && p.Iterations <= 1e12) {
		err = usage.Errorf("rounds=theory: the theorem asks for %.3g iterations of %.3g rounds, which could never finish: give a larger --eps or --l2", p.Iterations, p.Rounds)
	}
	if mixing := s.mixing.Load(); err == nil && !mixing.Exact {
		s.note("the theorem's T rests on an estimate of λ (%s)", mixing.Method)
	}
	return p, err
}

// certify sets the theorem's bounds beside what the run reached, if it ran for long enough.
func (s *setup) certify(m *method, o *Outcome) {
	if m.promise == nil || o.Status == record.Interrupted {
		return
	}
	c := record.Certificate{
		Iterations: int(m.promise.Iterations), Rounds: int(m.promise.Rounds),
		GapBound: s.config.Eps, Gap: o.Gap, GapHeld: o.Gap <= s.config.Eps,
		ConsensusBound: m.promise.Delta, Consensus: o.Consensus, ConsensusHeld: o.Consensus <= m.promise.Delta,
	}
	c.Held = c.GapHeld && c.ConsensusHeld
	switch {
	case finite(o.Gap+o.Consensus) == nil:
		s.advise(o, "the theorem's bounds did not hold: the run overflowed")
	case o.Iterations < c.Iterations && o.Status != record.Diverged:
		s.advise(o, "no certificate: the budget ended the run before the theorem's %d iterations", c.Iterations)
	default:
		o.Certificate = &c
	}
}
