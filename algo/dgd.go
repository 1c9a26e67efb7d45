package algo

import "github.com/gossiplab/gossiplab/internal/numeric/vec"

// dgd is decentralized gradient descent, X⁺ = WX − ηG(X). With a fixed step it stalls at a
// distance from the optimum that shrinks with η.
type dgd struct {
	Consensus
	node        Node
	step, decay float64
	x, g        []float64
}

func (m *dgd) Begin(k int) int {
	m.node.Gradient(m.g, m.x)
	if m.decay > 0 {
		vec.Scale(m.g, decayed(m.decay, k), m.g)
	}
	m.Start(m.x)
	return 1
}

func (m *dgd) End() { vec.Combine(m.x, 1, m.Result(), -m.step, m.g) }

func (m *dgd) Iterate() []float64 { return m.x }

func (m *dgd) State(s State) {
	s.Vectors(m.x, m.g)
	m.ConsensusState(s)
}

var dgdMethod = Method{
	Name:    "dgd",
	Doc:     "decentralized gradient descent, which stalls at a floor (Nedić and Ozdaglar 2009)",
	Inexact: true,
	Proven:  Changing | Asymmetric,
	Step:    "(1 + λmin(W))/2L, half of the greatest stable one",
	Options: []Option{decayOption},
	Prepare: func(s *Setup) (func(Node) Machine, error) {
		step := s.Step(func() float64 {
			least, _ := s.Spectrum()
			return (1 + least) / (2 * s.LLocal)
		})
		decay := s.decay()
		return func(n Node) Machine {
			return &dgd{s.Consensus(n, s.Dim), n, step, decay, s.Vector(), s.Vector()}
		}, nil
	},
}
