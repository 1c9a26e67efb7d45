// Ownmethod is sim with one more method. docs/extending.md walks through it.
package main

import (
	"gonum.org/v1/gonum/floats"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/cli"
)

// nearDGD takes a gradient step and then mixes for a few rounds: X⁺ = Mix(X − ηG(X), T).
type nearDGD struct {
	algo.Consensus // gives Send and Receive
	node           algo.Node
	step           float64
	rounds         int
	x, v           []float64
}

func (m *nearDGD) Begin(int) int {
	m.node.Gradient(m.v, m.x)
	floats.AddScaledTo(m.v, m.x, -m.step, m.v)
	m.Start(m.v)
	return m.rounds
}

func (m *nearDGD) End()               { copy(m.x, m.Result()) }
func (m *nearDGD) Iterate() []float64 { return m.x }

func (m *nearDGD) State(s algo.State) {
	s.Vectors(m.x)
	m.ConsensusState(s)
}

func init() {
	algo.Register(algo.Method{
		Name: "near-dgd", Doc: "a gradient step, then several rounds of mixing",
		Step: "1/L", Consensus: "gossip",
		Options: []algo.Option{{Name: "rounds", Doc: "rounds per iteration", Default: "5", Min: 1, Whole: true}},
		Prepare: func(s *algo.Setup) (func(algo.Node) algo.Machine, error) {
			step, rounds := s.Step(func() float64 { return 1 / s.LLocal }), int(s.Option("rounds"))
			return func(n algo.Node) algo.Machine {
				return &nearDGD{s.Consensus(n, s.Dim), n, step, rounds, s.Vector(), s.Vector()}
			}, nil
		},
	})
}

func main() { cli.Main() }
