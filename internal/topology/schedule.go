package topology

import (
	"math/rand/v2"

	"github.com/gossiplab/gossiplab/internal/numeric/stream"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

// A schedule gives each round's edges, before churn, as numbered snapshots that each last some rounds.
// A snapshot depends only on its number, so rounds can be computed in any order.
type schedule struct {
	// edges returns a snapshot's edges, with no self-loop and no repeat. They are read-only, and
	// are valid until the workspace is used again.
	edges func(ws *workspace, snapshot int64) ([]graph.Edge, error)
	// positions does the same for the nodes' positions. It is nil where they have none.
	positions func(ws *workspace, snapshot int64) []point

	// union holds every edge that any snapshot has. It is nil where any pair may be linked.
	union []graph.Edge

	hold        int64   // the number of rounds that a snapshot lasts
	period      int     // the number of snapshots before they repeat; 0 if they never do
	meanEdges   float64 // the approximate number of edges in a snapshot
	baseEdges   int     // the base graph's number of edges, if each snapshot is a new random subgraph of it
	description string  // how the graph changes

	// connectsWithin is a number of snapshots whose union is very likely connected, if period is 0.
	connectsWithin float64
}

func (sched *schedule) snapshotOf(round int64) int64 {
	if sched.period > 0 {
		return round % int64(sched.period)
	}
	return round / sched.hold
}

// periodic returns a schedule that cycles through the snapshots, one in each round.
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

// A workspace holds one goroutine's buffers for drawing graphs, so that redrawing allocates nothing.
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

// reset removes the edges, and seeds the random generator from key.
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
