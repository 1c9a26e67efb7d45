package algo

import (
	"math"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

// apmc is APM-C, with L = L_l, s = √(μ_l/L) and ω = L(1−s)^k:
//
//	Y = X + m(X − X⁻);  Z = Y − G(Y)/L;  X⁺ = (ωZ + β Mix(Z, ⌈k·pace⌉))/(ω + β)
type apmc struct {
	Consensus
	node              Node
	l, mu, pace, beta float64
	omega             float64
	x, before, z      []float64
}

func (m *apmc) Begin(k int) int {
	y := m.before
	extrapolate(y, m.x, m.before, nesterov(m.mu, m.l))
	m.node.Gradient(m.z, y)
	vec.Combine(m.z, 1, y, -1/m.l, m.z)
	m.Start(m.z)
	m.omega = m.l * math.Pow(1-math.Sqrt(m.mu/m.l), float64(k))
	return int(vec.Ceil(float64(k) * m.pace))
}

func (m *apmc) End() {
	copy(m.before, m.x)
	own := m.omega / (m.omega + m.beta)
	vec.Combine(m.x, own, m.z, 1-own, m.Result())
}

func (m *apmc) Iterate() []float64 { return m.x }

func (m *apmc) State(s State) {
	s.Floats(&m.omega)
	s.Vectors(m.x, m.before, m.z)
	m.ConsensusState(s)
}

var apmcMethod = Method{
	Name:         "apm-c",
	Doc:          "accelerated penalty method, with ever more rounds (Li, Fang, Yin and Lin 2020)",
	Proven:       Static,
	Consensus:    "auto",
	UnevenRounds: true,
	Options: []Option{
		{Name: "pace", Doc: "iteration k takes ⌈k·pace⌉ rounds; by default √(μ_l/L_l)·√(τ/λ)", Max: 1e6, Above: true},
		{Name: "beta", Doc: "the penalty on disagreement, β", Default: "100", Above: true},
	},
	Prepare: func(s *Setup) (func(Node) Machine, error) {
		if s.MuLocal == 0 {
			return nil, s.notStronglyConvex()
		}
		pace := s.OptionOr("pace", func() float64 { return min(math.Sqrt(s.MuLocal/s.LLocal/s.rate()), 1e6) })
		beta := s.Option("beta")
		return func(n Node) Machine {
			return &apmc{
				Consensus: s.Consensus(n, s.Dim), node: n, l: s.LLocal, mu: s.MuLocal, pace: pace, beta: beta,
				x: s.Vector(), before: s.Vector(), z: s.Vector(),
			}
		}, nil
	},
}
