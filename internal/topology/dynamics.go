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

// A subject is the graph that a dynamics sets in motion.
type subject struct {
	ground
	*shape
	name string // as the user would write it, for errors
}

type director func(ctx context.Context, s *spec.Spec, of subject) (*film, error)

var dynamics = spec.NewTable[director]("dynamics", "--dynamics", "dynamics").
	Add(spec.Kind{Name: "resample", Doc: "a random graph is drawn afresh; any other stays as it is", Options: []spec.Option{
		{Name: "every", Doc: "rounds that a draw lasts", Type: spec.Integer, Min: 1, Max: 1e9, Default: "1"},
	}}, resample).
	Add(spec.Kind{Name: "static", Doc: "one connected graph in every round"}, static).
	Add(spec.Kind{Name: "dropout", Doc: "each edge of one connected graph is absent at random each round", Options: []spec.Option{
		{Name: "p", Doc: "the probability that an edge is absent", Max: 1, Below: true, Default: "0.3"},
	}}, thinning(dropout)).
	Add(spec.Kind{Name: "split", Doc: "the edges of one connected graph are dealt over a window of rounds, which repeats", Options: []spec.Option{
		{Name: "window", Doc: "rounds in the window", Type: spec.Integer, Min: 1, Max: 1e6, Default: "4"},
	}}, thinning(split)).
	Add(spec.Kind{Name: "matching", Doc: "a random maximal matching of one connected graph each round"}, thinning(matching)).
	Add(spec.Kind{Name: "mobility", Doc: "the nodes of a geometric graph move in straight lines and bounce off the walls", Options: []spec.Option{
		{Name: "speed", Doc: "distance per round in the unit square; by default a tenth of the radius", Max: 1},
	}}, mobility)

func resample(ctx context.Context, s *spec.Spec, of subject) (*film, error) {
	if !of.random || of.nodes == 1 {
		return static(ctx, s, of)
	}
	f := redrawn(of)
	f.hold, f.words = int64(s.Int("every")), "redrawn each round"
	if f.hold > 1 {
		f.words = fmt.Sprintf("redrawn every %d rounds", f.hold)
	}
	return f, f.awaitConnection(ctx, of)
}

// redrawn shows the subject's draws one after another, connected or not.
func redrawn(of subject) *film {
	key := of.key()
	f := &film{hold: 1, size: of.size}
	f.edges = func(c *canvas, frame int64) ([]graph.Edge, error) { return of.drawOn(c, key, frame) }
	if of.geometry != nil {
		f.places = func(c *canvas, frame int64) []point {
			c.begin(key.At(frame))
			of.geometry.scatter(&c.plane, c.rand)
			return c.plane.points
		}
	}
	return f
}

// static keeps the first connected draw.
func static(ctx context.Context, _ *spec.Spec, of subject) (*film, error) {
	f, _, err := still(ctx, of)
	return f, err
}

// still is static, and returns the edges too.
func still(ctx context.Context, of subject) (*film, []graph.Edge, error) {
	edges, number, err := firstConnected(ctx, of)
	if err != nil {
		return nil, nil, err
	}
	f := loop(edges)
	f.words, f.union = "static", edges
	if places := redrawn(of).places; places != nil {
		f.places = func(c *canvas, _ int64) []point { return places(c, number) }
	}
	return f, edges, nil
}

// thinning is a dynamics that shows some of the static graph's edges in each round. Its thin
// returns nil where that is always all of them.
func thinning(thin func(s *spec.Spec, g ground, base []graph.Edge) *film) director {
	return func(ctx context.Context, s *spec.Spec, of subject) (*film, error) {
		whole, base, err := still(ctx, of)
		if err != nil || of.nodes == 1 {
			return whole, err
		}
		f := thin(s, of.ground, base)
		if f == nil {
			return whole, nil
		}
		f.places, f.sifted, f.union = whole.places, len(base), base
		return f, nil
	}
}

// untilAllSeen is a number of rounds in which, 19 times in 20, each of so many edges appears,
// if each does in a round with at least that probability.
func untilAllSeen(edges int, probability float64) float64 {
	return math.Ceil(math.Log(20*float64(edges)) / probability)
}

func dropout(s *spec.Spec, g ground, base []graph.Edge) *film {
	p, key := s.Float("p"), stream.New(g.seed, "dropout")
	if p == 0 {
		return nil
	}
	return &film{
		hold: 1, size: (1 - p) * float64(len(base)), patience: untilAllSeen(len(base), 1-p),
		words: fmt.Sprintf("each edge absent with probability %s each round", s.Text("p")),
		edges: func(c *canvas, round int64) ([]graph.Edge, error) {
			c.begin(key.At(round))
			c.edges = slices.Grow(c.edges, len(base))
			for _, e := range base {
				if c.rand.Float64() >= p {
					c.edges = append(c.edges, e)
				}
			}
			return c.edges, nil
		},
	}
}

func split(s *spec.Spec, g ground, base []graph.Edge) *film {
	window := s.Int("window")
	if window == 1 {
		return nil
	}
	deck := slices.Clone(base)
	shuffle(stream.New(g.seed, "split").Rand(), deck)
	hands := make([][]graph.Edge, window)
	for i := range hands {
		size := (len(deck) + window - i - 1) / (window - i)
		hands[i], deck = deck[:size], deck[size:]
	}
	f := loop(hands...)
	f.words = fmt.Sprintf("its edges dealt over a window of %d rounds", window)
	return f
}

// matching takes the edges in random order, and keeps each whose ends are both still free.
func matching(_ *spec.Spec, g ground, base []graph.Edge) *film {
	if len(base) == 1 {
		return nil
	}
	degree := make([]int, g.nodes)
	for _, e := range base {
		degree[e.From]++
		degree[e.To]++
	}
	key := stream.New(g.seed, "matching")
	return &film{
		hold: 1, size: float64(g.nodes / 2), words: "a random maximal matching each round",
		// An edge is kept at least when it comes before all that touch it.
		patience: untilAllSeen(len(base), 1/float64(2*slices.Max(degree))),
		edges: func(c *canvas, round int64) ([]graph.Edge, error) {
			c.begin(key.At(round))
			c.order, c.taken = append(c.order[:0], base...), graph.Resize(c.taken, g.nodes)
			shuffle(c.rand, c.order)
			clear(c.taken)
			for _, e := range c.order {
				if !c.taken[e.From] && !c.taken[e.To] {
					c.taken[e.From], c.taken[e.To] = true, true
					c.edges = append(c.edges, e)
				}
			}
			return c.edges, nil
		},
	}
}

func mobility(ctx context.Context, s *spec.Spec, of subject) (*film, error) {
	geo := of.geometry
	if geo == nil {
		return nil, usage.Errorf("--dynamics mobility moves the nodes of --graph geometric, and those of %s have no positions: choose that graph, or other dynamics", of.name)
	}
	speed := s.FloatOr("speed", min(1, geo.radius/10))
	if speed == 0 || !of.random || of.nodes == 1 {
		return static(ctx, s, of)
	}
	start := redrawn(of).places(newCanvas(), 0)
	velocity, headings := make([][2]float64, of.nodes), stream.New(of.seed, "heading")
	for i := range velocity {
		sin, cos := math.Sincos(2 * math.Pi * headings.At(int64(i)).Float())
		velocity[i] = [2]float64{speed * cos, speed * sin}
	}
	f := &film{hold: 1, size: of.size, words: fmt.Sprintf("its nodes moving %.4g a round", speed)}
	f.places = func(c *canvas, round int64) []point {
		c.plane.points = append(c.plane.points[:0], start...)
		for i, v := range velocity {
			p := &c.plane.points[i]
			p.x, p.y = bounce(p.x+v[0]*float64(round)), bounce(p.y+v[1]*float64(round))
		}
		return c.plane.points
	}
	f.edges = func(c *canvas, round int64) ([]graph.Edge, error) {
		c.edges = c.edges[:0]
		f.places(c, round)
		geo.link(c)
		return c.edges, nil
	}
	return f, f.awaitConnection(ctx, of)
}

// bounce folds the line onto [0, 1], as walls at 0 and 1 do to a straight path.
func bounce(x float64) float64 { return math.Abs(x - 2*math.Floor(x/2+0.5)) }
