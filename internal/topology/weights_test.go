package topology

import (
	"math"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/testkit/texttest"
)

func wantMatrix(t *testing.T, what string, got, want [][]float64, tolerance float64) {
	t.Helper()
	for i := range want {
		row, column := 0.0, 0.0
		for j := range want {
			row, column = row+got[i][j], column+got[j][i]
			if math.Abs(got[i][j]-want[i][j]) > tolerance || got[i][j] < 0 {
				t.Fatalf("%q: got %v, want %v", what, got, want)
			}
		}
		if math.Abs(row-1) > 1e-12 || math.Abs(column-1) > 1e-12 {
			t.Fatalf("%q: %v is not doubly stochastic", what, got)
		}
	}
}

func TestGivenWeights(t *testing.T) {
	path := [][]float64{{0.75, 0.25, 0}, {0.25, 0.25, 0.5}, {0, 0.5, 0.5}}
	thirds := [][]float64{{2. / 3, 1. / 3, 0}, {1. / 3, 1. / 3, 1. / 3}, {0, 1. / 3, 2. / 3}}
	turning := [][]float64{{1. / 7, 2. / 7, 4. / 7}, {4. / 7, 1. / 7, 2. / 7}, {2. / 7, 4. / 7, 1. / 7}}
	for _, c := range []struct {
		content, note string
		want          [][]float64
		tolerance     float64
	}{
		{"0.75 0.25 0\n0.25 0.25 0.5\n0 0.5 0.5", "", path, 0},
		{"0 1 0.25\n2 1 0.5\n0 2 0", "keeps what its links leave", path, 0},
		{"i j w\n0 0 .75\n0 1 .25\n1 0 .25\n1 1 .25\n1 2 .5\n2 1 .5\n2 2 .5", "", path, 0},
		{"0.667 0.333 0\n0.333 0.333 0.333\n0 0.333 0.667", "only within 0.001", thirds, 1e-3},
		{"0.143 0.286 0.571\n0.571 0.143 0.286\n0.286 0.572 0.143", "Sinkhorn", turning, 1e-3},
		{"digraph { 0 -> 1 [weight=0.25]; 1 -> 2 [weight=0.25]; 2 -> 0 [weight=0.25] }", "one direction only", [][]float64{{0.75, 0.25, 0}, {0, 0.75, 0.25}, {0.25, 0, 0.75}}, 0},
		{"0 .17 .17 .17 .17 .17 .17\n.17 0 .17 .17 .17 .17 .17\n.17 .17 0 .17 .17 .17 .17\n.17 .17 .17 0 .17 .17 .17\n.17 .17 .17 .17 0 .17 .17\n.17 .17 .17 .17 .17 0 .17\n.17 .17 .17 .17 .17 .17 0",
			"dividing the links' weights by 1.02", nil, 0},
	} {
		s := sequenceOf(t, Config{GraphFile: textFile(t, "w", c.content), Weights: "file"})
		texttest.Noted(t, s.Facts().Notes, c.note)
		got := matrixOf(graphAt(t, NewCursor(s, false), 0))
		if c.want == nil { // equal weights on a complete graph, whose eigenvalues off consensus are all −1/6
			if ends, _ := s.Spectrum(t.Context()); math.Abs(ends.Second+1./6) > 1e-12 || math.Abs(ends.Sigma-1./6) > 1e-12 {
				t.Errorf("got %+v", ends)
			}
			c.want = got
		}
		wantMatrix(t, c.content, got, c.want, c.tolerance)
	}
}

func TestAnAbsentEdgesWeightGoesToTheDiagonal(t *testing.T) {
	s := sequenceOf(t, Config{GraphFile: textFile(t, "w", "0 1 0.25\n1 2 0.5"), Weights: "file", Dynamics: "split:window=2"})
	cursor := NewCursor(s, false)
	first, second := matrixOf(graphAt(t, cursor, 0)), matrixOf(graphAt(t, cursor, 1))
	if first[0][1] == 0 {
		first, second = second, first
	}
	wantMatrix(t, "0 – 1", first, [][]float64{{0.75, 0.25, 0}, {0.25, 0.75, 0}, {0, 0, 1}}, 0)
	wantMatrix(t, "1 – 2", second, [][]float64{{1, 0, 0}, {0, 0.5, 0.5}, {0, 0.5, 0.5}}, 0)
}

func TestWeightsThatAreRefused(t *testing.T) {
	const turning = "0.5 0.5 0\n0 0.5 0.5\n0.5 0 0.5"
	for _, c := range []struct {
		Config
		content, want string
	}{
		{Config{}, ",a,b,c\na,0.5,0.5,0\nb,0.5,0.1,0.5\nc,0,0.5,0.5", `the row of node "b" adds up to 1.1,`},
		{Config{}, "0.5 0.5 0\n0.3333 0.3333 0.3333\n0 0.5 0.5", `the column of node "0" adds up to 0.8333,`},
		{Config{}, "0.6667 0.3333 0\n0.3333 0.3343 0.3333\n0 0.3333 0.6667", "adds up to 1.0009,"},
		{Config{}, "0 1 4\n1 2 0.5", "adds up to 4,"},
		{Config{}, "1 -1 0\n-1 2 -1\n0 -1 1", "Laplacian"},
		{Config{}, "0 1\n1 2", "has no weight"},
		{Config{}, "0 1 0.5\n0 1 0.25\n1 2 0.5", "line 2: the link from \"0\" to \"1\" has a second"},
		{Config{}, "0 1 0.5\n1 2 0.5\n2 3 0.5\n3 0 0.5", "go round in 2 steps"},
		{Config{}, "0 1 0\n0 0 1\n1 0 0", "go round in 3 steps"},
		{Config{}, "0 1 0.5\n1 2 0", "never connects"},
		{Config{Dynamics: "dropout"}, turning, "drop --dynamics and --churn"},
		{Config{Churn: "up=9"}, turning, "drop --dynamics and --churn"},
		{Config{Directed: true}, turning, "needs no --directed"},
	} {
		c.GraphFile, c.Weights = textFile(t, "w", c.content), "file"
		_, err := NewSequence(t.Context(), c.Config)
		texttest.Refused(t, err, c.want)
	}
	for weights, want := range map[string]string{"file": "--graph-file", "lzy": `"lazy"`} {
		_, err := NewSequence(t.Context(), Config{Weights: weights})
		texttest.Refused(t, err, want)
	}
}

func TestDelaysFindTheirLinks(t *testing.T) {
	named, path := Config{GraphFile: textFile(t, "g", "b a\na c")}, Config{Graph: "path", Nodes: 3}
	for _, c := range []struct {
		Config
		content, note string
	}{
		{named, "c a 7\nx a 1\na b 5", ""},
		{named, ",c,a,b\nc,0,7,9\na,7,0,5\nb,9,5,0", ""},
		{named, "0 5 9\n5 0 7\n9 7 0", `first is node "b"`},
		{path, "0 1 5\n1 2 7\n2 3 1", ""},
		{path, "1 2 5\n2 3 7", "in order"},
		{path, "n2 n1 7\nn1 n0 5", ""},
		{path, "site3 site2 7\nsite2 site1 5", "in order"},
		{path, "-,5,9\n,-,7\n,,-", ""},
	} {
		c.LatencyFile = textFile(t, "d", c.content)
		s := sequenceOf(t, c.Config)
		texttest.Noted(t, s.Facts().Notes, c.note)
		if d, _ := Delays(s); d.At(0, 1) != 5e6 || d.At(1, 0) != 5e6 || d.At(1, 2) != 7e6 || d.At(2, 1) != 7e6 {
			t.Errorf("%q: got %v", c.content, d)
		}
	}
	for _, c := range []struct {
		Config
		content, want string
	}{
		{named, "a b 5\nb c 7", `from "a" to "c"`},
		{named, "0 1 5\n1 2 7", `from "b" to "a"`},
		{path, "0 5 9\n5 0 0\n9 0 0", `from "1" to "2"`},
		{path, strings.Repeat("1 1 1 1\n", 4), "has 4 nodes and the network has 3"},
		{Config{Graph: "ring", Nodes: 3, Directed: true}, "0 1 5\n1 2 7\n0 2 1", `from "2" to "0"`},
		{Config{Graph: "erdos-renyi:p=0.5", Nodes: 3}, "0 1 5\n1 2 7", "may link any pair"},
	} {
		c.LatencyFile = textFile(t, "d", c.content)
		_, err := NewSequence(t.Context(), c.Config)
		texttest.Refused(t, err, c.want)
	}
}

func TestANetworkInPartsSaysHowItWasRead(t *testing.T) {
	_, err := NewSequence(t.Context(), Config{GraphFile: textFile(t, "g", "0 1 x\n1 2 y\n7 8 z")})
	texttest.Refused(t, err, `Node "7" is in the smallest part`, "columns i=1,j=2", "the rest of a line", "--graph-columns")
}
