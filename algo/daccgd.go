package algo

import (
	"math"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

// daccgd is Algorithm 1 of Rogozin, Lukoshkin, Gasnikov, Kovalev and Shulgin (2020). The
// paper's A^k overflows, so it carries r = α/A and q = 1/A in their place.
type daccgd struct {
	Consensus
	gradient   func(dst, x []float64)
	l, mu, l1  float64 // the paper's L = 2L_g and μ = μ_g/2, and the weight of ‖x‖₁
	rounds     int     // T
	r, q       float64
	x, u, y, v []float64
}

func (m *daccgd) Begin(int) int {
	vec.Combine(m.y, m.r, m.u, 1-m.r, m.x) // Y = rU + (1−r)X
	m.gradient(m.v, m.y)
	h := m.r / (m.q + m.mu) // V = U + h(μ(Y − U) − ∇F(Y))
	vec.Combine(m.v, h*m.mu, m.y, -h, m.v)
	vec.AddScaled(m.v, 1-h*m.mu, m.u)
	StartStep(m.Consensus, m.v, h)
	return m.rounds
}

func (m *daccgd) End() {
	copy(m.u, m.Result()) // U = Consensus(V, T)
	if m.l1 > 0 {
		vec.SoftThreshold(m.u, m.u, m.l1*m.r/(m.q+m.mu))
	}
	vec.Combine(m.x, m.r, m.u, 1-m.r, m.x) // X = rU + (1−r)X
	m.r, m.q = nextCoefficients(m.q, m.l, m.mu)
}

// nextCoefficients takes α⁺ as the greater root of (A + α⁺)(1 + Aμ) = Lα⁺².
func nextCoefficients(q, l, mu float64) (r, next float64) {
	c := (q + mu) / l
	r = (math.Sqrt(c*c+4*c) - c) / 2
	return r, q * (1 - r)
}

func (m *daccgd) Iterate() []float64 { return m.x }

func (m *daccgd) State(s State) {
	s.Floats(&m.r, &m.q)
	s.Vectors(m.x, m.u)
	m.ConsensusState(s)
}

// daccgdRounds is the paper's 5, unless some node would diverge on its own. Momentum
// multiplies a node's error by up to 3(L_i/L − 1), and mixing must then take that back.
func daccgdRounds(s *Setup) float64 {
	gain := 3 * (s.LLocal/(2*s.LGlobal) - 1)
	if s.Mixer == "warm" {
		return warmRounds(s, 0.5/max(gain, 1))
	}
	if gain < 0.9 {
		return 5
	}
	return min(max(5, s.roundsFor(0.5/gain)), maxRounds)
}

var daccgdMethod = Method{
	Name:      "daccgd",
	Doc:       "accelerated gradient with a consensus subroutine (Rogozin et al. 2020)",
	Proven:    Changing | Asymmetric,
	Proximal:  true,
	Consensus: "gossip",
	Warm:      true,
	Inexact:   true,
	Options: []Option{{
		Name: "rounds", Doc: "rounds per iteration, T; by default 5, or more where 5 could diverge; theory takes the theorem's T and N for --eps",
		Min: 1, Max: maxRounds, Whole: true, Words: []string{"theory"},
	}},
	Prepare: func(s *Setup) (func(Node) Machine, error) {
		l, mu := 2*s.LGlobal, s.MuGlobal/2
		rounds := int(s.OptionOr("rounds", func() float64 { return daccgdRounds(s) }))
		return func(n Node) Machine {
			return &daccgd{
				Consensus: s.Consensus(n, s.Dim), gradient: n.Gradient, l: l, mu: mu, l1: s.L1, rounds: rounds,
				r: 1, q: l, x: s.Vector(), u: s.Vector(), y: s.Vector(), v: s.Vector(),
			}
		}, nil
	},
}
