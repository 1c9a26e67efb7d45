package topology

import (
	"github.com/gossiplab/gossiplab/internal/numeric/stream"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

// maxEdges bounds a round, whose links are counted in an int32 and take 28 bytes each.
const maxEdges = 50_000_000

// A shape is one kind of graph with its size and options resolved.
type shape struct {
	// draw adds the edges, with no self-loop and no repeat, to a workspace that has just been reset.
	draw func(ws *workspace, round int64) error

	meanEdges   float64 // the approximate number of edges in a draw
	random      bool    // draws differ with the workspace's random generator
	changing    bool    // draws differ with the round
	description string  // such as "a ring"
	denserHint  string  // how to get more edges, such as "raise radius="

	geometry *geometry // nil unless nodes have positions
}

// graphParams are the settings that every kind of graph takes.
type graphParams struct {
	nodes    int
	directed bool
	seed     uint64
}

// key identifies the random stream from which the graph is drawn.
func (g graphParams) key() stream.Key { return stream.New(g.seed, "graph") }

// pairs is the number of edges of the complete graph.
func (g graphParams) pairs() float64 {
	return float64(g.nodes-1) * g.edgesPerDegree()
}

// edgesPerDegree is the number of edges that raise each node's out-degree by one.
func (g graphParams) edgesPerDegree() float64 {
	if g.directed {
		return float64(g.nodes)
	}
	return float64(g.nodes) / 2
}

// drawInto makes the draw with the given number in ws, and returns its edges.
func (s *shape) drawInto(ws *workspace, key stream.Key, number int64) ([]graph.Edge, error) {
	if s.random {
		key = key.At(number)
	}
	ws.reset(key)
	err := s.draw(ws, number)
	return ws.edges, err
}

// A shapeFunc makes a shape from a SPEC, and fills in the defaults that depend on the number of nodes.
type shapeFunc func(s *spec.Spec, g graphParams) (*shape, error)

var graphs = spec.NewTable[shapeFunc]("graphs", "--graph", "graph").
	Add(spec.Kind{Name: "geometric", Doc: "random points in the unit square, linked within a radius", Options: []spec.Option{
		{Name: "radius", Doc: "by default 0.68·√(20/nodes)", Above: true},
	}}, geometric).
	Add(spec.Kind{Name: "erdos-renyi", Doc: "each pair is linked with probability p", Options: []spec.Option{
		{Name: "p", Doc: "by default 2·ln(nodes+1)/nodes, or 1 if that is less", Max: 1, Above: true},
	}}, erdosRenyi).
	Add(spec.Kind{Name: "ring", Doc: "a cycle through the nodes in order"}, ring).
	Add(spec.Kind{Name: "path", Doc: "the nodes in a line"}, path).
	Add(spec.Kind{Name: "star", Doc: "the first node is linked to every other"}, star).
	Add(spec.Kind{Name: "grid", Doc: "rows and columns", Options: []spec.Option{columnsOption}}, grid).
	Add(spec.Kind{Name: "torus", Doc: "a grid whose rows and columns close into rings", Options: []spec.Option{columnsOption}}, torus).
	Add(spec.Kind{Name: "complete", Doc: "every pair is linked"}, complete).
	Add(spec.Kind{Name: "regular", Doc: "a random graph whose nodes all have the same degree", Options: []spec.Option{
		{Name: "degree", Doc: "by default 4, or nodes−1 if that is less", Type: spec.Integer},
	}}, regular).
	Add(spec.Kind{Name: "small-world", Doc: "a ring lattice with some edges rewired at random (Watts–Strogatz)", Options: []spec.Option{
		{Name: "degree", Doc: "neighbours before rewiring; by default 4, or nodes−1 if that is less", Type: spec.Integer},
		{Name: "p", Doc: "the probability that an edge is rewired", Max: 1, Default: "0.1"},
	}}, smallWorld).
	Add(spec.Kind{Name: "exponential", Doc: "node i is linked to i+1, i+2, i+4 and so on, around a ring"}, exponential).
	Add(spec.Kind{Name: "barbell", Doc: "two complete halves, and one link between them"}, barbell)

// degreeOf resolves the degree option, which must be below the number of nodes.
func degreeOf(s *spec.Spec, g graphParams) (int, error) {
	degree := s.FloatOr("degree", float64(min(4, g.nodes-1)))
	if degree >= float64(g.nodes) {
		return 0, usage.Errorf("%s: degree must be below the number of nodes, %d, not %s", s.Name, g.nodes, s.Text("degree"))
	}
	return int(degree), nil
}
