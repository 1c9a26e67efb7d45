package algo

import (
	"errors"
	"math"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

// opapc is OPAPC on the Laplacian Λ = I − W, where Cheb(V) is V less its Chebyshev mix:
//
//	Xg = τX + (1−τ)Xf;  B = X − η(G(Xg) − μXg);  p = 1 + ημ
//	Y⁺ = Y + ϑ Cheb((B − ηY)/p);  X⁺ = (B − ηY⁺)/p;  Xf⁺ = Xg + (2τ/(2−τ))(X⁺ − X)
type opapc struct {
	Consensus
	node                Node
	mu, tau, eta, theta float64
	rounds              int
	x, xf, y, b, v      []float64
}

// Xg is computed in the place of Xf.
func (m *opapc) Begin(int) int {
	vec.Combine(m.xf, m.tau, m.x, 1-m.tau, m.xf)
	m.node.Gradient(m.b, m.xf)
	vec.AddScaled(m.b, -m.mu, m.xf)
	vec.Combine(m.b, 1, m.x, -m.eta, m.b)
	m.primal()
	m.Start(m.v)
	return m.rounds
}

// primal sets V = (B − ηY)/p.
func (m *opapc) primal() {
	p := 1 + m.eta*m.mu
	vec.Combine(m.v, 1/p, m.b, -m.eta/p, m.y)
}

func (m *opapc) End() {
	vec.AddScaled(m.v, -1, m.Result())
	vec.AddScaled(m.y, m.theta, m.v)
	m.primal()
	vec.Combine(m.x, 1, m.v, -1, m.x)
	vec.AddScaled(m.xf, 2*m.tau/(2-m.tau), m.x)
	copy(m.x, m.v)
}

func (m *opapc) Iterate() []float64 { return m.x }

func (m *opapc) State(s State) {
	s.Vectors(m.x, m.xf, m.y, m.b, m.v)
	m.ConsensusState(s)
}

var opapcMethod = Method{
	Name:      "opapc",
	Doc:       "optimal primal-dual method for static graphs (Kovalev, Salim and Richtárik 2020)",
	Proven:    Static,
	Consensus: "none",
	Prepare: func(s *Setup) (func(Node) Machine, error) {
		if s.MuLocal == 0 {
			return nil, s.notStronglyConvex()
		}
		if !s.Static {
			return nil, errors.New("its Chebyshev steps are made for one fixed graph: use --dynamics static and no --churn, or adom+")
		}
		least, second := s.Spectrum()
		lambda2, lambdaMax := 1-second, 1-least
		if s.Nodes == 1 {
			lambda2, lambdaMax = 1, 1
		}
		root := math.Sqrt(max(1, lambdaMax/lambda2))
		rounds := math.Floor(root + 1e-9) // χ = 4 is not to fall short by rounding
		q := math.Pow((root-1)/(root+1), rounds)
		tau := min(1, (1+q)/(2*math.Sqrt(s.LLocal/s.MuLocal)*(1-q)))
		eta := 1 / (4 * tau * s.LLocal)
		return func(n Node) Machine {
			return &opapc{
				Consensus: newChebyshev(n, s.Dim, lambda2, lambdaMax), node: n, rounds: int(rounds),
				mu: s.MuLocal, tau: tau, eta: eta, theta: (1 + q*q) / (eta * (1 + q) * (1 + q)),
				x: s.Vector(), xf: s.Vector(), y: s.Vector(), b: s.Vector(), v: s.Vector(),
			}
		}, nil
	},
}
