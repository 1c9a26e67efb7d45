package topology

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

var builtInGraphs = graphs.Names()

func sequenceOf(t testing.TB, c Config) *Sequence {
	t.Helper()
	s, err := NewSequence(t.Context(), c)
	if err != nil {
		t.Fatalf("%+v: %v", c, err)
	}
	return s
}

func graphAt(t testing.TB, c *Cursor, round int64) *graph.Graph {
	t.Helper()
	g, err := c.At(round)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func textFile(t testing.TB, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// matrixOf is W, as the receivers see it.
func matrixOf(g *graph.Graph) [][]float64 {
	w := make([][]float64, len(g.Self))
	for i := range w {
		w[i] = make([]float64, len(w))
		w[i][i] = g.Self[i]
		peers, weights := g.In.Of(i)
		for k, j := range peers {
			w[i][j] += weights[k]
		}
	}
	return w
}

// everySequence visits each graph under each dynamics, one-way and two-way.
func everySequence(t *testing.T, sizes []int, visit func(c Config, s *Sequence)) {
	for _, kind := range builtInGraphs {
		for _, change := range append(dynamics.Names(), "resample:every=3") {
			for _, nodes := range sizes {
				for _, directed := range []bool{false, true} {
					c := Config{Nodes: nodes, Graph: kind, Dynamics: change, Directed: directed, Seed: uint64(nodes)}
					if change == "mobility" && kind != "geometric" || directed && slices.Contains([]string{"path", "star", "grid", "barbell"}, kind) {
						if _, err := NewSequence(t.Context(), c); !usage.Is(err) {
							t.Fatalf("%+v: got %v, want a refusal", c, err)
						}
						continue
					}
					visit(c, sequenceOf(t, c))
				}
			}
		}
	}
}

// checkWeights holds a graph to the definitions of its weights.
func checkWeights(g *graph.Graph, directed, column bool) error {
	w := matrixOf(g)
	for j := range w {
		receivers, _ := g.Out.Of(j)
		if slices.Contains(receivers, int32(j)) || len(slices.Compact(slices.Clone(receivers))) != len(receivers) {
			return fmt.Errorf("node %d sends to %v", j, receivers)
		}
		sum := 0.0
		for i := range w {
			sum += w[i][j]
			theirs, _ := g.Out.Of(i)
			want := 0.0
			switch linked := slices.Contains(receivers, int32(i)); {
			case (directed || column) && (linked || i == j):
				want = 1 / float64(1+len(receivers))
			case i == j:
				continue
			case linked:
				want = 1 / float64(1+max(len(receivers), len(theirs)))
			}
			if w[i][j] != want || !directed && (w[j][i] > 0) != (want > 0) {
				return fmt.Errorf("w[%d][%d] = %v and its mirror %v, want %v", i, j, w[i][j], w[j][i], want)
			}
		}
		if math.Abs(sum-1) > 1e-14 || w[j][j] <= 0 {
			return fmt.Errorf("column %d sums to %v with %v on the diagonal", j, sum, w[j][j])
		}
	}
	return nil
}

func TestWeightsAreStochasticOnEveryNetwork(t *testing.T) {
	everySequence(t, []int{1, 2, 3, 4, 5, 13}, func(c Config, s *Sequence) {
		c.Churn = "up=3,down=2"
		for _, s := range []*Sequence{s, sequenceOf(t, c)} {
			for _, column := range []bool{false, true} {
				cursor := NewCursor(s, column)
				for round := range int64(4) {
					if err := checkWeights(graphAt(t, cursor, round), c.Directed, column); err != nil {
						t.Fatalf("%+v, column %v, round %d: %v", c, column, round, err)
					}
				}
			}
		}
	})
}

func TestResolvedSettingsGiveTheSameRoundsInAnyOrder(t *testing.T) {
	everySequence(t, []int{11}, func(c Config, _ *Sequence) {
		for _, c.Churn = range []string{"", "down=4,up=9"} {
			s := sequenceOf(t, c)
			var want [][][]float64
			for inOrder := NewCursor(s, false); len(want) < 30; {
				want = append(want, matrixOf(graphAt(t, inOrder, int64(len(want)))))
			}
			f := s.Facts()
			again := sequenceOf(t, Config{Nodes: f.Nodes, Graph: f.Graph, Dynamics: f.Dynamics, Churn: f.Churn, Directed: f.Directed, Seed: c.Seed})
			if !reflect.DeepEqual(again.Facts(), f) {
				t.Fatalf("%+v became %+v", f, again.Facts())
			}
			jumping := NewCursor(again, false)
			for _, round := range []int64{29, 3, 3, 17, 29, 0, 18, 4, 28} {
				if !reflect.DeepEqual(matrixOf(graphAt(t, jumping, round)), want[round]) {
					t.Fatalf("%+v: round %d differs after a jump", c, round)
				}
			}
			changes := slices.ContainsFunc(want, func(w [][]float64) bool { return !reflect.DeepEqual(w, want[0]) })
			if f.Static == changes || !reflect.DeepEqual(want[f.Period], want[0]) {
				t.Fatalf("%+v: Static is %v and Period %d, but changes is %v", c, f.Static, f.Period, changes)
			}
		}
	})
}

func TestAGraphOutlastsTheNextTwoCalls(t *testing.T) {
	c := NewCursor(sequenceOf(t, Config{}), false)
	var held []*graph.Graph
	var want [][][]float64
	for i, round := range []int64{0, 1, 2, 0, 3, 4, 4, 3, 5, 1 << 40, 6, 5, 7, 8} {
		held = append(held, graphAt(t, c, round))
		want = append(want, matrixOf(held[i]))
		for k := max(0, i-2); k < i; k++ {
			if !reflect.DeepEqual(matrixOf(held[k]), want[k]) {
				t.Fatalf("call %d changed the graph of call %d", i, k)
			}
		}
	}
}

func TestCursorsShareTheGraphsOfARepeatingSequence(t *testing.T) {
	s := sequenceOf(t, Config{Dynamics: "split:window=5"})
	var got [4]*graph.Graph
	var group errgroup.Group
	for i := range got {
		group.Go(func() (err error) {
			got[i], err = NewCursor(s, false).At(int64(2 + 5*i))
			return err
		})
	}
	if err := group.Wait(); err != nil || len(slices.Compact(got[:])) != 1 {
		t.Errorf("graphs at %v, error %v", got, err)
	}
	if long := sequenceOf(t, Config{Nodes: 1000, Graph: "ring", Dynamics: "split:window=1e5"}); NewCursor(long, false).shared != nil {
		t.Error("100,000 graphs of 1000 nodes would be kept")
	}
}

func TestRedrawingAllocatesNothing(t *testing.T) {
	for _, c := range []Config{
		{}, {Directed: true}, {Graph: "erdos-renyi"}, {Graph: "regular:degree=6"}, {Graph: "regular:degree=150"},
		{Dynamics: "dropout"}, {Dynamics: "split"}, {Dynamics: "matching"}, {Dynamics: "mobility"}, {Churn: "up=20"},
	} {
		c.Nodes = 200
		cursor, round := NewCursor(sequenceOf(t, c), false), int64(0)
		next := func() {
			graphAt(t, cursor, round)
			round++
		}
		for range 30 {
			next()
		}
		if allocations := testing.AllocsPerRun(30, next); allocations > 0 {
			t.Errorf("%+v: %v allocations a round", c, allocations)
		}
	}
}

func BenchmarkRound(b *testing.B) {
	for _, c := range []Config{
		{Graph: "geometric"}, {Graph: "erdos-renyi"}, {Graph: "regular:degree=6"}, {Graph: "small-world"},
		{Dynamics: "dropout"}, {Dynamics: "matching"}, {Dynamics: "mobility"},
	} {
		for _, c.Nodes = range []int{20, 1000, 100_000} {
			b.Run(fmt.Sprintf("%s%s/%d", c.Graph, c.Dynamics, c.Nodes), func(b *testing.B) {
				cursor := NewCursor(sequenceOf(b, c), false)
				const warm = 8 // rounds in which the buffers reach their size
				for round := range int64(warm) {
					graphAt(b, cursor, round)
				}
				for round := int64(warm); b.Loop(); round++ {
					graphAt(b, cursor, round)
				}
			})
		}
	}
}
