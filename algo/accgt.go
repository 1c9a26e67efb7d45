package algo

import (
	"math"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

// accGT is accelerated gradient tracking, with t = √(μη)/2, r = μη/t and three vectors in
// one round:
//
//	Y = tZ + (1−t)X;  S = WS + G(Y) − G(Y⁻)
//	Z⁺ = (W(rY + Z) − (η/t)S)/(1 + r);  X⁺ = tZ⁺ + (1−t)WX
//
// It starts from S = 0 and G(Y⁻) = 0, which makes the first S equal to G(Y). With μ = 0, t
// starts at 1 and follows Nesterov's (1 − t⁺)/t⁺² = 1/t².
type accGT struct {
	Consensus
	gradients
	step, t, r   float64
	all, s, z, x []float64 // all is s, z and x
	y, rise      []float64 // the latter is G(Y) − G(Y⁻)
}

func (m *accGT) Begin(int) int {
	vec.Combine(m.y, m.t, m.z, 1-m.t, m.x)
	copy(m.rise, m.change(m.y))
	vec.AddScaled(m.z, m.r, m.y)
	m.Start(m.all)
	return 1
}

func (m *accGT) End() {
	copy(m.all, m.Result())
	vec.AddScaled(m.s, 1, m.rise)
	vec.Combine(m.z, 1/(1+m.r), m.z, -m.step/m.t/(1+m.r), m.s)
	vec.Combine(m.x, m.t, m.z, 1-m.t, m.x)
	if m.r == 0 {
		m.t *= (math.Sqrt(m.t*m.t+4) - m.t) / 2
	}
}

func (m *accGT) Iterate() []float64 { return m.x }

func (m *accGT) State(s State) {
	s.Vectors(m.all, m.rise, m.last)
	if m.r == 0 {
		s.Floats(&m.t)
	}
	m.ConsensusState(s)
}

var accGTMethod = Method{
	Name:   "acc-gt",
	Doc:    "accelerated gradient tracking (Li and Lin 2021)",
	Proven: Changing | Asymmetric,
	Step:   "half of DIGing's, and less on a network that mixes slowly",
	Prepare: func(s *Setup) (func(Node) Machine, error) {
		step := s.Step(func() float64 { return min(trackingStep(s)/2, s.rate()/s.LLocal) })
		t := math.Sqrt(s.MuLocal*step) / 2
		if s.MuLocal == 0 {
			t = 1
		}
		return func(n Node) Machine {
			d, all := s.Dim, make([]float64, 3*s.Dim)
			return &accGT{
				Consensus: s.Consensus(n, len(all)), gradients: newGradients(s, n),
				step: step, t: t, r: s.MuLocal * step / t,
				all: all, s: all[:d], z: all[d : 2*d], x: all[2*d:], y: s.Vector(), rise: s.Vector(),
			}
		}, nil
	},
}
