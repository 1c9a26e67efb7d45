package algo

import "github.com/gossiplab/gossiplab/internal/numeric/vec"

// diging is gradient tracking, with two vectors in one round:
//
//	X⁺ = WX − ηS;  S⁺ = WS + G(X⁺) − G(X);  S⁰ = G(X⁰)
//
// G(X⁺) is taken when the next iteration needs it, so the k-th iterate costs k gradients.
type diging struct {
	Consensus
	gradients
	step       float64
	both, x, s []float64 // both is x, then s
}

func (m *diging) Begin(int) int {
	vec.AddScaled(m.s, 1, m.change(m.x))
	m.Start(m.both)
	return 1
}

func (m *diging) End() {
	mixed := m.Result()
	vec.AddScaled(mixed[:len(m.x)], -m.step, m.s)
	copy(m.both, mixed)
}

func (m *diging) Iterate() []float64 { return m.x }

func (m *diging) State(s State) {
	s.Vectors(m.both, m.last)
	m.ConsensusState(s)
}

// trackingStep is a step for gradient tracking. On a static graph the stable ones are those
// below (1 + λmin)²/2L. A graph that changes can also pump disagreement up between the
// rounds that remove it, so there the step follows the mixing rate as well. Where connected graphs
// follow one another, the worst of them may say far too little, and a pilot starts from it.
func trackingStep(s *Setup) float64 {
	least, second := s.Spectrum()
	least = min(least, 0)
	step := 0.4 * (1 + least) * (1 + least)
	if !s.Static {
		if step = min(step, 2*s.rate()); step < 0.15 && second < 1-1e-9 {
			s.Pilot()
		}
	}
	return step / s.LLocal
}

var digingMethod = Method{
	Name:   "diging",
	Doc:    "gradient tracking (Nedić, Olshevsky and Shi 2017)",
	Proven: Changing | Asymmetric,
	Step:   "0.4(1 + λmin(W))²/L, and on a changing graph at most 2λ/τL, or from a pilot search where that is small",
	Prepare: func(s *Setup) (func(Node) Machine, error) {
		step := s.Step(func() float64 { return trackingStep(s) })
		return func(n Node) Machine {
			both := make([]float64, 2*s.Dim)
			return &diging{s.Consensus(n, len(both)), newGradients(s, n), step, both, both[:s.Dim], both[s.Dim:]}
		}, nil
	},
}
