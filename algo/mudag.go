package algo

import (
	"math"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

// mudag is Mudag, from Y⁻ = X and G(Y⁻) = 0:
//
//	X⁺ = Mix(Y + X − Y⁻ − (G(Y) − G(Y⁻))/L_g, T);  Y⁺ = X⁺ + m(X⁺ − X)
type mudag struct {
	Consensus
	gradients
	step, momentum float64
	rounds         int
	x, y, before   []float64 // before is Y⁻
}

func (m *mudag) Begin(int) int {
	v := m.before
	vec.Combine(v, 1, m.y, -1, m.before)
	vec.AddScaled(v, -m.step, m.change(m.y))
	vec.AddScaled(v, 1, m.x)
	m.Start(v)
	return m.rounds
}

func (m *mudag) End() {
	next := m.Result()
	copy(m.before, m.y)
	extrapolate(m.y, next, m.x, m.momentum)
	copy(m.x, next)
}

// extrapolate sets dst to x + momentum·(x − before), which is exactly x where they agree.
func extrapolate(dst, x, before []float64, momentum float64) {
	vec.Combine(dst, 1, x, -1, before)
	vec.Combine(dst, 1, x, momentum, dst)
}

func (m *mudag) Iterate() []float64 { return m.x }

func (m *mudag) State(s State) {
	s.Vectors(m.x, m.y, m.before, m.last)
	m.ConsensusState(s)
}

// mudagRounds is the paper's 5, or more where 5 would leave too much disagreement for the
// momentum to be stable: an iteration can multiply it by 7, and by more where a node's L_i
// is far above the mean.
func mudagRounds(s *Setup) float64 {
	left := 1 / (7 * max(1, s.LLocal/s.LGlobal-1))
	if s.Mixer != "fastmix" {
		return max(5, s.roundsFor(left))
	}
	// T rounds of FastMix leave at most (1 + T(1 + ρ))ρ^T, where ρ = √γ.
	rho, rounds := math.Sqrt(fastMixMomentum(s.Sigma())), 5.0
	for (1+rounds*(1+rho))*math.Pow(rho, rounds) > left && rounds < maxRounds {
		rounds += 1 + math.Floor(rounds/64)
	}
	return rounds
}

var mudagMethod = Method{
	Name:      "mudag",
	Doc:       "multi-consensus accelerated gradient tracking (Ye, Luo, Zhou and Zhang 2020)",
	Proven:    Static,
	Consensus: "auto",
	Options: []Option{{
		Name: "rounds", Doc: "rounds per iteration; by default 5, or more on a network that mixes slowly",
		Min: 1, Max: maxRounds, Whole: true,
	}},
	Prepare: func(s *Setup) (func(Node) Machine, error) {
		warnOfCompression(s)
		if s.MuGlobal == 0 {
			return nil, s.notStronglyConvex()
		}
		rounds := int(s.OptionOr("rounds", func() float64 { return min(mudagRounds(s), maxRounds) }))
		return func(n Node) Machine {
			return &mudag{
				Consensus: s.Consensus(n, s.Dim), gradients: newGradients(s, n),
				step: 1 / s.LGlobal, momentum: nesterov(s.MuGlobal, s.LGlobal), rounds: rounds,
				x: s.Vector(), y: s.Vector(), before: s.Vector(),
			}
		}, nil
	},
}
