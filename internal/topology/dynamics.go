package topology

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/gossiplab/gossiplab/internal/numeric/stream"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

// A baseGraph is the graph to which --dynamics is applied.
type baseGraph struct {
	graphParams
	*shape
	name string // as the user would write it, for errors
}

type dynamicsFunc func(ctx context.Context, s *spec.Spec, base baseGraph) (*schedule, error)

var dynamics = spec.NewTable[dynamicsFunc]("dynamics", "--dynamics", "dynamics").
	Add(spec.Kind{Name: "resample", Doc: "a random graph is drawn afresh; any other stays as it is", Options: []spec.Option{
		{Name: "every", Doc: "rounds that a draw lasts", Type: spec.Integer, Min: 1, Max: 1e9, Default: "1"},
	}}, resample).
	Add(spec.Kind{Name: "static", Doc: "one connected graph in every round"}, static).
	Add(spec.Kind{Name: "dropout", Doc: "each edge of one connected graph is absent at random each round", Options: []spec.Option{
		{Name: "p", Doc: "the probability that an edge is absent", Max: 1, Below: true, Default: "0.3"},
	}}, subgraphs(dropout)).
	Add(spec.Kind{Name: "split", Doc: "the edges of one connected graph are dealt over a window of rounds, which repeats", Options: []spec.Option{
		{Name: "window", Doc: "rounds in the window", Type: spec.Integer, Min: 1, Max: 1e6, Default: "4"},
	}}, subgraphs(split)).
	Add(spec.Kind{Name: "matching", Doc: "a random maximal matching of one connected graph each round"}, subgraphs(matching)).
	Add(spec.Kind{Name: "mobility", Doc: "the nodes of a geometric graph move in straight lines and bounce off the walls", Options: []spec.Option{
		{Name: "speed", Doc: "distance per round in the unit square; by default a tenth of the radius", Max: 1},
	}}, mobility)

func resample(ctx context.Context, s *spec.Spec, base baseGraph) (*schedule, error) {
	if !base.random || base.nodes == 1 {
		return static(ctx, s, base)
	}
	sched := redrawn(base)
	sched.hold, sched.description = int64(s.Int("every")), "redrawn each round"
	if sched.hold > 1 {
		sched.description = fmt.Sprintf("redrawn every %d rounds", sched.hold)
	}
	return sched, sched.checkConnects(ctx, base)
}

// redrawn returns a schedule whose snapshot k is draw k of the graph, connected or not.
func redrawn(base baseGraph) *schedule {
	key := base.key()
	sched := &schedule{hold: 1, meanEdges: base.meanEdges}
	sched.edges = func(ws *workspace, snapshot int64) ([]graph.Edge, error) { return base.drawInto(ws, key, snapshot) }
	if base.geometry != nil {
		sched.positions = func(ws *workspace, snapshot int64) []point {
			ws.reset(key.At(snapshot))
			base.geometry.scatter(&ws.grid, ws.rand)
			return ws.grid.points
		}
	}
	return sched
}

// static keeps the first connected draw.
func static(ctx context.Context, _ *spec.Spec, base baseGraph) (*schedule, error) {
	edges, number, err := firstConnected(ctx, base)
	if err != nil {
		return nil, err
	}
	sched := periodic(edges)
	sched.description, sched.union = "static", edges
	if positions := redrawn(base).positions; positions != nil {
		sched.positions = func(ws *workspace, _ int64) []point { return positions(ws, number) }
	}
	return sched, nil
}

// subgraphs makes a dynamics in which each round has some of the static graph's edges. pick returns
// their schedule, or nil if every round would have all of them.
func subgraphs(pick func(s *spec.Spec, g graphParams, edges []graph.Edge) *schedule) dynamicsFunc {
	return func(ctx context.Context, s *spec.Spec, base baseGraph) (*schedule, error) {
		whole, err := static(ctx, s, base)
		if err != nil || base.nodes == 1 {
			return whole, err
		}
		sched := pick(s, base.graphParams, whole.union)
		if sched == nil {
			return whole, nil
		}
		sched.positions = whole.positions
		sched.baseEdges, sched.union = len(whole.union), whole.union
		return sched, nil
	}
}

// roundsToSeeAll is a number of rounds within which all the edges appear with probability 0.95 or more,
// if each appears in a round with at least the given probability.
func roundsToSeeAll(edges int, probability float64) float64 {
	return math.Ceil(math.Log(20*float64(edges)) / probability)
}

func dropout(s *spec.Spec, g graphParams, edges []graph.Edge) *schedule {
	p, key := s.Float("p"), stream.New(g.seed, "dropout")
	if p == 0 {
		return nil
	}
	return &schedule{
		hold: 1, meanEdges: (1 - p) * float64(len(edges)), connectsWithin: roundsToSeeAll(len(edges), 1-p),
		description: fmt.Sprintf("each edge absent with probability %s each round", s.Text("p")),
		edges: func(ws *workspace, round int64) ([]graph.Edge, error) {
			ws.reset(key.At(round))
			ws.edges = slices.Grow(ws.edges, len(edges))
			for _, e := range edges {
				if ws.rand.Float64() >= p {
					ws.edges = append(ws.edges, e)
				}
			}
			return ws.edges, nil
		},
	}
}

func split(s *spec.Spec, g graphParams, edges []graph.Edge) *schedule {
	window := s.Int("window")
	if window == 1 {
		return nil
	}
	rest := slices.Clone(edges)
	shuffle(stream.New(g.seed, "split").Rand(), rest)
	groups := make([][]graph.Edge, window)
	for i := range groups {
		size := (len(rest) + window - i - 1) / (window - i)
		groups[i], rest = rest[:size], rest[size:]
	}
	sched := periodic(groups...)
	sched.description = fmt.Sprintf("its edges dealt over a window of %d rounds", window)
	return sched
}

// matching takes the edges in random order, and keeps each whose ends are both still free.
func matching(_ *spec.Spec, g graphParams, edges []graph.Edge) *schedule {
	if len(edges) == 1 {
		return nil
	}
	degree := make([]int, g.nodes)
	for _, e := range edges {
		degree[e.From]++
		degree[e.To]++
	}
	key := stream.New(g.seed, "matching")
	return &schedule{
		hold: 1, meanEdges: float64(g.nodes / 2), description: "a random maximal matching each round",
		// An edge is certainly kept if it comes before every edge that shares a node with it.
		connectsWithin: roundsToSeeAll(len(edges), 1/float64(2*slices.Max(degree))),
		edges: func(ws *workspace, round int64) ([]graph.Edge, error) {
			ws.reset(key.At(round))
			ws.order = append(ws.order[:0], edges...)
			ws.taken = graph.Resize(ws.taken, g.nodes)
			shuffle(ws.rand, ws.order)
			clear(ws.taken)
			for _, e := range ws.order {
				if !ws.taken[e.From] && !ws.taken[e.To] {
					ws.taken[e.From], ws.taken[e.To] = true, true
					ws.edges = append(ws.edges, e)
				}
			}
			return ws.edges, nil
		},
	}
}

func mobility(ctx context.Context, s *spec.Spec, base baseGraph) (*schedule, error) {
	geo := base.geometry
	if geo == nil {
		return nil, usage.Errorf("--dynamics mobility moves the nodes of --graph geometric, and those of %s have no positions: choose that graph, or other dynamics", base.name)
	}
	speed := s.FloatOr("speed", min(1, geo.radius/10))
	if speed == 0 || !base.random || base.nodes == 1 {
		return static(ctx, s, base)
	}
	start := redrawn(base).positions(newWorkspace(), 0)
	velocity, headings := make([][2]float64, base.nodes), stream.New(base.seed, "heading")
	for i := range velocity {
		sin, cos := math.Sincos(2 * math.Pi * headings.At(int64(i)).Float())
		velocity[i] = [2]float64{speed * cos, speed * sin}
	}
	sched := &schedule{hold: 1, meanEdges: base.meanEdges, description: fmt.Sprintf("its nodes moving %.4g a round", speed)}
	sched.positions = func(ws *workspace, round int64) []point {
		ws.grid.points = append(ws.grid.points[:0], start...)
		for i, v := range velocity {
			p := &ws.grid.points[i]
			p.x, p.y = bounce(p.x+v[0]*float64(round)), bounce(p.y+v[1]*float64(round))
		}
		return ws.grid.points
	}
	sched.edges = func(ws *workspace, round int64) ([]graph.Edge, error) {
		ws.edges = ws.edges[:0]
		sched.positions(ws, round)
		geo.addEdges(ws)
		return ws.edges, nil
	}
	return sched, sched.checkConnects(ctx, base)
}

// bounce maps a position on a straight path into [0, 1], by reflecting it off walls at 0 and 1.
func bounce(x float64) float64 { return math.Abs(x - 2*math.Floor(x/2+0.5)) }
