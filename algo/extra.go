package algo

import "github.com/gossiplab/gossiplab/internal/numeric/vec"

// extra is EXTRA:
//
//	X¹ = WX⁰ − ηG(X⁰);  Z = X − X⁻/2;  X⁺ = Z + WZ − η(G(X) − G(X⁻))
//
// From X⁰ = 0 the first step is the general one with X⁻ = 0 and G(X⁻) = 0.
type extra struct {
	Consensus
	gradients
	step         float64
	x, before, z []float64
}

func (m *extra) Begin(int) int {
	vec.Combine(m.z, 1, m.x, -0.5, m.before)
	m.Start(m.z)
	vec.AddScaled(m.z, -m.step, m.change(m.x))
	return 1
}

func (m *extra) End() {
	copy(m.before, m.x)
	vec.Combine(m.x, 1, m.z, 1, m.Result())
}

func (m *extra) Iterate() []float64 { return m.x }

func (m *extra) State(s State) {
	s.Vectors(m.x, m.before, m.z, m.last)
	m.ConsensusState(s)
}

var extraMethod = Method{
	Name:   "extra",
	Doc:    "exact first-order method with one round an iteration (Shi, Ling, Wu and Yin 2015)",
	Proven: Static,
	Step:   "(1 + λmin(W)/2)/L, or 0.5/L where some round is not connected",
	Prepare: func(s *Setup) (func(Node) Machine, error) {
		warnOfCompression(s)
		step := s.Step(func() float64 {
			least, second := s.Spectrum()
			if second > 1-1e-9 {
				return 0.5 / s.LLocal
			}
			return (1 + min(least, 0)/2) / s.LLocal
		})
		return func(n Node) Machine {
			return &extra{s.Consensus(n, s.Dim), newGradients(s, n), step, s.Vector(), s.Vector(), s.Vector()}
		}, nil
	},
}
