package experiment

import (
	"cmp"
	"context"
	"math"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/theorem"
)

// A Plan is what the theory says of a problem on a network, as "sim plan --json" prints it.
// A figure that does not exist is nil.
type Plan struct {
	record.Problem          // the keys of summary.json's "problem"
	KappaGlobal    *float64 `json:"kappa_global"`
	KappaLocal     *float64 `json:"kappa_local"`

	Network      string  `json:"network"`
	Tau          int     `json:"tau"`
	Lambda       float64 `json:"lambda"`
	LambdaExact  bool    `json:"lambda_exact"`  // false for an estimate
	LambdaMethod string  `json:"lambda_method"` // how it was found
	Chi          float64 `json:"chi"`           // τ/λ

	Eps         float64  `json:"eps"`
	Delta       *float64 `json:"delta"`      // δ′, the bound on the consensus error
	Rounds      *float64 `json:"rounds"`     // T
	Iterations  *float64 `json:"iterations"` // N
	TotalRounds *float64 `json:"total_rounds"`

	Notes []string `json:"notes,omitempty"`
}

// Plan works out the constants of c, and the theorem's figures for c.Eps, by default 1e-6.
func (r *Runner) Plan(ctx context.Context, c Config) (*Plan, error) {
	c.Eps = cmp.Or(c.Eps, 1e-6)
	s, err := r.load(ctx, c)
	if err != nil {
		return nil, err
	}
	mixing, err := s.facts.Mixing()
	if err != nil {
		return nil, err
	}
	p := &Plan{
		Problem:     s.describeProblem(),
		KappaGlobal: finite(s.facts.LGlobal / s.facts.MuGlobal), KappaLocal: finite(s.facts.LLocal / s.facts.MuLocal),
		Network: s.network.Description, Tau: mixing.Tau, Lambda: mixing.Lambda, LambdaExact: mixing.Exact,
		LambdaMethod: mixing.Method, Chi: float64(mixing.Tau) / mixing.Lambda, Eps: c.Eps,
	}
	if reason := s.beyondTheorem(); reason != "" {
		s.note("%s", reason)
	} else {
		promise, err := s.promise()
		if err != nil {
			return nil, err
		}
		p.Delta, p.Rounds, p.Iterations = finite(promise.Delta), finite(promise.Rounds), finite(promise.Iterations)
		p.TotalRounds = finite(promise.Rounds * promise.Iterations)
	}
	p.Notes = s.notes
	return p, nil
}

func finite(v float64) *float64 {
	if math.IsInf(v, 0) || math.IsNaN(v) {
		return nil
	}
	return &v
}

// beyondTheorem says why the theorem gives no figures for this study, if it gives none.
func (s *study) beyondTheorem() string {
	switch {
	case s.facts.MuGlobal == 0:
		return "the theorem needs a strongly convex problem: give --l2 above 0"
	case s.facts.L1 > 0:
		return "the theorem is for smooth problems, so it does not cover --l1"
	case s.facts.Directed:
		return "the theorem needs doubly stochastic weights, so it does not cover --directed"
	}
	return ""
}

func (s *study) promise() (theorem.Promise, error) {
	mixing, err := s.facts.Mixing()
	if err != nil {
		return theorem.Promise{}, err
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
	return theorem.For(theorem.Inputs{
		Nodes: s.facts.Nodes, LGlobal: s.facts.LGlobal, MuGlobal: s.facts.MuGlobal, LLocal: s.facts.LLocal,
		Radius2: vec.Dot(optimum, optimum), Spread: math.Sqrt(spread), Tau: mixing.Tau, Lambda: mixing.Lambda,
	}, s.config.Eps), nil
}

// promiseToRun is promise for rounds=theory.
func (s *study) promiseToRun() (theorem.Promise, error) {
	if s.config.Eps == 0 {
		return theorem.Promise{}, usage.Errorf("rounds=theory needs --eps, the gap that the theorem is to promise")
	}
	if reason := s.beyondTheorem(); reason != "" {
		return theorem.Promise{}, usage.Errorf("rounds=theory: %s", reason)
	}
	p, err := s.promise()
	if err == nil && !(p.Rounds <= 1e9 && p.Iterations <= 1e12) {
		err = usage.Errorf("rounds=theory: the theorem asks for %.3g iterations of %.3g rounds, which could never finish: give a larger --eps or --l2", p.Iterations, p.Rounds)
	}
	if err == nil && !s.mixing.Exact {
		s.note("the theorem's T rests on an estimate of λ (%s)", s.mixing.Method)
	}
	return p, err
}

// certify sets the theorem's bounds beside what the run reached, if it ran for long enough.
func (s *study) certify(m *method, o *Outcome) {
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
		s.advise(o, "no certificate: --iters ended the run before the theorem's %d iterations", c.Iterations)
	default:
		o.Certificate = &c
	}
}
