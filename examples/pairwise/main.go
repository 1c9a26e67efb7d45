// Pairwise is sim with one more consensus and a method with a line search. Together they use most
// of what a node offers: its random stream, its function's value, and sending to some neighbours only.
package main

import (
	"gonum.org/v1/gonum/floats"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/cli"
)

// In each round of pairwise gossip a node sends to one neighbour at random. Two that chose each
// other take their mean.
type pairwise struct {
	node     algo.Node
	input, z []float64
	chosen   int // a place among the round's peers
}

func (c *pairwise) Start(v []float64) {
	copy(c.input, v)
	copy(c.z, v)
}

func (c *pairwise) Send(out *algo.Outbox) {
	if len(out.Peers) > 0 {
		c.chosen = c.node.Rand.IntN(len(out.Peers))
		out.Each[c.chosen] = c.z
	}
}

func (c *pairwise) Receive(in *algo.Inbox) {
	if l := c.chosen; l < len(in.Data) && in.Data[l] != nil && !in.Seen[l] {
		floats.Add(c.z, in.Data[l])
		floats.Scale(0.5, c.z)
	}
}

func (c *pairwise) Result() []float64 {
	c.node.Mixed(c.input, c.z)
	return c.z
}

func (c *pairwise) ConsensusState(s algo.State) {
	s.Ints(&c.chosen)
	s.Vectors(c.input, c.z)
}

// searchDGD halves its step until the node's own function falls as Armijo's rule asks, takes that
// step, and mixes.
type searchDGD struct {
	algo.Consensus
	node    algo.Node
	step    float64
	x, g, v []float64
}

func (m *searchDGD) Begin(int) int {
	m.node.Gradient(m.g, m.x)
	here, slope := m.node.Value(m.x), floats.Dot(m.g, m.g)
	for m.node.Value(floats.AddScaledTo(m.v, m.x, -m.step, m.g)) > here-m.step*slope/2 {
		m.step /= 2
	}
	m.Start(m.v)
	return 10
}

func (m *searchDGD) End()               { copy(m.x, m.Result()) }
func (m *searchDGD) Iterate() []float64 { return m.x }

func (m *searchDGD) State(s algo.State) {
	s.Floats(&m.step)
	s.Vectors(m.x)
	m.ConsensusState(s)
}

func main() {
	algo.RegisterConsensus(algo.Mixer{
		Name: "pairwise", Doc: "two neighbours that choose each other take their mean", Needs: algo.OwnRule,
		Prepare: func(*algo.Setup) (func(algo.Node, int) algo.Consensus, error) {
			return func(n algo.Node, width int) algo.Consensus {
				return &pairwise{node: n, input: make([]float64, width), z: make([]float64, width)}
			}, nil
		},
	})
	algo.Register(algo.Method{
		Name: "search-dgd", Doc: "a gradient step found by backtracking, then 10 rounds of mixing", Consensus: "gossip",
		Prepare: func(s *algo.Setup) (func(algo.Node) algo.Machine, error) {
			return func(n algo.Node) algo.Machine {
				return &searchDGD{s.Consensus(n, s.Dim), n, 100, s.Vector(), s.Vector(), s.Vector()}
			}, nil
		},
	})
	cli.Main()
}
