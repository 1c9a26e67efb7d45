package topology

import (
	"fmt"
	"math"
	"math/bits"

	gonum "gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/graphs/gen"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

// fixed is a shape with no randomness. Small rings wrap onto themselves, so draw may repeat
// an edge or link a node to itself.
func fixed(g ground, words string, size float64, draw func(c *canvas)) (*shape, error) {
	return &shape{words: words, size: size, draw: func(c *canvas, _ int64) error {
		c.edges = graph.Resize(c.edges, int(size))[:0]
		draw(c)
		c.edges = graph.Simplify(c.edges, g.directed)
		return nil
	}}, nil
}

// pen lets gonum's generators draw on a canvas.
type pen struct {
	gonum.Builder // nil: they call only the methods below
	canvas        *canvas
}

func (pen) NodeWithID(id int64) (gonum.Node, bool) { return simple.Node(id), false }
func (pen) SetEdge(gonum.Edge)                     {}
func (p pen) NewEdge(from, to gonum.Node) gonum.Edge {
	p.canvas.link(int(from.ID()), int(to.ID()))
	return nil
}

func (g ground) from(first int64) gen.IDRange {
	return gen.IDRange{First: first, Last: int64(g.nodes - 1)}
}

func twoWayOnly(s *spec.Spec, instead string) (*shape, error) {
	return nil, usage.Errorf("--graph %s has no one-way form in which every node reaches every other: drop --directed, or use --graph %s", s.Name, instead)
}

func ring(_ *spec.Spec, g ground) (*shape, error) {
	return fixed(g, "a ring", float64(g.nodes), func(c *canvas) { gen.Cycle(pen{canvas: c}, g.from(0)) })
}

func path(s *spec.Spec, g ground) (*shape, error) {
	if g.directed {
		return twoWayOnly(s, "ring")
	}
	return fixed(g, "a path", float64(g.nodes-1), func(c *canvas) { gen.Path(pen{canvas: c}, g.from(0)) })
}

func star(s *spec.Spec, g ground) (*shape, error) {
	if g.directed {
		return twoWayOnly(s, "exponential")
	}
	return fixed(g, "a star", float64(g.nodes-1), func(c *canvas) { gen.Star(pen{canvas: c}, 0, g.from(1)) })
}

func complete(_ *spec.Spec, g ground) (*shape, error) {
	return fixed(g, "a complete graph", g.pairs(), func(c *canvas) {
		gen.Complete(pen{canvas: c}, g.from(0))
		if g.directed {
			for _, e := range c.edges {
				c.link(int(e.To), int(e.From))
			}
		}
	})
}

// gonum has no exponential graph, grid or torus.

func exponential(_ *spec.Spec, g ground) (*shape, error) {
	n := g.nodes
	return fixed(g, "an exponential graph", float64(n)*float64(bits.Len(uint(n-1))), func(c *canvas) {
		for i := range n {
			for hop := 1; hop < n; hop *= 2 {
				c.link(i, (i+hop)%n)
			}
		}
	})
}

var columnsOption = spec.Option{Name: "columns", Doc: "nodes in a row; by default near √nodes", Type: spec.Integer, Min: 1}

func grid(s *spec.Spec, g ground) (*shape, error) {
	if g.directed {
		return twoWayOnly(s, "torus")
	}
	return lattice(s, g, false)
}

func torus(s *spec.Spec, g ground) (*shape, error) { return lattice(s, g, true) }

// lattice lays the nodes out row by row, and links each to the next in its row and column.
func lattice(s *spec.Spec, g ground, wrap bool) (*shape, error) {
	n := g.nodes
	if s.FloatOr("columns", float64(squareColumns(n))) > float64(n) {
		return nil, usage.Errorf("%s: columns must be at most the number of nodes, %d, not %s", s.Name, n, s.Text("columns"))
	}
	columns := s.Int("columns")
	words := fmt.Sprintf("a %s of %d × %d", s.Name, (n+columns-1)/columns, columns)
	if n%columns != 0 {
		words += fmt.Sprintf(" with %d in its last row", n%columns)
	}
	return fixed(g, words, 2*float64(n), func(c *canvas) {
		for i := range n {
			column := i % columns
			if column+1 < columns && i+1 < n {
				c.link(i, i+1)
			} else if wrap {
				c.link(i, i-column)
			}
			if i+columns < n {
				c.link(i, i+columns)
			} else if wrap {
				c.link(i, column)
			}
		}
	})
}

// squareColumns prefers full rows, unless they would make a strip, as for a prime.
func squareColumns(nodes int) int {
	least := int(math.Ceil(math.Sqrt(float64(nodes))))
	for columns := least; columns*columns <= 4*nodes; columns++ {
		if nodes%columns == 0 {
			return columns
		}
	}
	return least
}
