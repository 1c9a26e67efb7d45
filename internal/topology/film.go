package topology

import (
	"math/rand/v2"

	"github.com/gossiplab/gossiplab/internal/numeric/stream"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

// A film is a sequence's edges before churn: numbered frames, each shown for some rounds. A
// frame depends on nothing but its number, so any round can be had at any time.
type film struct {
	// edges returns a frame's edges, with no self-loop and no repeat. They are read-only, and
	// last until the canvas is used again.
	edges func(c *canvas, frame int64) ([]graph.Edge, error)
	// places does the same for the nodes' positions. It is nil where they have none.
	places func(c *canvas, frame int64) []point

	// union holds every edge that any frame has. It is nil where any pair may be linked.
	union []graph.Edge

	hold   int64   // rounds for which a frame is shown
	period int     // frames until the first comes again; 0 for never
	size   float64 // edges in a frame, about
	sifted int     // edges of the base graph, where each frame is a fresh pick of them
	words  string  // how the graph changes

	// patience is a number of frames that all but surely connect a film that never repeats.
	patience float64
}

func (f *film) frameOf(round int64) int64 {
	if f.period > 0 {
		return round % int64(f.period)
	}
	return round / f.hold
}

// loop shows the frames one a round, again and again.
func loop(frames ...[]graph.Edge) *film {
	total := 0
	for _, edges := range frames {
		total += len(edges)
	}
	return &film{
		edges: func(_ *canvas, frame int64) ([]graph.Edge, error) { return frames[frame], nil },
		hold:  1, period: len(frames), size: float64(total) / float64(len(frames)),
	}
}

// A canvas is one goroutine's space for drawing graphs, kept so that redrawing allocates nothing.
type canvas struct {
	edges  []graph.Edge
	source rand.PCG
	rand   *rand.Rand

	plane   plane
	pairing pairing
	order   []graph.Edge
	taken   []bool
}

func newCanvas() *canvas {
	c := new(canvas)
	c.rand = rand.New(&c.source)
	return c
}

// begin empties the canvas, and restarts its generator from key.
func (c *canvas) begin(key stream.Key) {
	c.edges = c.edges[:0]
	key.Seed(&c.source)
}

func (c *canvas) link(from, to int) {
	c.edges = append(c.edges, graph.Edge{From: int32(from), To: int32(to)})
}

func shuffle[T any](r *rand.Rand, s []T) {
	for i := len(s) - 1; i > 0; i-- {
		j := r.IntN(i + 1)
		s[i], s[j] = s[j], s[i]
	}
}
