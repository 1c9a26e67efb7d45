// This program registers a problem that is no linear model: the point that is nearest to the
// nodes' places, by a distance that is smoothed at zero.
package main

import (
	"math"

	"github.com/gossiplab/gossiplab/cli"
	"github.com/gossiplab/gossiplab/problem"
)

func main() {
	problem.RegisterFamily(problem.Family{
		Name: "meeting", Doc: "a meeting point for nodes that stand on a circle about (3, 4)",
		Options: map[string]float64{"radius": 1},
		Make: func(nodes int, _ uint64, options map[string]float64) ([]problem.Function, error) {
			functions := make([]problem.Function, nodes)
			for i := range functions {
				sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(nodes))
				a, b := 3+options["radius"]*cos, 4+options["radius"]*sin
				value := func(x []float64) float64 { return math.Hypot(1, math.Hypot(x[0]-a, x[1]-b)) }
				functions[i] = problem.Function{
					Dim: 2, Smoothness: 1, Value: value,
					Gradient: func(dst, x []float64) { dst[0], dst[1] = (x[0]-a)/value(x), (x[1]-b)/value(x) },
				}
			}
			return functions, nil
		},
	})
	cli.Main()
}
