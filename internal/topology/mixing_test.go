package topology

import (
	"context"
	"errors"
	"fmt"
	"math"
	"testing"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/mat"

	"github.com/gossiplab/gossiplab/internal/testkit/outside"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

func mixingOf(t testing.TB, s *Sequence) graph.Mixing {
	t.Helper()
	m, err := s.Mixing(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestLambdaMatchesClosedForms(t *testing.T) {
	wave := func(turns float64) float64 { return 1 - math.Cos(2*math.Pi*turns) }
	for _, c := range []struct {
		nodes         int
		graph         string
		lambda, least float64
	}{
		{1, "geometric", 1, 0},
		{2, "ring", 1, 0},
		{4, "torus", 2.0 / 3, -1.0 / 3},
		{20, "ring", 2 * wave(1.0/20) / 3, -1.0 / 3},
		{1000, "ring", 2 * wave(1.0/1000) / 3, -1.0 / 3},
		{300, "path", 2 * wave(1.0/600) / 3, 1 - 2*wave(299.0/600)/3},
		{20, "complete", 1, 0},
		{300, "complete", 1, 0},
		{20, "star", 1.0 / 20, 0},
		{5000, "star", 1.0 / 5000, 0},
		{900, "torus", 2 * wave(1.0/30) / 5, -3.0 / 5},
	} {
		s := sequenceOf(t, Config{Nodes: c.nodes, Graph: c.graph})
		if m := mixingOf(t, s); m.Tau != 1 || !m.Exact || !(math.Abs(m.Lambda-c.lambda) < 1e-12) {
			t.Errorf("%+v: got %+v", c, m)
		}
		got, err := s.Spectrum(t.Context())
		if err != nil || !(math.Abs(got.Least-c.least)+math.Abs(1-got.Second-c.lambda)+math.Abs(1-got.Sigma-c.lambda) < 1e-11) {
			t.Errorf("%+v: got %+v, %v", c, got, err)
		}
	}
}

func TestDirectedRingMatchesItsClosedForm(t *testing.T) {
	s := sequenceOf(t, Config{Graph: "ring", Directed: true})
	if m, want := mixingOf(t, s), 1-math.Cos(math.Pi/20); m.Tau != 1 || m.Exact || !(math.Abs(m.Lambda/want-1) < 1e-3) {
		t.Errorf("got %+v, want λ = %v", m, want)
	}
	if _, err := s.Spectrum(t.Context()); err == nil {
		t.Error("a directed sequence gave a Metropolis spectrum")
	}
}

func TestGeant2012(t *testing.T) {
	for _, name := range []string{"Geant2012.graphml", "Geant2012.gml"} {
		s := sequenceOf(t, Config{GraphFile: outside.Data(t, name)})
		if f := s.Facts(); f.Nodes != 40 || f.Links != 2*61 || !f.Static {
			t.Errorf("%s: %+v", name, f)
		}
		if m := mixingOf(t, s); m.Tau != 1 || !m.Exact || !(math.Abs(m.Lambda-0.0211656035) < 1e-10) {
			t.Errorf("%s: %+v", name, m)
		}
	}
}

func TestWorkplaceContacts(t *testing.T) {
	s := sequenceOf(t, Config{Contacts: outside.Data(t, "InVS13.dat"), Slot: "3600"})
	if f := s.Facts(); f.Nodes != 92 || f.Period != 108 {
		t.Errorf("%d nodes, period %d", f.Nodes, f.Period)
	}
	if m := mixingOf(t, s); m.Tau != 108 || !m.Exact || !(math.Abs(m.Lambda-0.6065868655435885) < 1e-10) { // from every window, multiplied out in NumPy
		t.Errorf("%+v", m)
	}
}

func TestEveryNetworkMixes(t *testing.T) {
	everySequence(t, []int{1, 2, 5}, func(c Config, s *Sequence) {
		m := mixingOf(t, s)
		if exact := c.Nodes == 1 || s.Facts().Period > 0 && !c.Directed; m.Tau < 1 || !(m.Lambda > 0.01 && m.Lambda <= 1) || m.Exact != exact {
			t.Errorf("%+v: %+v", c, m)
		}
	})
}

// An estimate feeds the theorem's T, which is many windows in a row. Rounds that the estimate has
// not seen must contract at least as it promises, and not absurdly more.
func TestEstimatesHoldOnOtherRounds(t *testing.T) {
	for _, c := range []Config{
		{}, {Graph: "geometric:radius=0.2"}, {Dynamics: "mobility"}, {Dynamics: "matching"},
		{Graph: "ring", Dynamics: "dropout:p=0.5"}, {Graph: "star", Dynamics: "matching"},
		{Graph: "erdos-renyi:p=0.05", Dynamics: "resample:every=10"},
	} {
		s := sequenceOf(t, c)
		m := mixingOf(t, s)
		windows, cursor := int(math.Ceil(3/m.Lambda)), NewCursor(s, false)
		product := mat.NewDense(20, 20, nil)
		product.Apply(func(i, j int, _ float64) float64 { return max(1-math.Abs(float64(i-j)), 0) - 1.0/20 }, product)
		for round := range int64(windows * m.Tau) {
			w := mat.NewDense(20, 20, nil)
			for i, row := range matrixOf(graphAt(t, cursor, 1e9+round)) {
				w.SetRow(i, row)
			}
			product.Mul(w, product)
		}
		var svd mat.SVD
		svd.Factorize(product, mat.SVDNone)
		if got, promised := svd.Values(nil)[0], math.Pow(1-m.Lambda, float64(windows)); got > promised || got < math.Pow(promised, 6) {
			t.Errorf("%+v: %+v promises %.3g, and the rounds give %.3g", c, m, promised, got)
		}
	}
}

func TestMixingIsOneAnswerWhoeverAsks(t *testing.T) {
	want := mixingOf(t, sequenceOf(t, Config{}))
	s := sequenceOf(t, Config{Churn: "up=2,down=2"})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.Mixing(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled call gave %v", err)
	}
	var group errgroup.Group
	for range 4 {
		group.Go(func() error {
			if got, err := s.Mixing(t.Context()); err != nil || got != want {
				return fmt.Errorf("got %+v, %v; want %+v", got, err, want)
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		t.Error(err)
	}
}

func TestAFailedAttemptIsNotKept(t *testing.T) {
	l := newLazy[int]()
	if _, err := l.get(t.Context(), func() (int, error) { return 1, context.Canceled }); err == nil {
		t.Fatal("the failure was lost")
	}
	for _, found := range []int{2, 3} {
		if got, err := l.get(t.Context(), func() (int, error) { return found, nil }); got != 2 || err != nil {
			t.Errorf("got %d, %v; want 2", got, err)
		}
	}
}

func BenchmarkMixing(b *testing.B) {
	for _, c := range []Config{{Graph: "geometric"}, {Graph: "regular:degree=6"}, {Graph: "ring"}, {Dynamics: "mobility"}} {
		for _, c.Nodes = range []int{20, 1000, 100_000} {
			b.Run(fmt.Sprintf("%s%s/%d", c.Graph, c.Dynamics, c.Nodes), func(b *testing.B) {
				for b.Loop() {
					mixingOf(b, sequenceOf(b, c))
				}
			})
		}
	}
}
