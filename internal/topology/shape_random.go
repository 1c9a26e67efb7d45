package topology

import (
	"fmt"
	"math"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// erdosRenyi jumps from one edge to the next by a geometric draw (Batagelj and Brandes). So
// does gonum's Gnp, but it allocates for every node of every draw.
func erdosRenyi(s *spec.Spec, g graphParams) (*shape, error) {
	n := g.nodes
	p := s.FloatOr("p", min(1, 2*math.Log(float64(n+1))/float64(n)))
	rate, pairs := -math.Log1p(-p), g.pairs()
	// Node i's candidates are the nodes before it, or all others if links are one-way.
	candidates := func(i int) int64 {
		if g.directed {
			return int64(n - 1)
		}
		return int64(i)
	}
	return &shape{
		description: fmt.Sprintf("an Erdős–Rényi graph with p = %.4g", p), denserHint: "raise p=",
		meanEdges: p * pairs, random: p < 1,
		draw: func(ws *workspace, _ int64) error {
			for i, k := 0, int64(-1); ; {
				k += 1 + int64(min(ws.rand.ExpFloat64()/rate, pairs))
				for ; i < n && k >= candidates(i); i++ {
					k -= candidates(i)
				}
				if i == n {
					return nil
				}
				j := int(k)
				if j >= i {
					j++
				}
				ws.addEdge(i, j)
			}
		},
	}, nil
}

// smallWorld is the model of Watts and Strogatz. gonum's SmallWorldsBB is not: it draws no
// edge at p = 0, where the result should be the ring lattice.
func smallWorld(s *spec.Spec, g graphParams) (*shape, error) {
	degree, err := degreeOf(s, g)
	if err != nil {
		return nil, err
	}
	if degree == g.nodes-1 {
		return complete(s, g) // There is nowhere to rewire an edge to.
	}
	hops, p := degree, s.Float("p")
	if !g.directed {
		if degree%2 == 1 {
			return nil, usage.Errorf("small-world: degree must be even, half on each side of a node, not %d", degree)
		}
		hops /= 2
	}
	return &shape{
		description: fmt.Sprintf("a small-world graph of degree %d with p = %.4g", degree, p), denserHint: "raise degree=",
		meanEdges: float64(degree) * g.edgesPerDegree(), random: p > 0 && !(g.directed && hops == 1),
		draw: func(ws *workspace, _ int64) error {
			rewire(ws, g, hops, p)
			return nil
		},
	}, nil
}

// rewire links each node to the next hops nodes, then moves each edge's far end with
// probability p. One-way links to the very next node stay, or some node would hear nobody.
func rewire(ws *workspace, g graphParams, hops int, p float64) {
	n := g.nodes
	degree := make([]int, n)
	for i := range n {
		for hop := 1; hop <= hops; hop++ {
			ws.addEdge(i, (i+hop)%n)
			degree[i]++
			if !g.directed {
				degree[(i+hop)%n]++
			}
		}
	}
	moved := map[[2]int]bool{}
	owns := func(i, j int) bool {
		hop := (j - i + n) % n
		return hop <= hops && ws.edges[i*hops+hop-1].To == int32(j) || moved[[2]int{i, j}]
	}
	for k, e := range ws.edges {
		i := int(e.From)
		if ws.rand.Float64() >= p || degree[i] == n-1 || g.directed && k%hops == 0 {
			continue
		}
		j := i
		for j == i || owns(i, j) || !g.directed && owns(j, i) {
			j = ws.rand.IntN(n)
		}
		if !g.directed {
			degree[e.To]--
			degree[j]++
		}
		ws.edges[k].To = int32(j)
		moved[[2]int{i, j}] = true
	}
}
