package topology

import (
	"math"
	"slices"
	"testing"

	"github.com/gossiplab/gossiplab/internal/numeric/stream"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

func TestResampleHoldsEachDraw(t *testing.T) {
	each, held := sequenceOf(t, Config{}), sequenceOf(t, Config{Dynamics: "resample:every=3"})
	for round := range int64(9) {
		if !slices.Equal(edgesOf(t, held, round), edgesOf(t, each, round/3)) {
			t.Errorf("round %d is not draw %d", round, round/3)
		}
	}
	if slices.Equal(edgesOf(t, each, 0), edgesOf(t, sequenceOf(t, Config{Seed: 1}), 0)) {
		t.Error("two seeds give one graph")
	}
}

func TestStaticRedrawsUntilConnected(t *testing.T) {
	c := Config{Graph: "geometric:radius=0.28"}
	if len(graph.Parts(20, false, edgesOf(t, sequenceOf(t, c), 0))) == 1 {
		t.Fatal("the first draw is connected, so nothing is tested")
	}
	c.Dynamics = "static"
	if parts := graph.Parts(20, false, edgesOf(t, sequenceOf(t, c), 0)); len(parts) != 1 {
		t.Errorf("parts of %v", parts)
	}
}

func TestDropoutIsIndependentAtItsRate(t *testing.T) {
	const rounds = 200
	base, s := edgesOf(t, sequenceOf(t, Config{Dynamics: "static"}), 0), sequenceOf(t, Config{Dynamics: "dropout:p=0.4"})
	present, twice := 0, 0
	for round := range int64(rounds) {
		next := edgesOf(t, s, 2*round+1)
		for _, e := range edgesOf(t, s, 2*round) {
			present++
			if !slices.Contains(base, e) {
				t.Fatalf("%v is not in the graph", e)
			}
			if slices.Contains(next, e) {
				twice++
			}
		}
	}
	wantShare(t, "edges present", present, rounds*len(base), 0.6)
	wantShare(t, "of those, present next round", twice, present, 0.6)
}

func TestSplitDealsEachEdgeOnce(t *testing.T) {
	base, s := edgesOf(t, sequenceOf(t, Config{Dynamics: "static"}), 0), sequenceOf(t, Config{Dynamics: "split:window=7"})
	var dealt []graph.Edge
	for round := range int64(7) {
		hand := edgesOf(t, s, 100+round)
		if extra := len(hand) - len(base)/7; extra != 0 && extra != 1 {
			t.Errorf("a round has %d of %d edges", len(hand), len(base))
		}
		dealt = append(dealt, hand...)
	}
	if len(dealt) != len(base) || !slices.Equal(graph.Simplify(dealt, false), base) {
		t.Error("a window is not the graph")
	}
}

func TestMatchingsAreMaximal(t *testing.T) {
	base, s := edgesOf(t, sequenceOf(t, Config{Dynamics: "static"}), 0), sequenceOf(t, Config{Dynamics: "matching"})
	for round := range int64(50) {
		var matched [20]bool
		for _, e := range edgesOf(t, s, round) {
			if matched[e.From] || matched[e.To] || !slices.Contains(base, e) {
				t.Fatalf("round %d: %v does not belong", round, e)
			}
			matched[e.From], matched[e.To] = true, true
		}
		if slices.ContainsFunc(base, func(e graph.Edge) bool { return !matched[e.From] && !matched[e.To] }) {
			t.Fatalf("round %d: an edge could be added", round)
		}
	}
}

func TestMobilityAgreesWithSteppingAndBouncing(t *testing.T) {
	const speed = 0.01
	s := sequenceOf(t, Config{Dynamics: "mobility:speed=0.01"})
	at := func(node int, round int64) [2]float64 {
		p := s.schedule.positions(newWorkspace(), round)[node]
		return [2]float64{p.x, p.y}
	}
	followed := 0
	for node := range 20 {
		x, next := at(node, 0), at(node, 1)
		if min(x[0], x[1], 1-x[0], 1-x[1]) < speed {
			continue // Its first step may bounce, and hide its heading.
		}
		v := [2]float64{next[0] - x[0], next[1] - x[1]}
		for range 1000 {
			for k := range x {
				x[k] += v[k]
				if x[k] < 0 || x[k] > 1 {
					x[k], v[k] = 2*math.Round(x[k])-x[k], -v[k]
				}
			}
		}
		if got := at(node, 1000); !(math.Hypot(got[0]-x[0], got[1]-x[1])+math.Abs(math.Hypot(v[0], v[1])-speed) < 1e-9) {
			t.Errorf("node %d at velocity %v is at %v, want %v", node, v, got, x)
		}
		followed++
	}
	if followed < 10 {
		t.Errorf("only %d nodes were followed", followed)
	}
}

func TestChainAgreesWithRunningItForward(t *testing.T) {
	for _, p := range [][2]float64{{0.02, 0.1}, {0.5, 0.5}, {0.9, 0.7}, {1, 1}, {1, 0.1}, {0.1, 1}, {0, 0.3}, {0.3, 0}} {
		enter, leave := p[0], p[1]
		c, startBad := stream.NewChain(enter, leave), 0
		for i := range int64(500) {
			key := stream.New(1, "chain").At(i)
			bad := c.Bad(key, 0)
			if bad {
				startBad++
			}
			for round := int64(1); round < 40; round++ {
				u := key.At(round).Float()
				if bad = bad && u < 1-leave || !bad && u < enter; c.Bad(key, round) != bad {
					t.Fatalf("%v, chain %d: round %d differs", p, i, round)
				}
			}
		}
		wantShare(t, "bad at the start", startBad, 500, enter/(enter+leave))
	}
}

func TestChurnHasItsMeanSpells(t *testing.T) {
	const nodes = 40
	cursor := NewCursor(sequenceOf(t, Config{Nodes: nodes, Graph: "complete", Churn: "up=20,down=5"}), false)
	var was [nodes]int
	var moves [2][2]int // from and to: 1 for online
	for round := range int64(1500) {
		g := graphAt(t, cursor, round)
		for i := range nodes {
			peers, weights := g.In.Of(i)
			now := min(len(peers), 1)
			if now == 1 && (len(peers) != g.MaxIn || weights[0] != 1/float64(g.MaxIn+1)) {
				t.Fatalf("round %d: the online nodes are not weighted as a complete graph", round)
			}
			if round > 0 {
				moves[was[i]][now]++
			}
			was[i] = now
		}
	}
	wantShare(t, "going offline", moves[1][0], moves[1][0]+moves[1][1], 1.0/20)
	wantShare(t, "returning", moves[0][1], moves[0][0]+moves[0][1], 1.0/5)
}
