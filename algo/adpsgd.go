package algo

import "github.com/gossiplab/gossiplab/internal/numeric/vec"

// adpsgd is AD-PSGD, with the clocks of gradients and of links apart. With g = ∇f_i(x), and m the
// node's own message less its neighbour's:
//
//	gradient tick:  x −= ηg
//	link tick:      send x;  x −= m/2
type adpsgd struct {
	node        Node
	step, decay float64
	k           int // gradient ticks so far
	x, g        []float64
}

func (m *adpsgd) GradientTick(float64) {
	m.k++
	m.node.Gradient(m.g, m.x)
	vec.AddScaled(m.x, -m.step*decayed(m.decay, m.k), m.g)
}

func (m *adpsgd) LinkTick(_ float64, _ int, message []float64) { copy(message, m.x) }

func (m *adpsgd) Receive(_ float64, _ int, sent, received []float64) {
	for j := range m.x {
		m.x[j] -= (sent[j] - received[j]) / 2
	}
}

func (m *adpsgd) Estimate(_ float64, x []float64) { copy(x, m.x) }

func (m *adpsgd) State(s State) {
	s.Ints(&m.k)
	s.Vectors(m.x)
}

var adpsgdMethod = Method{
	Name:    "adpsgd",
	Doc:     "AD-PSGD: gradient steps and pairwise averaging with no rounds, which stalls at a floor (Lian et al. 2018)",
	Inexact: true,
	Proven:  Changing,
	Step:    "0.1/L",
	Options: []Option{decayOption},
	PrepareClocks: func(s *Setup) (func(Node) ClockMachine, error) {
		step := s.Step(func() float64 { return 0.1 / s.LLocal })
		decay := s.decay()
		return func(n Node) ClockMachine {
			return &adpsgd{node: n, step: step, decay: decay, x: s.Vector(), g: s.Vector()}
		}, nil
	},
}
