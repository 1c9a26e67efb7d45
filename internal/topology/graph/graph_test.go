package graph

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"
)

func randomEdges(r *rand.Rand, nodes int) []Edge {
	edges := make([]Edge, r.IntN(3*nodes))
	for i := range edges {
		edges[i] = Edge{r.Int32N(int32(nodes)), r.Int32N(int32(nodes))}
	}
	return edges
}

// One Builder and one Graph serve every case, so stale storage would show.
func TestBuildListsEachLinkAtBothEnds(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, b := range []*Builder{{}, {Column: true}, {Directed: true}} {
		var g Graph
		for range 200 {
			nodes := 1 + r.IntN(12)
			given := randomEdges(r, nodes)
			has := func(i, j int32) bool {
				return i != j && (slices.Contains(given, Edge{i, j}) || !b.Directed && slices.Contains(given, Edge{j, i}))
			}
			edges := Simplify(slices.Clone(given), b.Directed)
			r.Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
			b.Build(&g, nodes, edges)

			maxIn := 0
			for i := range int32(nodes) {
				var receivers, senders []int32
				for j := range int32(nodes) {
					if has(i, j) {
						receivers = append(receivers, j)
					}
					if has(j, i) {
						senders = append(senders, j)
					}
				}
				out, weights := g.Out.Of(int(i))
				if in, _ := g.In.Of(int(i)); !slices.Equal(out, receivers) || !slices.Equal(in, senders) {
					t.Fatalf("%v: node %d sends to %v and hears %v, want %v and %v", given, i, out, in, receivers, senders)
				}
				for k, j := range out {
					peers, theirs := g.In.Of(int(j))
					if slot := g.Slot[int(g.Out.Start[i])+k]; peers[slot] != i || theirs[slot] != weights[k] {
						t.Fatalf("%v: the slot of %d → %d is wrong", given, i, j)
					}
				}
				maxIn = max(maxIn, len(senders))
			}
			if g.MaxIn != maxIn || g.Edges != len(edges) {
				t.Fatalf("%v: MaxIn %d, Edges %d", given, g.MaxIn, g.Edges)
			}
		}
	}
}

func TestPartsAgreeWithGonum(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for trial := range 400 {
		nodes, directed := 1+r.IntN(20), trial%2 == 0
		edges, twin := randomEdges(r, nodes), simple.NewDirectedGraph()
		for i := range nodes {
			twin.AddNode(simple.Node(i))
		}
		for _, e := range edges {
			link := (simple.Edge{F: simple.Node(e.From), T: simple.Node(e.To)})
			if e.From != e.To {
				twin.SetEdge(link)
				if !directed {
					twin.SetEdge(link.ReversedEdge())
				}
			}
		}
		var want []int
		for _, part := range topo.TarjanSCC(twin) {
			want = append(want, len(part))
		}
		slices.SortFunc(want, func(a, b int) int { return b - a })
		if got := Parts(nodes, directed, edges[:len(edges)/2], edges[len(edges)/2:]); !slices.Equal(got, want) {
			t.Fatalf("%v, directed %v: got %v, want %v", edges, directed, got, want)
		}
	}
}

func TestHopsCountFromAnEnd(t *testing.T) {
	if got, want := Hops(4, []Edge{{1, 0}, {0, 2}, {3, 2}}), []int32{2, 3, 1, 0}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
