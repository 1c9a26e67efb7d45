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
func fixed(g graphParams, description string, size float64, draw func(ws *workspace)) (*shape, error) {
	return &shape{description: description, meanEdges: size, draw: func(ws *workspace, _ int64) error {
		ws.edges = graph.Resize(ws.edges, int(size))[:0]
		draw(ws)
		ws.edges = graph.Simplify(ws.edges, g.directed)
		return nil
	}}, nil
}

// gonumBuilder lets gonum's generators add edges to a workspace.
type gonumBuilder struct {
	gonum.Builder // nil, since the generators call only the methods below
	workspace     *workspace
}

func (gonumBuilder) NodeWithID(id int64) (gonum.Node, bool) { return simple.Node(id), false }
func (gonumBuilder) SetEdge(gonum.Edge)                     {}
func (b gonumBuilder) NewEdge(from, to gonum.Node) gonum.Edge {
	b.workspace.addEdge(int(from.ID()), int(to.ID()))
	return nil
}

func (g graphParams) nodesFrom(first int64) gen.IDRange {
	return gen.IDRange{First: first, Last: int64(g.nodes - 1)}
}

func twoWayOnly(s *spec.Spec, instead string) (*shape, error) {
	return nil, usage.Errorf("--graph %s has no one-way form in which every node reaches every other: drop --directed, or use --graph %s", s.Name, instead)
}

func ring(_ *spec.Spec, g graphParams) (*shape, error) {
	return fixed(g, "a ring", float64(g.nodes), func(ws *workspace) { gen.Cycle(gonumBuilder{workspace: ws}, g.nodesFrom(0)) })
}

func path(s *spec.Spec, g graphParams) (*shape, error) {
	if g.directed {
		return twoWayOnly(s, "ring")
	}
	return fixed(g, "a path", float64(g.nodes-1), func(ws *workspace) { gen.Path(gonumBuilder{workspace: ws}, g.nodesFrom(0)) })
}

func star(s *spec.Spec, g graphParams) (*shape, error) {
	if g.directed {
		return twoWayOnly(s, "exponential")
	}
	return fixed(g, "a star", float64(g.nodes-1), func(ws *workspace) { gen.Star(gonumBuilder{workspace: ws}, 0, g.nodesFrom(1)) })
}

func complete(_ *spec.Spec, g graphParams) (*shape, error) {
	return fixed(g, "a complete graph", g.pairs(), func(ws *workspace) {
		gen.Complete(gonumBuilder{workspace: ws}, g.nodesFrom(0))
		if g.directed {
			for _, e := range ws.edges {
				ws.addEdge(int(e.To), int(e.From))
			}
		}
	})
}

// barbell joins the last node of the first half to the first node of the second, which has the odd node.
func barbell(s *spec.Spec, g graphParams) (*shape, error) {
	if g.directed {
		return twoWayOnly(s, "exponential")
	}
	half := g.nodes / 2
	pairs := func(n int) float64 { return float64(n) * float64(n-1) / 2 }
	size := pairs(half) + pairs(g.nodes-half) + float64(min(half, 1))
	return fixed(g, "a barbell", size, func(ws *workspace) {
		if half > 0 {
			gen.Complete(gonumBuilder{workspace: ws}, gen.IDRange{First: 0, Last: int64(half - 1)})
			ws.addEdge(half-1, half)
		}
		gen.Complete(gonumBuilder{workspace: ws}, g.nodesFrom(int64(half)))
	})
}

// gonum has no exponential graph, grid or torus.

func exponential(_ *spec.Spec, g graphParams) (*shape, error) {
	n := g.nodes
	return fixed(g, "an exponential graph", float64(n)*float64(bits.Len(uint(n-1))), func(ws *workspace) {
		for i := range n {
			for hop := 1; hop < n; hop *= 2 {
				ws.addEdge(i, (i+hop)%n)
			}
		}
	})
}

var columnsOption = spec.Option{Name: "columns", Doc: "nodes in a row; by default near √nodes", Type: spec.Integer, Min: 1}

func grid(s *spec.Spec, g graphParams) (*shape, error) {
	if g.directed {
		return twoWayOnly(s, "torus")
	}
	return lattice(s, g, false)
}

func torus(s *spec.Spec, g graphParams) (*shape, error) { return lattice(s, g, true) }

// lattice lays the nodes out row by row, and links each to the next in its row and column.
func lattice(s *spec.Spec, g graphParams, wrap bool) (*shape, error) {
	n := g.nodes
	if s.FloatOr("columns", float64(squareColumns(n))) > float64(n) {
		return nil, usage.Errorf("%s: columns must be at most the number of nodes, %d, not %s", s.Name, n, s.Text("columns"))
	}
	columns := s.Int("columns")
	description := fmt.Sprintf("a %s of %d × %d", s.Name, (n+columns-1)/columns, columns)
	if n%columns != 0 {
		description += fmt.Sprintf(" with %d in its last row", n%columns)
	}
	return fixed(g, description, 2*float64(n), func(ws *workspace) {
		for i := range n {
			column := i % columns
			if column+1 < columns && i+1 < n {
				ws.addEdge(i, i+1)
			} else if wrap {
				ws.addEdge(i, i-column)
			}
			if i+columns < n {
				ws.addEdge(i, i+columns)
			} else if wrap {
				ws.addEdge(i, column)
			}
		}
	})
}

// squareColumns is the least divisor of nodes from √nodes to 2√nodes, so that rows are full, or else ⌈√nodes⌉.
func squareColumns(nodes int) int {
	least := int(math.Ceil(math.Sqrt(float64(nodes))))
	for columns := least; columns*columns <= 4*nodes; columns++ {
		if nodes%columns == 0 {
			return columns
		}
	}
	return least
}
