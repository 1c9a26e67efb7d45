package spectrum

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

func looped(nodes int, directed bool, rounds ...[]graph.Edge) Source {
	return Source{
		Nodes: nodes, Directed: directed, Hold: 1, Period: len(rounds), Edges: float64(len(rounds[0])),
		Snapshot: func(frame int64) ([]graph.Edge, error) { return rounds[frame], nil },
	}
}

func randomRounds(r *rand.Rand, nodes, period, edges int, directed bool) [][]graph.Edge {
	for {
		rounds := make([][]graph.Edge, period)
		for i := range rounds {
			for range r.IntN(2*edges + 1) {
				rounds[i] = append(rounds[i], graph.Edge{From: r.Int32N(int32(nodes)), To: r.Int32N(int32(nodes))})
			}
			rounds[i] = graph.Simplify(rounds[i], directed)
		}
		if len(graph.Parts(nodes, directed, rounds...)) == 1 {
			return rounds
		}
		edges++
	}
}

// dense is the matrix that the nodes of a run would use.
func dense(nodes int, edges []graph.Edge, directed bool) *mat.Dense {
	var g graph.Graph
	(&graph.Builder{Directed: directed}).Build(&g, nodes, edges)
	w := mat.NewDense(nodes, nodes, nil)
	for i := range nodes {
		w.Set(i, i, g.Self[i])
		peers, weights := g.In.Of(i)
		for k, j := range peers {
			w.Set(i, int(j), weights[k])
		}
	}
	return w
}

func secondSingularValue(m mat.Matrix) float64 {
	var svd mat.SVD
	svd.Factorize(m, mat.SVDNone)
	return svd.Values(nil)[1]
}

// naiveLambdas multiplies out every window from every start. Entry i is for τ = i + 1.
func naiveLambdas(nodes int, rounds [][]graph.Edge) []float64 {
	lambdas := slices.Repeat([]float64{1}, max(len(rounds), 32))
	for start := range rounds {
		product := dense(nodes, nil, false)
		for i := range lambdas {
			product.Mul(dense(nodes, rounds[(start+i)%len(rounds)], false), product)
			lambdas[i] = min(lambdas[i], 1-secondSingularValue(product))
		}
	}
	return lambdas
}

func TestMixingAgreesWithEveryWindowMultipliedOut(t *testing.T) {
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 0))
		nodes, period, edges := 2+r.IntN(14), 1+r.IntN(6), 1+r.IntN(12)
		if seed%10 == 0 {
			nodes, period, edges = 8+r.IntN(5), 33+r.IntN(20), 1
		}
		rounds := randomRounds(r, nodes, period, edges, false)
		want := rate{1, 0}
		for i, lambda := range naiveLambdas(nodes, rounds) {
			if c := (rate{i + 1, lambda}); lambda > 1e-12 && c.cost() < want.cost()*(1-1e-9) {
				want = c
			}
		}
		got, err := Mixing(t.Context(), looped(nodes, false, rounds...))
		if err != nil || !got.Exact || got.Tau != want.tau || math.Abs(got.Lambda-want.lambda) > 1e-10 {
			t.Errorf("seed %d: got %+v, %v; want %+v", seed, got, err, want)
		}
	}
}

func TestExtremesAgreeWithDenseEigenvalues(t *testing.T) {
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 1))
		nodes := 2 + r.IntN(60)
		rounds := randomRounds(r, nodes, 1+r.IntN(5), 4*nodes, false)
		want := graph.Spectrum{Least: 1, Second: -1}
		for _, edges := range rounds {
			var eigen mat.EigenSym
			eigen.Factorize(mat.NewSymDense(nodes, dense(nodes, edges, false).RawMatrix().Data), false)
			values := eigen.Values(nil)
			want.Least, want.Second = min(want.Least, values[0]), max(want.Second, values[nodes-2])
			want.Sigma = max(want.Sigma, math.Abs(values[0]), math.Abs(values[nodes-2]))
		}
		got, err := Extremes(t.Context(), looped(nodes, false, rounds...))
		if err != nil || !(math.Abs(got.Least-want.Least)+math.Abs(got.Second-want.Second)+math.Abs(got.Sigma-want.Sigma) < 1e-10) {
			t.Errorf("seed %d: got %+v, %v; want %+v", seed, got, err, want)
		}
	}
}

// The figure is only an estimate, so the test is of what it is used for: after the theorem's
// number of rounds, ratio consensus has reached the accuracy asked.
func TestDirectedRateIsEnoughForRatioConsensus(t *testing.T) {
	const accuracy = 1e-9
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 2))
		nodes := 2 + r.IntN(14)
		rounds := randomRounds(r, nodes, 1+r.IntN(4), 2, true)
		m, err := Mixing(t.Context(), looped(nodes, true, rounds...))
		if err != nil || m.Exact {
			t.Fatalf("seed %d: %+v, %v", seed, m, err)
		}
		allowed := m.Tau * int(math.Ceil(-math.Log(accuracy)/m.Lambda))
		product, needed := dense(nodes, nil, true), 0
		for off := mat.NewDense(nodes, nodes, nil); needed == 0 || mat.Norm(off, 2) > accuracy; needed++ {
			product.Mul(dense(nodes, rounds[needed%len(rounds)], true), product)
			off.Apply(func(i, _ int, v float64) float64 { return v/mat.Sum(product.RowView(i)) - 1/float64(nodes) }, product)
		}
		// Nor may it be far too gloomy. The theorem rounds 1 − λ up to exp(−λ), so that is no measure.
		implied := m.Tau * int(math.Ceil(math.Log(accuracy)/math.Log(1-m.Lambda)))
		if needed > allowed || implied > 10*needed {
			t.Errorf("seed %d: %+v allows %d rounds and implies %d, and %d are needed", seed, m, allowed, implied, needed)
		}
	}
}

func cycle(nodes int32) (edges []graph.Edge) {
	for i := range nodes {
		edges = append(edges, graph.Edge{From: i, To: (i + 1) % nodes})
	}
	return edges
}

func TestIterationCutShortLeansLow(t *testing.T) {
	const nodes = 20_000
	s := newSearch(newAnalyzer(t.Context(), looped(nodes, false, cycle(nodes))), true)
	s.budget = 1e7
	want := 2 * (1 - math.Cos(2*math.Pi/nodes)) / 3
	if err := s.run(); err != nil || !s.cutShort || s.best.lambda > want || s.best.lambda < want/3 {
		t.Errorf("got %+v, cut %v, %v; the true λ is %v", s.best, s.cutShort, err, want)
	}
}

func TestAWindowTooLongToMeasureStillGivesARate(t *testing.T) {
	source := Source{Nodes: 100_000, Hold: 1, ConnectsWithin: 1e9, Snapshot: func(int64) ([]graph.Edge, error) { return nil, nil }}
	m, err := Mixing(t.Context(), source)
	if err != nil || m.Exact || m.Tau != 1e9 || !(m.Lambda > 0) || !strings.Contains(m.Method, "bound") {
		t.Errorf("got %+v, %v", m, err)
	}
}

func TestWorkStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	source := looped(50, false, cycle(50))
	source.Snapshot = func(int64) ([]graph.Edge, error) {
		cancel()
		return cycle(50), nil
	}
	if _, err := Extremes(ctx, source); !errors.Is(err, context.Canceled) {
		t.Errorf("Extremes: %v", err)
	}
	if _, err := Mixing(ctx, source); !errors.Is(err, context.Canceled) {
		t.Errorf("Mixing: %v", err)
	}
}
