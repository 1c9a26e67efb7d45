package algo

import "github.com/gossiplab/gossiplab/internal/numeric/vec"

// gradients gives the difference of successive gradients, on which the exact methods rest.
type gradients struct {
	gradient    func(dst, x []float64)
	last, spare []float64
}

func newGradients(s *Setup, n Node) gradients { return gradients{n.Gradient, s.Vector(), s.Vector()} }

// change returns G(x) less the gradient of the call before, which at first is zero. The
// slice is valid until the next call.
func (g *gradients) change(x []float64) []float64 {
	g.gradient(g.spare, x)
	vec.Combine(g.last, 1, g.spare, -1, g.last)
	g.last, g.spare = g.spare, g.last
	return g.spare
}
