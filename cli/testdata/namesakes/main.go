// This program registers a method, an objective and a graph under names that are built in.
package main

import (
	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/cli"
	"github.com/gossiplab/gossiplab/network"
	"github.com/gossiplab/gossiplab/problem"
)

type idle struct {
	algo.Consensus
	x []float64
}

func (idle) Begin(int) int        { return 0 }
func (idle) End()                 {}
func (m idle) Iterate() []float64 { return m.x }
func (idle) State(algo.State)     {}

func main() {
	algo.Register(algo.Method{Name: "extra", Prepare: func(s *algo.Setup) (func(algo.Node) algo.Machine, error) {
		return func(algo.Node) algo.Machine { return idle{x: s.Vector()} }, nil
	}})
	problem.Register(problem.Loss{Name: "logistic", MinCurvature: 1, MaxCurvature: 1, Eval: func(z, _ float64) (float64, float64, float64) {
		return 7 + z*z/2, z, 1
	}})
	network.Register(network.Topology{Name: "ring", Edges: func(d network.Draw, link func(from, to int)) {
		for i := range d.Nodes {
			link(0, i)
		}
	}})
	cli.Main()
}
