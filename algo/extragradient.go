package algo

import "github.com/gossiplab/gossiplab/internal/numeric/vec"

// extragradient is Korpelevich's method with a consensus after each of its two steps:
//
//	Z½ = Consensus(Z − ηF(Z), T);   Z⁺ = Consensus(Z − ηF(Z½), T)
type extragradient struct {
	Consensus
	node   Node
	step   float64
	rounds int // T
	done   int // rounds of this iteration
	z, v   []float64
}

func (m *extragradient) Begin(int) int {
	m.done = 0
	m.stepAlong(m.z)
	return 2 * m.rounds
}

// stepAlong starts the consensus on Z − ηF(at).
func (m *extragradient) stepAlong(at []float64) {
	m.node.Gradient(m.v, at)
	vec.Combine(m.v, 1, m.z, -m.step, m.v)
	StartStep(m.Consensus, m.v, m.step)
}

// Receive takes the second gradient, so that its time has passed before the next message leaves.
func (m *extragradient) Receive(in *Inbox) {
	m.Consensus.Receive(in)
	m.done++
	if m.done == m.rounds {
		m.stepAlong(m.Result())
	}
}

func (m *extragradient) End() { copy(m.z, m.Result()) }

func (m *extragradient) Iterate() []float64 { return m.z }

func (m *extragradient) State(s State) {
	s.Ints(&m.done)
	s.Vectors(m.z)
	m.ConsensusState(s)
}

var extragradientMethod = Method{
	Name:      "extragradient",
	Doc:       "for saddle points and monotone operators: two gradients an iteration, each followed by a consensus",
	Proven:    Changing,
	Saddle:    true,
	Step:      "1/(3L)",
	Consensus: "gossip",
	Warm:      true,
	Inexact:   true,
	Options:   []Option{{Name: "rounds", Doc: "rounds in each of the two consensuses, T; by default 5, or more where warm needs them", Min: 1, Max: maxRounds, Whole: true}},
	Prepare: func(s *Setup) (func(Node) Machine, error) {
		step, rounds := s.Step(func() float64 { return 1 / (3 * s.LLocal) }), int(s.OptionOr("rounds", func() float64 {
			if s.Mixer == "warm" {
				return warmRounds(s, 0.5)
			}
			return 5
		}))
		return func(n Node) Machine {
			return &extragradient{Consensus: s.Consensus(n, s.Dim), node: n, step: step, rounds: rounds, z: s.Vector(), v: s.Vector()}
		}, nil
	},
}
