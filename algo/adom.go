package algo

import (
	"fmt"
	"math"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

// adom is ADOM+, with Λ = I − (the product of one iteration's mixing matrices):
//
//	Xg = τ₁X + (1−τ₁)Xf;  Yg = σ₁Y + (1−σ₁)Yf;  Zg = σ₁Z + (1−σ₁)Zf
//	g = G(Xg) − νXg;  H = Yg + Zg;  p = 1 + ην;  B = (X + ηνXg − ηg)/p
//	Y⁺ = (Y + ϑ(βg − H/ν − B))/(1 + ϑβ + ϑη/p);  X⁺ = B + (η/p)Y⁺
//	Xf⁺ = Xg + τ₂(X⁺ − X);  Yf⁺ = Yg + σ₂(Y⁺ − Y)
//	U = (γ/ν)H + M;  Z⁺ = Z + γδ(Zg − Z) − ΛU;  M⁺ = U − ΛU;  Zf⁺ = Zg − ΛH/2
type adom struct {
	Consensus
	*adomConstants
	node                   Node
	x, xf, y, yf, z, zf, m []float64
	both, u, h             []float64 // both is u, then h
	g, b                   []float64
}

type adomConstants struct {
	tau1, tau2, sigma1, sigma2, eta, nu, beta, delta, theta, gamma float64
	rounds                                                         int
}

// Xg, Yg and Zg are computed in the places of Xf, Yf and Zf.
func (m *adom) Begin(int) int {
	vec.Combine(m.xf, m.tau1, m.x, 1-m.tau1, m.xf)
	vec.Combine(m.yf, m.sigma1, m.y, 1-m.sigma1, m.yf)
	vec.Combine(m.zf, m.sigma1, m.z, 1-m.sigma1, m.zf)
	m.node.Gradient(m.g, m.xf)
	vec.AddScaled(m.g, -m.nu, m.xf)
	vec.Combine(m.h, 1, m.yf, 1, m.zf)
	p := 1 + m.eta*m.nu
	vec.Combine(m.b, 1/p, m.x, m.eta*m.nu/p, m.xf)
	vec.AddScaled(m.b, -m.eta/p, m.g)

	vec.AddScaled(m.xf, -m.tau2, m.x)
	vec.AddScaled(m.yf, -m.sigma2, m.y)
	vec.Combine(m.g, m.beta, m.g, -1/m.nu, m.h)
	vec.AddScaled(m.g, -1, m.b)
	shrink := 1 / (1 + m.theta*m.beta + m.theta*m.eta/p)
	vec.Combine(m.y, shrink, m.y, shrink*m.theta, m.g)
	vec.Combine(m.x, 1, m.b, m.eta/p, m.y)
	vec.AddScaled(m.xf, m.tau2, m.x)
	vec.AddScaled(m.yf, m.sigma2, m.y)

	vec.Combine(m.u, m.gamma/m.nu, m.h, 1, m.m)
	m.Start(m.both)
	return m.rounds
}

func (m *adom) End() {
	mixed := m.Result()
	copy(m.m, mixed)
	vec.Combine(m.both, 1, m.both, -1, mixed) // now ΛU and ΛH
	vec.Combine(m.z, 1-m.gamma*m.delta, m.z, m.gamma*m.delta, m.zf)
	vec.AddScaled(m.z, -1, m.u)
	vec.AddScaled(m.zf, -0.5, m.h)
}

func (m *adom) Iterate() []float64 { return m.x }

func (m *adom) State(s State) {
	s.Vectors(m.x, m.xf, m.y, m.yf, m.z, m.zf, m.m, m.both)
	m.ConsensusState(s)
}

var adomMethod = Method{
	Name:   "adom+",
	Doc:    "optimal method for changing graphs (Kovalev, Gasanov, Richtárik and Gasnikov 2021)",
	Proven: Changing,
	Options: []Option{
		{Name: "rounds", Doc: "rounds per iteration; by default the fewest that give χ ≤ 2", Min: 1, Max: maxRounds, Whole: true},
		{Name: "chi", Doc: "χ = 1/(1 − σ²) for those rounds together; by default from the network", Min: 1},
	},
	Prepare: func(s *Setup) (func(Node) Machine, error) {
		warnOfCompression(s)
		if s.MuLocal == 0 {
			return nil, s.notStronglyConvex()
		}
		rounds := int(s.OptionOr("rounds", func() float64 { return min(s.roundsFor(math.Sqrt(0.5)), maxRounds) }))
		chi := s.OptionOr("chi", func() float64 {
			tau, lambda := s.Mixing()
			sigma := min(math.Pow(s.Sigma(), float64(rounds)), math.Pow(1-lambda, float64(rounds/tau)))
			return 1 / (1 - sigma*sigma)
		})
		if chi > 1e9 {
			tau, _ := s.Mixing()
			return nil, fmt.Errorf("rounds=%d does not always connect this network, so χ is infinite: give rounds=%d or more", rounds, tau)
		}
		l, mu := s.LLocal, s.MuLocal
		c := &adomConstants{tau2: math.Sqrt(mu / l), nu: mu / 2, beta: 1 / (2 * l), delta: 1 / (17 * l), rounds: rounds}
		c.tau1, c.eta = 1/(1/c.tau2+0.5), 1/(l*c.tau2)
		c.sigma2 = c.tau2 / (16 * chi)
		c.sigma1, c.theta, c.gamma = 1/(1/c.sigma2+0.5), c.nu/(4*c.sigma2), c.nu/(14*c.sigma2*chi*chi)
		return func(n Node) Machine {
			both := make([]float64, 2*s.Dim)
			return &adom{
				Consensus: s.Consensus(n, len(both)), adomConstants: c, node: n,
				x: s.Vector(), xf: s.Vector(), y: s.Vector(), yf: s.Vector(), z: s.Vector(), zf: s.Vector(), m: s.Vector(),
				both: both, u: both[:s.Dim], h: both[s.Dim:], g: s.Vector(), b: s.Vector(),
			}
		}, nil
	},
}
