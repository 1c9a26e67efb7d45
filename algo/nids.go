package algo

import "github.com/gossiplab/gossiplab/internal/numeric/vec"

// nids is NIDS, whose first iteration needs no round:
//
//	X¹ = X⁰ − ηG(X⁰);  V = 2X − X⁻ − η(G(X) − G(X⁻));  X⁺ = (V + WV)/2
type nids struct {
	Consensus
	gradients
	step         float64
	x, before, v []float64
}

func (m *nids) Begin(k int) int {
	extrapolate(m.v, m.x, m.before, 1)
	vec.AddScaled(m.v, -m.step, m.change(m.x))
	m.Start(m.v)
	return min(k-1, 1)
}

// After no round, the result of the consensus is V itself.
func (m *nids) End() {
	copy(m.before, m.x)
	vec.Combine(m.x, 0.5, m.v, 0.5, m.Result())
}

func (m *nids) Iterate() []float64 { return m.x }

func (m *nids) State(s State) {
	s.Vectors(m.x, m.before, m.v, m.last)
	m.ConsensusState(s)
}

var nidsMethod = Method{
	Name:         "nids",
	Doc:          "exact method whose step does not depend on the network (Li, Shi and Yan 2019)",
	Proven:       Static,
	Step:         "1/L",
	UnevenRounds: true,
	Prepare: func(s *Setup) (func(Node) Machine, error) {
		warnOfCompression(s)
		step := s.Step(func() float64 { return 1 / s.LLocal })
		return func(n Node) Machine {
			return &nids{s.Consensus(n, s.Dim), newGradients(s, n), step, s.Vector(), s.Vector(), s.Vector()}
		}, nil
	},
}
