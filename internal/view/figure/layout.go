package figure

import (
	"math"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/mds"
)

// Circle places n nodes clockwise from the top of the unit square.
func Circle(n int) []Point {
	nodes := make([]Point, n)
	for i := range nodes {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(n))
		nodes[i] = Point{(1 + sin) / 2, (1 + cos) / 2}
	}
	return nodes
}

// Layout places the nodes of a sparse connected graph so that distance on paper follows
// distance in hops, and those of any other on the Circle. gonum's own layouts either depend
// on map order or put a node's leaves all in one place.
func Layout(n int, edges [][2]int) []Point {
	nodes := Circle(n)
	if n < 4 || n > 150 || len(edges) >= 2*n {
		return nodes
	}
	hops := hopCounts(n, edges)
	if hops == nil {
		return nodes
	}
	var scaled mat.Dense
	if dimensions, _ := mds.TorgersonScaling(&scaled, nil, hops); dimensions < 2 {
		return nodes
	}
	for i, p := range nodes { // adding a little of the circle separates nodes that coincide
		nodes[i] = Point{scaled.At(i, 0) + p.X/10, scaled.At(i, 1) + p.Y/10}
	}
	// Stress majorization of Σ (‖p_i − p_j‖ − hops)² / hops², one node at a time.
	for range 40 {
		for i, p := range nodes {
			var x, y, weights float64
			for j, q := range nodes {
				if distance := math.Hypot(p.X-q.X, p.Y-q.Y); distance > 0 {
					d := hops.At(i, j)
					x += (q.X + d*(p.X-q.X)/distance) / (d * d)
					y += (q.Y + d*(p.Y-q.Y)/distance) / (d * d)
					weights += 1 / (d * d)
				}
			}
			nodes[i] = Point{x / weights, y / weights}
		}
	}
	return fitToUnitSquare(nodes)
}

// hopCounts returns nil for a graph that is not connected.
func hopCounts(n int, edges [][2]int) *mat.SymDense {
	g := simple.NewUndirectedMatrix(n, 0, 0, 0)
	for _, e := range edges {
		if e[0] != e[1] {
			g.SetEdge(simple.Edge{F: simple.Node(e[0]), T: simple.Node(e[1])})
		}
	}
	hops := mat.NewSymDense(n, nil)
	for i := range n {
		from := path.DijkstraFrom(simple.Node(i), g)
		for j := range i {
			if !finite(from.WeightTo(int64(j))) {
				return nil
			}
			hops.SetSym(i, j, from.WeightTo(int64(j)))
		}
	}
	return hops
}

// fitToUnitSquare centres the nodes in the unit square, keeping their shape.
func fitToUnitSquare(nodes []Point) []Point {
	x, y := emptyExtent(), emptyExtent()
	for _, p := range nodes {
		x.include(p.X)
		y.include(p.Y)
	}
	side := max(x.high-x.low, y.high-y.low)
	for i, p := range nodes {
		nodes[i] = Point{0.5 + (p.X-(x.low+x.high)/2)/side, 0.5 + (p.Y-(y.low+y.high)/2)/side}
	}
	return nodes
}
