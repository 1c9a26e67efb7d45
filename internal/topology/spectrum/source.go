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

// A Source is a sequence of graphs that connects: numbered frames, each lasting some rounds.
type Source struct {
	Nodes    int
	Directed bool
	Weights  graph.Weights // unless Directed
	// Frame returns a frame's edges, with no self-loop and no repeat. They are read before the
	// next call.
	Frame func(frame int64) ([]graph.Edge, error)
	// Hold is the number of rounds that a frame lasts. It is 1 unless Period is 0.
	Hold int64
	// Period is the number of frames after which the first comes again, or 0 for never.
	Period int
	// Edges is about how many a frame has.
	Edges float64
	// Sifted is the number of edges that each frame is picked from, if it is drawn that way.
	Sifted int
	// Patience is a number of frames that all but surely connect, where Period is 0.
	Patience float64
}

// Work is counted in visits to an edge or a node, of a few nanoseconds each.
const (
	drawWork  = 12 // for each edge and node of a frame that has to be drawn
	siftWork  = 3  // for each edge that it is picked from
	roundWork = 3  // for each round of a window, however empty

	// heldEdges bounds a window, and the frames kept for later ones, at 16 bytes an edge.
	heldEdges = 12 << 20

	// sampleStride is the number of frames between samples. It is a prime, so that a period
	// hidden in a user's own topology is sampled in all its phases.
	sampleStride = 2521
)

var errSpent = errors.New("the bound on the work is reached")

// A probe measures windows of a Source, and counts the work.
type probe struct {
	Source
	ctx     context.Context
	spent   float64
	lanczos *lanczos
	noise   []float64

	frames map[int64]*matrix
	held   int // edges in frames
	degree []int32
	flow   []float64
}

func newProbe(ctx context.Context, s Source) *probe {
	noise, r := make([]float64, s.Nodes), stream.New(0, "lanczos").Rand()
	for i := range noise {
		noise[i] = r.NormFloat64()
	}
	return &probe{
		Source: s, ctx: ctx, lanczos: newLanczos(s.Nodes), noise: noise,
		frames: map[int64]*matrix{}, degree: make([]int32, s.Nodes),
	}
}

// guess is the vector to iterate from on a connected window. Noise has a part of every mode.
// Where that much work may not be enough to converge, it is added to the distance from one end
// of the graph. That is near the slowest mode of a long, thin graph, the very one that iteration
// is slow to find: on a ring it alone puts the gap within 22%.
func (p *probe) guess(w *window, work float64) []float64 {
	if work/(2*w.work) > float64(p.Nodes) {
		return p.noise
	}
	hops := graph.Hops(p.Nodes, slices.Concat(w.lists()...))
	p.spent += drawWork * w.work
	v, scale := make([]float64, p.Nodes), float64(slices.Max(hops))/50
	for i := range v {
		v[i] = float64(hops[i]) + scale*p.noise[i]
	}
	return v
}

// symmetric reports whether each round's matrix is.
func (s Source) symmetric() bool { return !s.Directed && !s.Weights.Asymmetric }

// roundCost is the work of applying one round to a vector.
func (s Source) roundCost() float64 { return s.Edges + float64(s.Nodes) }

// allowance is the work that one search may do. Exact figures are worth more than samples.
func (s Source) allowance(exact bool) float64 {
	n := float64(s.Nodes)
	work := min(4e6+2e5*n, 2e8+8e3*n)
	if exact {
		work = 4e8 + 6e3*n
	}
	return max(min(work, 1e9), 100*s.roundCost())
}

// matrix returns a frame with its weights.
func (p *probe) matrix(frame int64) (*matrix, error) {
	if m := p.frames[frame]; m != nil {
		return m, nil
	}
	if err := p.ctx.Err(); err != nil {
		return nil, err
	}
	edges, err := p.Frame(frame)
	if err != nil {
		return nil, err
	}
	p.spent += drawWork * float64(len(edges)+roundWork)
	if p.Period == 0 {
		p.spent += float64(drawWork*p.Nodes + siftWork*p.Sifted)
	}
	p.held += len(edges) + roundWork
	if p.held > heldEdges {
		clear(p.frames)
		p.held = len(edges)
	}
	if len(edges) > len(p.flow) {
		p.flow = graph.Resize(p.flow, len(edges))
	}
	p.frames[frame] = newMatrix(edges, p.Directed, &p.Weights, p.degree)
	return p.frames[frame], nil
}

// window returns tau rounds from start, or errSpent if the work done passes limit first.
func (p *probe) window(start int64, tau int, limit float64) (*window, error) {
	w := &window{directed: p.Directed}
	for round := start; round < start+int64(tau); round++ {
		if p.spent > limit || w.work > max(heldEdges, 2*p.roundCost()) {
			return nil, errSpent
		}
		frame := round / p.Hold
		if p.Period > 0 {
			frame %= int64(p.Period)
		}
		m, err := p.matrix(frame)
		if err != nil {
			return nil, err
		}
		p.spent += 3 * roundWork
		if len(m.edges) > 0 {
			w.rounds = append(w.rounds, m)
			w.work += float64(len(m.edges) + roundWork)
		}
	}
	w.flow = p.flow
	return w, p.ctx.Err()
}

// connects reports whether every node reaches every other over the window's edges. If not, it
// contracts nothing, which iteration would be slow to show.
func (p *probe) connects(w *window) bool {
	if w.work < float64(p.Nodes-1) {
		return false
	}
	work := w.work + float64(p.Nodes)
	if p.Directed {
		work *= drawWork
	}
	p.spent += 2 * work
	return len(graph.Parts(p.Nodes, p.Directed, w.lists()...)) == 1
}

// top runs Lanczos iteration until done, or until it has cost about that much work.
func (p *probe) top(a operator, start []float64, work float64, done func(ritz) bool) (ritz, error) {
	const leastSteps, stepWork = 8, 200
	perStep := a.work + 2*float64(p.Nodes) + stepWork
	r, err := p.lanczos.top(p.ctx, a, start, max(leastSteps, int(work/perStep)), done)
	p.spent += float64(r.steps) * perStep
	return r, err
}
