package algo

import (
	"math"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

// a2cid2 is A²CiD², which adds a momentum X to AD-PSGD's gossip. With g = ∇f_i(x), and m the node's own
// message less its neighbour's:
//
//	drift for a time h:  t = (1 − exp(−h/√(χ₁χ₂)))(X − x)/2;  x += t;  X −= t
//	gradient tick:       x −= ηg;  X −= ηg
//	link tick:           send x;  x −= m/2;  X −= √(χ₁/χ₂) m/2
type a2cid2 struct {
	node        Node
	step, decay float64
	relaxation  float64 // 1/√(χ₁χ₂)
	gain        float64 // √(χ₁/χ₂)
	k           int     // gradient ticks so far
	time        float64 // up to which x and X have drifted
	x, bigX, g  []float64
}

// pull is the share of X − x by which x drifts until the time t.
func (m *a2cid2) pull(t float64) float64 { return -math.Expm1(-m.relaxation*(t-m.time)) / 2 }

func (m *a2cid2) drift(t float64) {
	if t == m.time {
		return
	}
	pull := m.pull(t)
	for j := range m.x {
		move := pull * (m.bigX[j] - m.x[j])
		m.x[j] += move
		m.bigX[j] -= move
	}
	m.time = t
}

func (m *a2cid2) GradientTick(t float64) {
	m.drift(t)
	m.k++
	step := m.step * decayed(m.decay, m.k)
	m.node.Gradient(m.g, m.x)
	vec.AddScaled(m.x, -step, m.g)
	vec.AddScaled(m.bigX, -step, m.g)
}

func (m *a2cid2) LinkTick(t float64, _ int, message []float64) {
	m.drift(t)
	copy(message, m.x)
}

func (m *a2cid2) Receive(t float64, _ int, sent, received []float64) {
	m.drift(t)
	for j := range m.x {
		half := (sent[j] - received[j]) / 2
		m.x[j] -= half
		m.bigX[j] -= m.gain * half
	}
}

func (m *a2cid2) Estimate(t float64, x []float64) {
	pull := m.pull(t)
	vec.Combine(x, 1-pull, m.x, pull, m.bigX)
}

func (m *a2cid2) State(s State) {
	s.Ints(&m.k)
	s.Floats(&m.time)
	s.Vectors(m.x, m.bigX)
}

var a2cid2Method = Method{
	Name:    "a2cid2",
	Doc:     "A²CiD²: AD-PSGD with accelerated gossip, which stalls at a floor (Nabli, Belilovsky and Oyallon 2023)",
	Inexact: true,
	Proven:  Static,
	Step:    "0.1/L",
	Options: []Option{decayOption},
	PrepareClocks: func(s *Setup) (func(Node) ClockMachine, error) {
		c := s.Clocks(s.Dim)
		step := s.Step(func() float64 { return 0.1 / s.LLocal })
		decay := s.decay()
		return func(n Node) ClockMachine {
			return &a2cid2{
				node: n, step: step, decay: decay, relaxation: 1 / math.Sqrt(c.Chi1*c.Chi2), gain: math.Sqrt(c.Chi1 / c.Chi2),
				x: s.Vector(), bigX: s.Vector(), g: s.Vector(),
			}
		}, nil
	},
}
