// Package spectrum finds how fast a sequence of graphs mixes. It works by Lanczos iteration on
// edge lists, with no n × n matrix. Its cost is bounded by counting operations, never by the
// clock, so the same sequence always gives the same figures.
package spectrum

import (
	"context"
	"errors"
	"slices"

	"github.com/gossiplab/gossiplab/internal/numeric/stream"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

// A Source is a sequence of graphs that connects: numbered snapshots, each lasting some rounds.
type Source struct {
	Nodes    int
	Directed bool
	Weights  graph.Weights // unless Directed
	// Snapshot returns a snapshot's edges, with no self-loop and no repeat. They need last only until the
	// next call.
	Snapshot func(snapshot int64) ([]graph.Edge, error)
	// Hold is the number of rounds that a snapshot lasts. It is 1 unless Period is 0.
	Hold int64
	// Period is the number of snapshots after which the first comes again, or 0 for never.
	Period int
	// Edges is the approximate number of edges in a snapshot.
	Edges float64
	// BaseEdges is the base graph's number of edges, if each snapshot is a new random subgraph of it.
	BaseEdges int
	// ConnectsWithin is a number of snapshots whose union is very likely connected, if Period is 0.
	ConnectsWithin float64
}

// Work is counted in visits to an edge or a node, of a few nanoseconds each.
const (
	drawWork  = 12 // for each edge and node of a snapshot that has to be drawn
	pickWork  = 3  // for each edge of the base graph that it is picked from
	roundWork = 3  // for each round of a window, however empty

	// maxCachedEdges limits both a window and the cache of snapshots. An edge takes 16 bytes.
	maxCachedEdges = 12 << 20

	// sampleStride is the number of snapshots between samples. It is a prime, so that a period
	// hidden in a user's own topology is sampled in all its phases.
	sampleStride = 2521
)

var errOverBudget = errors.New("the bound on the work is reached")

// An analyzer measures windows of a Source, and counts the work.
type analyzer struct {
	Source
	ctx     context.Context
	spent   float64
	lanczos *lanczos
	random  []float64

	cache       map[int64]*matrix
	cachedEdges int // the total over cache
	degree      []int32
	flow        []float64
}

func newAnalyzer(ctx context.Context, s Source) *analyzer {
	r := stream.New(0, "lanczos").Rand()
	random := make([]float64, s.Nodes)
	for i := range random {
		random[i] = r.NormFloat64()
	}
	return &analyzer{
		Source: s, ctx: ctx, lanczos: newLanczos(s.Nodes), random: random,
		cache: map[int64]*matrix{}, degree: make([]int32, s.Nodes),
	}
}

// startVector is where Lanczos iteration starts on a connected window. A random vector has a component along
// every eigenvector. If work may be too little to converge from it, each node's distance from one end of the
// graph is added. That is close to the slowest mode of a long, thin graph, which iteration is slowest to
// find: on a ring, the distances alone give the spectral gap to within 22%.
func (an *analyzer) startVector(w *window, work float64) []float64 {
	if work/(2*w.work) > float64(an.Nodes) {
		return an.random
	}
	hops := graph.Hops(an.Nodes, slices.Concat(w.lists()...))
	an.spent += drawWork * w.work
	v, scale := make([]float64, an.Nodes), float64(slices.Max(hops))/50
	for i := range v {
		v[i] = float64(hops[i]) + scale*an.random[i]
	}
	return v
}

// symmetric reports whether each round's matrix is symmetric.
func (s Source) symmetric() bool { return !s.Directed && !s.Weights.Asymmetric }

// roundCost is the work of applying one round to a vector.
func (s Source) roundCost() float64 { return s.Edges + float64(s.Nodes) }

// searchBudget is the work that one search may do. Exact figures are worth more than samples.
func (s Source) searchBudget(exact bool) float64 {
	n := float64(s.Nodes)
	work := min(4e6+2e5*n, 2e8+8e3*n)
	if exact {
		work = 4e8 + 6e3*n
	}
	return max(min(work, 1e9), 100*s.roundCost())
}

// matrix returns a snapshot's mixing matrix, from the cache if it is there.
func (an *analyzer) matrix(snapshot int64) (*matrix, error) {
	if m := an.cache[snapshot]; m != nil {
		return m, nil
	}
	if err := an.ctx.Err(); err != nil {
		return nil, err
	}
	edges, err := an.Snapshot(snapshot)
	if err != nil {
		return nil, err
	}
	an.spent += drawWork * float64(len(edges)+roundWork)
	if an.Period == 0 {
		an.spent += float64(drawWork*an.Nodes + pickWork*an.BaseEdges)
	}
	an.cachedEdges += len(edges) + roundWork
	if an.cachedEdges > maxCachedEdges {
		clear(an.cache)
		an.cachedEdges = len(edges)
	}
	if len(edges) > len(an.flow) {
		an.flow = graph.Resize(an.flow, len(edges))
	}
	an.cache[snapshot] = newMatrix(edges, an.Directed, &an.Weights, an.degree)
	return an.cache[snapshot], nil
}

// window returns tau rounds from start, or errOverBudget if the work done passes limit first.
func (an *analyzer) window(start int64, tau int, limit float64) (*window, error) {
	w := &window{directed: an.Directed}
	for round := start; round < start+int64(tau); round++ {
		if an.spent > limit || w.work > max(maxCachedEdges, 2*an.roundCost()) {
			return nil, errOverBudget
		}
		snapshot := round / an.Hold
		if an.Period > 0 {
			snapshot %= int64(an.Period)
		}
		m, err := an.matrix(snapshot)
		if err != nil {
			return nil, err
		}
		an.spent += 3 * roundWork
		if len(m.edges) > 0 {
			w.rounds = append(w.rounds, m)
			w.work += float64(len(m.edges) + roundWork)
		}
	}
	w.flow = an.flow
	return w, an.ctx.Err()
}

// connects reports whether every node reaches every other over the window's edges. If not, it
// contracts nothing, which iteration would be slow to show.
func (an *analyzer) connects(w *window) bool {
	if w.work < float64(an.Nodes-1) {
		return false
	}
	work := w.work + float64(an.Nodes)
	if an.Directed {
		work *= drawWork
	}
	an.spent += 2 * work
	return len(graph.Parts(an.Nodes, an.Directed, w.lists()...)) == 1
}

// greatestEigenvalue runs Lanczos iteration until done, or until it has cost about that much work.
func (an *analyzer) greatestEigenvalue(a operator, start []float64, work float64, done func(ritz) bool) (ritz, error) {
	const leastSteps, stepWork = 8, 200
	perStep := a.work + 2*float64(an.Nodes) + stepWork
	r, err := an.lanczos.greatestEigenvalue(an.ctx, a, start, max(leastSteps, int(work/perStep)), done)
	an.spent += float64(r.steps) * perStep
	return r, err
}
