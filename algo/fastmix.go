package algo

import (
	"errors"
	"math"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

// fastMix is gossip with momentum, Z⁺ = (1+γ)WZ − γZ⁻ from Z⁻ = Z (Liu and Morse 2011). It
// needs about √χ rounds where gossip needs χ, but only on a static graph.
type fastMix struct {
	gossip
	gamma         float64
	before, mixed []float64
}

// fastMixMomentum is γ for σ = ‖W − 11ᵀ/n‖₂.
func fastMixMomentum(sigma float64) float64 {
	root := math.Sqrt(1 - sigma*sigma)
	return (1 - root) / (1 + root)
}

func newFastMix(n Node, width int, gamma float64) *fastMix {
	return &fastMix{makeGossip(n, width), gamma, make([]float64, width), make([]float64, width)}
}

func (f *fastMix) Start(v []float64) {
	f.gossip.Start(v)
	copy(f.before, f.z)
}

func (f *fastMix) Receive(in *Inbox) {
	vec.Mix(f.mixed, in.Self, f.z, in.Weights, in.Data)
	f.advance(1 + f.gamma)
}

// advance takes the step Z⁺ = ω·mixed + (1−ω)Z⁻.
func (f *fastMix) advance(omega float64) {
	vec.Combine(f.before, omega, f.mixed, 1-omega, f.before)
	f.before, f.z = f.z, f.before
}

func (f *fastMix) ConsensusState(s State) { s.Vectors(f.input, f.z, f.before) }

var fastMixer = Mixer{
	Name: "fastmix", Doc: "gossip with momentum, for several rounds on a static graph", proven: true, serves: (*Method).multiRound,
	Prepare: func(s *Setup) (func(Node, int) Consensus, error) {
		if !s.Static || s.Directed || s.Asymmetric {
			return nil, errors.New("consensus=fastmix needs a static undirected graph with symmetric weights: use --dynamics static, or another consensus=")
		}
		gamma := fastMixMomentum(s.Sigma())
		return func(n Node, width int) Consensus { return newFastMix(n, width, gamma) }, nil
	},
}

var autoMixer = Mixer{
	Name: "auto", Doc: "fastmix where it can run, else gossip", proven: true, serves: (*Method).multiRound,
	Prepare: func(s *Setup) (func(Node, int) Consensus, error) {
		chosen := gossipMixer
		if s.Static && !s.Directed && !s.Asymmetric {
			chosen = fastMixer
		}
		s.Mixer = chosen.Name
		return chosen.Prepare(s)
	},
}

// chebyshev is the best polynomial of its degree for a spectrum of Λ = I − W that lies
// between λ₂ and λmax. With P = I − c₃Λ it computes V_j/a_j of the recurrence
// V_{j+1} = 2c₂PV_j − V_{j−1}, a_{j+1} = 2c₂a_j − a_{j−1}, in the scaled form that also
// holds at λ₂ = λmax, where c₂ is infinite.
type chebyshev struct {
	*fastMix
	rho, c3 float64 // rho is 1/c₂
	omega   float64 // 2c₂a_{j−1}/a_j, and 0 before the first round
}

func newChebyshev(n Node, width int, lambda2, lambdaMax float64) *chebyshev {
	return &chebyshev{
		fastMix: newFastMix(n, width, 0),
		rho:     (lambdaMax - lambda2) / (lambdaMax + lambda2),
		c3:      2 / (lambdaMax + lambda2),
	}
}

func (c *chebyshev) Start(v []float64) {
	c.fastMix.Start(v)
	c.omega = 0
}

func (c *chebyshev) Receive(in *Inbox) {
	vec.Mix(c.mixed, in.Self, c.z, in.Weights, in.Data)
	vec.Combine(c.mixed, c.c3, c.mixed, 1-c.c3, c.z)
	if c.omega == 0 {
		c.omega = 2
		c.advance(1)
		return
	}
	c.omega = 1 / (1 - c.rho*c.rho*c.omega/4)
	c.advance(c.omega)
}

func (c *chebyshev) ConsensusState(s State) {
	c.fastMix.ConsensusState(s)
	s.Floats(&c.omega)
}
