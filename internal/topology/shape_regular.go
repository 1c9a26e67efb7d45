package topology

import (
	"fmt"
	"math/rand/v2"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

// regular draws by the pairing model, which gonum lacks. A graph with more than half of all
// edges is drawn as its complement, so that a repair is always more likely to work than not.
func regular(s *spec.Spec, g graphParams) (*shape, error) {
	degree, err := degreeOf(s, g)
	if err != nil {
		return nil, err
	}
	if !g.directed && g.nodes%2 == 1 && degree%2 == 1 {
		return nil, usage.Errorf("regular: no graph has %d nodes of degree %d: make one of the two even", g.nodes, degree)
	}
	missing := g.nodes - 1 - degree
	return &shape{
		description: fmt.Sprintf("a random regular graph of degree %d", degree), denserHint: "raise degree=",
		meanEdges: float64(degree) * g.edgesPerDegree(), random: degree > 0 && missing > 0,
		draw: func(ws *workspace, _ int64) error {
			ws.pairing.pair(ws.rand, g, min(degree, missing))
			ws.pairing.repair(ws.rand)
			if degree <= missing {
				ws.pairing.draw(ws)
			} else {
				ws.pairing.drawComplement(ws)
			}
			return nil
		},
	}, nil
}

// A pairing gives each node degree stubs, and joins the stubs two by two. With one-way links
// the sending stubs come first, and as many receiving ones follow.
type pairing struct {
	graphParams
	degree    int32
	receiving int32   // the first stub that a link may end at
	mate      []int32 // by stub
	order     []int32
	mark      []int64 // by node
	suspect   []bool  // by node: it may have a self-loop or a repeated edge
}

func (p *pairing) owner(stub int32) int32 {
	if stub >= p.receiving {
		stub -= p.receiving
	}
	return int32(uint32(stub) / uint32(p.degree))
}

func (p *pairing) join(a, b int32) { p.mate[a], p.mate[b] = b, a }

// pair joins the stubs uniformly at random.
func (p *pairing) pair(r *rand.Rand, g graphParams, degree int) {
	stubs := g.nodes * degree
	p.graphParams, p.degree, p.receiving = g, int32(degree), 0
	if g.directed {
		p.receiving = int32(stubs)
	}
	p.mate, p.order = graph.Resize(p.mate, stubs+int(p.receiving)), graph.Resize(p.order, stubs)
	for i := range p.order {
		p.order[i] = p.receiving + int32(i)
	}
	shuffle(r, p.order)
	for i, stub := range p.order {
		if g.directed {
			p.join(int32(i), stub)
		} else {
			p.mate[stub] = p.order[i^1]
		}
	}
}

// repair removes each self-loop or repeated edge by swapping ends with a random edge, chosen so that the
// node gets a new neighbour. The other edge made by the swap is bad with a probability of about the graph's
// density, and is checked in turn. Redrawing the whole pairing would take e^(degree²/4) tries.
func (p *pairing) repair(r *rand.Rand) {
	p.mark, p.suspect = graph.Resize(p.mark, p.nodes), graph.Resize(p.suspect, p.nodes)
	for i := range p.nodes {
		p.mark[i], p.suspect[i] = 0, true
	}
	var kept int64 // the mark of node i's neighbours that have been checked; the unchecked have kept−1
	for again := true; again; {
		again = false
		for i := range int32(p.nodes) {
			if !p.suspect[i] {
				continue
			}
			p.suspect[i] = false
			kept += 2
			first, end := i*p.degree, (i+1)*p.degree
			for _, far := range p.mate[first:end] {
				p.mark[p.owner(far)] = kept - 1
			}
			p.mark[i] = kept
			for stub := first; stub < end; stub++ {
				far := p.mate[stub]
				if p.mark[p.owner(far)] == kept {
					badEnd := far
					for p.mark[p.owner(far)] >= kept-1 {
						far = p.receiving + r.Int32N(int32(len(p.order)))
					}
					displaced := p.mate[far]
					p.join(stub, far)
					p.join(displaced, badEnd)
					p.suspect[p.owner(displaced)] = true
					again = true
				}
				p.mark[p.owner(far)] = kept
			}
		}
	}
}

func (p *pairing) draw(ws *workspace) {
	for stub := range int32(len(p.order)) {
		if far := p.mate[stub]; stub < far {
			ws.addEdge(int(p.owner(stub)), int(p.owner(far)))
		}
	}
}

func (p *pairing) drawComplement(ws *workspace) {
	for i := range p.nodes {
		linked := int64(-1 - i)
		for _, far := range p.mate[i*int(p.degree):][:p.degree] {
			p.mark[p.owner(far)] = linked
		}
		for j, mark := range p.mark {
			if mark != linked && (j > i || j < i && p.directed) {
				ws.addEdge(i, j)
			}
		}
	}
}
