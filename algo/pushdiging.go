package algo

import (
	"math"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

// pushDIGing is gradient tracking over push-sum, with C_ij = 1/(outdeg_j + 1):
//
//	U⁺ = C(U − ηS);  v⁺ = Cv;  X⁺ = U⁺/v⁺;  S⁺ = CS + G(X⁺) − G(X)
//
// As in DIGing, G(X⁺) is taken when the next iteration needs it.
type pushDIGing struct {
	Consensus
	gradients
	step      float64
	all, u, s []float64 // all is u, s and v
	x         []float64
}

func (m *pushDIGing) Begin(int) int {
	vec.AddScaled(m.s, 1, m.change(m.x))
	vec.AddScaled(m.u, -m.step, m.s)
	m.Start(m.all)
	return 1
}

func (m *pushDIGing) End() {
	copy(m.all, m.Result())
	vec.Scale(m.x, 1/m.all[len(m.all)-1], m.u)
}

func (m *pushDIGing) Iterate() []float64 { return m.x }

func (m *pushDIGing) State(s State) {
	s.Vectors(m.all, m.x, m.last)
	m.ConsensusState(s)
}

// pushStep is a safe step for gradient tracking with column-stochastic weights. One-way links
// give those complex eigenvalues, which bear less step: on a directed ring the limit is
// 1.4λ^1.5/L.
func pushStep(s *Setup) float64 {
	step := 2 * s.rate()
	if s.Directed {
		step = 0.7 * math.Pow(s.rate(), 1.5)
	}
	return min(0.25, step) / s.LLocal
}

var pushDIGingMethod = Method{
	Name:   "push-diging",
	Doc:    "gradient tracking over one-way links (Nedić, Olshevsky and Shi 2017)",
	Proven: Changing | Directed,
	Needs:  ColumnWeights,
	Step:   "from a pilot search",
	Prepare: func(s *Setup) (func(Node) Machine, error) {
		s.Pilot()
		step := s.Step(func() float64 { return pushStep(s) })
		return func(n Node) Machine {
			d, all := s.Dim, make([]float64, 2*s.Dim+1)
			all[2*d] = 1
			return &pushDIGing{s.Consensus(n, len(all)), newGradients(s, n), step, all, all[:d], all[d : 2*d], s.Vector()}
		}, nil
	},
}
