package topology

import (
	"math/rand/v2"

	"github.com/gossiplab/gossiplab/internal/numeric/stream"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

// A schedule is a sequence's edges before churn: numbered frames, each shown for some rounds. A
// frame depends on nothing but its number, so any round can be had at any time.
type schedule struct {
	// edges returns a frame's edges, with no self-loop and no repeat. They are read-only, and
	// last until the canvas is used again.
	edges func(ws *workspace, snapshot int64) ([]graph.Edge, error)
	// positions does the same for the nodes' positions. It is nil where they have none.
	positions func(ws *workspace, snapshot int64) []point

	// union holds every edge that any frame has. It is nil where any pair may be linked.
	union []graph.Edge

	hold        int64   // rounds for which a frame is shown
	period      int     // frames until the first comes again; 0 for never
	meanEdges   float64 // edges in a frame, about
	baseEdges   int     // edges of the base graph, where each frame is a fresh pick of them
	description string  // how the graph changes

	// connectsWithin is a number of frames that all but surely connect a film that never repeats.
	connectsWithin float64
}

func (sched *schedule) snapshotOf(round int64) int64 {
	if sched.period > 0 {
		return round % int64(sched.period)
	}
	return round / sched.hold
}

// periodic shows the frames one a round, again and again.
func periodic(snapshots ...[]graph.Edge) *schedule {
	total := 0
	for _, edges := range snapshots {
		total += len(edges)
	}
	return &schedule{
		edges: func(_ *workspace, snapshot int64) ([]graph.Edge, error) { return snapshots[snapshot], nil },
		hold:  1, period: len(snapshots), meanEdges: float64(total) / float64(len(snapshots)),
	}
}

// A workspace is one goroutine's space for drawing graphs, kept so that redrawing allocates nothing.
type workspace struct {
	edges  []graph.Edge
	source rand.PCG
	rand   *rand.Rand

	grid    pointGrid
	pairing pairing
	order   []graph.Edge
	taken   []bool
}

func newWorkspace() *workspace {
	ws := new(workspace)
	ws.rand = rand.New(&ws.source)
	return ws
}

// reset empties the canvas, and restarts its generator from key.
func (ws *workspace) reset(key stream.Key) {
	ws.edges = ws.edges[:0]
	key.Seed(&ws.source)
}

func (ws *workspace) addEdge(from, to int) {
	ws.edges = append(ws.edges, graph.Edge{From: int32(from), To: int32(to)})
}

func shuffle[T any](r *rand.Rand, s []T) {
	for i := len(s) - 1; i > 0; i-- {
		j := r.IntN(i + 1)
		s[i], s[j] = s[j], s[i]
	}
}
