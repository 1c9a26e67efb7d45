package topology

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

// With one-way links, each node's range differs from the radius by up to this fraction. If it were
// much larger, a large network would have nodes that reach nobody.
const rangeSpread = 0.25

// A geometry links each node to those within its range. gonum has no geometric graph.
type geometry struct {
	graphParams
	radius float64
}

// A point is a node in the unit square.
type point struct {
	x, y, radius float64
	node         int
}

// A pointGrid is the points of one draw, and the same points sorted into square cells.
type pointGrid struct {
	points, sorted []point
	start          []int32 // by cell
}

func geometric(s *spec.Spec, g graphParams) (*shape, error) {
	r := s.FloatOr("radius", 0.68*math.Sqrt(20/float64(g.nodes)))
	geo := &geometry{g, r}
	near := 1.0 // the probability that two points are within r
	if r < 1 {
		near = r * r * (math.Pi - 8*r/3 + r*r/2)
	}
	return &shape{
		description: fmt.Sprintf("a random geometric graph of radius %.4g", r), denserHint: "raise radius=",
		meanEdges: near * g.pairs(), random: geo.rangeOf(-1) < math.Sqrt2, geometry: geo,
		draw: func(ws *workspace, _ int64) error {
			geo.scatter(&ws.grid, ws.rand)
			geo.addEdges(ws)
			return nil
		},
	}, nil
}

// rangeOf is a node's range, given its uniform draw u from −1 to 1.
func (g *geometry) rangeOf(u float64) float64 {
	if g.directed {
		return g.radius * (1 + rangeSpread*u)
	}
	return g.radius
}

func (g *geometry) scatter(p *pointGrid, r *rand.Rand) {
	p.points = graph.Resize(p.points, g.nodes)
	for i := range p.points {
		p.points[i] = point{r.Float64(), r.Float64(), g.rangeOf(2*r.Float64() - 1), i}
	}
}

// sort puts the points into side × side cells, row by row.
func (p *pointGrid) sort(side int) {
	cell := func(q point) int { return cellOf(q.y, side)*side + cellOf(q.x, side) }
	p.start, p.sorted = graph.Resize(p.start, side*side+2), graph.Resize(p.sorted, len(p.points))
	clear(p.start)
	for _, q := range p.points {
		p.start[cell(q)+2]++
	}
	for i := 1; i < len(p.start); i++ {
		p.start[i] += p.start[i-1]
	}
	for _, q := range p.points {
		next := &p.start[cell(q)+1]
		p.sorted[*next] = q
		*next++
	}
}

func cellOf(x float64, side int) int { return min(int(x*float64(side)), side-1) }

// addEdges links the workspace's points. Cells are wider than any range, so a node's peers are in its
// own cell and the eight around it.
func (g *geometry) addEdges(ws *workspace) {
	side := max(1, int(min(0.999999/g.rangeOf(1), math.Sqrt(float64(g.nodes)))))
	p := &ws.grid
	p.sort(side)
	for k, a := range p.sorted {
		column, row := cellOf(a.x, side), cellOf(a.y, side)
		for y := max(row-1, 0); y <= min(row+1, side-1); y++ {
			lo, hi := int(p.start[y*side+max(column-1, 0)]), int(p.start[y*side+min(column+2, side)])
			if !g.directed {
				lo = min(max(lo, k+1), hi)
			}
			// Every candidate is written, and count advances only if it is in range. This avoids a branch
			// that the processor cannot predict.
			count := len(ws.edges)
			ws.edges = slices.Grow(ws.edges, hi-lo)
			edges := ws.edges[:count+hi-lo]
			for _, b := range p.sorted[lo:hi] {
				dx, dy := a.x-b.x, a.y-b.y
				edges[count] = graph.Edge{From: int32(a.node), To: int32(b.node)}
				keep := 0
				if dx*dx+dy*dy <= a.radius*a.radius {
					keep = 1
				}
				if b.node != a.node {
					count += keep
				}
			}
			ws.edges = edges[:count]
		}
	}
}
