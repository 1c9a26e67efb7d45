package topology

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

// edgesOf lists a round's edges in ascending order, and fails if any is a repeat or a self-loop.
func edgesOf(t *testing.T, s *Sequence, round int64) []graph.Edge {
	t.Helper()
	edges, err := NewCursor(s, false).edgesAt(round)
	simple := graph.Simplify(slices.Clone(edges), s.facts.Directed)
	if err != nil || len(simple) != len(edges) {
		t.Fatalf("%s, round %d: %d edges, %d of them distinct; %v", s.facts.Description, round, len(edges), len(simple), err)
	}
	return simple
}

// wantShare allows five standard deviations of that many independent trials.
func wantShare(t *testing.T, what string, hits, trials int, p float64) {
	t.Helper()
	if got := float64(hits) / float64(trials); !(math.Abs(got-p) <= 5*math.Sqrt(p*(1-p)/float64(trials))) {
		t.Errorf("%s: %d of %d is %.4f, want %.4f", what, hits, trials, got, p)
	}
}

func TestFixedGraphsAreAsDefined(t *testing.T) {
	for _, c := range []struct {
		Config
		want string
	}{
		{Config{Nodes: 2, Graph: "ring"}, "[{0 1}]"},
		{Config{Nodes: 4, Graph: "ring"}, "[{0 1} {0 3} {1 2} {2 3}]"},
		{Config{Nodes: 3, Graph: "ring", Directed: true}, "[{0 1} {1 2} {2 0}]"},
		{Config{Nodes: 3, Graph: "path"}, "[{0 1} {1 2}]"},
		{Config{Nodes: 5, Graph: "barbell"}, "[{0 1} {1 2} {2 3} {2 4} {3 4}]"},
		{Config{Nodes: 4, Graph: "star"}, "[{0 1} {0 2} {0 3}]"},
		{Config{Nodes: 2, Graph: "complete", Directed: true}, "[{0 1} {1 0}]"},
		{Config{Nodes: 5, Graph: "grid"}, "[{0 1} {0 3} {1 2} {1 4} {3 4}]"},
		{Config{Nodes: 4, Graph: "torus"}, "[{0 1} {0 2} {1 3} {2 3}]"},
		{Config{Nodes: 5, Graph: "torus", Directed: true}, "[{0 1} {0 3} {1 2} {1 4} {2 0} {3 0} {3 4} {4 1} {4 3}]"},
		{Config{Nodes: 4, Graph: "exponential", Directed: true}, "[{0 1} {0 2} {1 2} {1 3} {2 0} {2 3} {3 0} {3 1}]"},
		{Config{Nodes: 4, Graph: "small-world:degree=2,p=0"}, "[{0 1} {0 3} {1 2} {2 3}]"},
	} {
		if got := fmt.Sprint(edgesOf(t, sequenceOf(t, c.Config), 7)); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestDefaultsFollowTheNodes(t *testing.T) {
	for nodes, want := range map[int]string{20: "geometric:radius=0.68", 80: "geometric:radius=0.34", 1000: "grid:columns=40", 101: "torus:columns=11", 3: "regular:degree=2"} {
		name := want[:slices.Index([]byte(want), ':')]
		if got := sequenceOf(t, Config{Nodes: nodes, Graph: name}).Facts().Graph; got != want {
			t.Errorf("%d nodes: got %s, want %s", nodes, got, want)
		}
	}
	for _, kind := range builtInGraphs {
		for _, nodes := range []int{9, 97, 503} {
			if edges := edgesOf(t, sequenceOf(t, Config{Nodes: nodes, Graph: kind, Dynamics: "static"}), 0); len(graph.Parts(nodes, false, edges)) != 1 {
				t.Errorf("%s on %d nodes is not connected", kind, nodes)
			}
		}
	}
}

func TestGeometricAgreesWithAllPairs(t *testing.T) {
	for _, radius := range []float64{0.05, 0.125, 0.2, 1.0 / 3, 0.5, 0.68, 1.2} {
		for _, c := range []Config{{}, {Directed: true}, {Dynamics: "mobility:speed=0.3"}} {
			c.Nodes, c.Graph = 150, fmt.Sprint("geometric:radius=", radius)
			s := sequenceOf(t, c)
			for _, round := range []int64{0, 1, 1e9} {
				var want []graph.Edge
				points := s.schedule.positions(newWorkspace(), round)
				for i, a := range points {
					if spread := math.Abs(a.radius/radius - 1); spread > 0.25 || (spread > 0) != c.Directed {
						t.Fatalf("%+v: a range of %v", c, a.radius)
					}
					for j, b := range points {
						if math.Hypot(a.x-b.x, a.y-b.y) <= a.radius && (i < j || c.Directed && i > j) {
							want = append(want, graph.Edge{From: int32(i), To: int32(j)})
						}
					}
				}
				if got := edgesOf(t, s, round); !slices.Equal(got, want) {
					t.Errorf("%+v, round %d: %d edges, want %d", c, round, len(got), len(want))
				}
			}
		}
	}
}

// Where nodes are alike, each pair must be linked as often as the density says.
func TestEveryPairIsEquallyLikely(t *testing.T) {
	const nodes, rounds = 8, 2000
	for text, p := range map[string]float64{"erdos-renyi:p=0.3": 0.3, "regular:degree=3": 3.0 / 7, "regular:degree=5": 5.0 / 7} {
		for _, directed := range []bool{false, true} {
			s, seen := sequenceOf(t, Config{Nodes: nodes, Graph: text, Directed: directed}), map[graph.Edge]int{}
			for round := range int64(rounds) {
				for _, e := range edgesOf(t, s, round) {
					seen[e]++
				}
			}
			for i := range int32(nodes) {
				for j := range int32(nodes) {
					if i < j || directed && i > j {
						wantShare(t, fmt.Sprint(text, directed, i, j), seen[graph.Edge{From: i, To: j}], rounds, p)
					}
				}
			}
		}
	}
}

func TestEveryDegreeCanBeDrawn(t *testing.T) {
	for _, nodes := range []int{2, 3, 4, 5, 6, 7, 8, 9, 12, 81} {
		for degree := 1; degree < nodes; degree += 1 + 38*(nodes/80) {
			for _, directed := range []bool{false, true} {
				if !directed && nodes*degree%2 == 1 {
					continue
				}
				s := sequenceOf(t, Config{Nodes: nodes, Graph: fmt.Sprint("regular:degree=", degree), Directed: directed})
				cursor := NewCursor(s, false)
				for round := range int64(1 + 100/nodes) {
					g := graphAt(t, cursor, round)
					if len(edgesOf(t, s, round)) != g.Edges || g.MaxIn != degree || len(g.In.Peer) != nodes*degree || slices.Min(g.Self) != slices.Max(g.Self) {
						t.Fatalf("%s: round %d is not regular", s.facts.Description, round)
					}
				}
				if directed || degree%2 == 0 {
					s = sequenceOf(t, Config{Nodes: nodes, Graph: fmt.Sprint("small-world:p=1,degree=", degree), Directed: directed})
					if edges := edgesOf(t, s, 0); len(edges) != int(float64(degree)*graphParams{nodes: nodes, directed: directed}.edgesPerDegree()) {
						t.Fatalf("%s: %d edges", s.facts.Description, len(edges))
					}
				}
			}
		}
	}
}

func TestSmallWorldRewiresItsShare(t *testing.T) {
	const nodes = 5000
	far := 0
	for _, e := range edgesOf(t, sequenceOf(t, Config{Nodes: nodes, Graph: "small-world:p=0.2"}), 0) {
		if min(e.To-e.From, nodes-e.To+e.From) > 2 {
			far++
		}
	}
	wantShare(t, "rewired edges", far, 2*nodes, 0.2)
}
