package spectrum

import (
	"context"

	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

// sampledRounds is the most rounds that Extremes looks at in a sequence that never repeats.
const sampledRounds = 64

// Extremes returns the ends of the spectrum of single rounds' mixing matrices, each at its
// worst over the period or over samples. The source must not be directed.
func Extremes(ctx context.Context, source Source) (graph.Spectrum, error) {
	if source.Nodes == 1 {
		return graph.Spectrum{}, nil
	}
	an := newAnalyzer(ctx, source)
	work := an.searchBudget(an.Period > 0)
	snapshots, stride := an.Period, 1
	if an.Period == 0 {
		snapshots, stride = sampledRounds, sampleStride
	}
	if an.Period != 1 {
		work /= 10
	}
	// With Metropolis weights, a round with an edge has an eigenvalue of at most 0, and its trace
	// of at least 1 gives it a second one of at least 0.
	var worst graph.Spectrum
	if an.Weights.Rule != graph.ByMetropolis {
		worst = graph.Spectrum{Least: 1, Second: -1}
	}
	load := make([]float64, an.Nodes)
	for i := 0; i < snapshots && an.spent < work; i++ {
		m, err := an.matrix(int64(i) * int64(stride))
		if err != nil {
			return graph.Spectrum{}, err
		}
		w := &window{rounds: []*matrix{m}, work: float64(len(m.edges)), flow: an.flow}
		if !an.symmetric() {
			lambda, _, err := an.contraction(w, accuracy{exact: true, work: work / 2})
			if err != nil {
				return graph.Spectrum{}, err
			}
			worst.Sigma = max(worst.Sigma, 1-lambda)
			m = m.symmetricPart()
			w.rounds[0] = m
		}
		if worst.Second < 1 {
			second := 1.0
			if an.connects(w) {
				if second, err = an.extremeEigenvalue(w, 1, an.startVector(w, work/2), worst.Second, work/2); err != nil {
					return graph.Spectrum{}, err
				}
			}
			worst.Second = max(worst.Second, second)
		}
		if bound := m.leastBound(load); bound < worst.Least {
			negated, err := an.extremeEigenvalue(w, -1, an.random, -worst.Least, work/2)
			if err != nil {
				return graph.Spectrum{}, err
			}
			worst.Least = min(worst.Least, max(-negated, bound))
		}
	}
	worst.Sigma = max(worst.Sigma, worst.Second, -worst.Least)
	return worst, nil
}

// extremeEigenvalue is the greatest eigenvalue of sign·W on vectors orthogonal to 1. An inexact result
// tends to be too high. A value well below worstSoFar does not matter, and is not refined.
func (an *analyzer) extremeEigenvalue(w *window, sign float64, start []float64, worstSoFar, work float64) (float64, error) {
	signed := operator{work: w.work, apply: func(x []float64) {
		w.forward(x)
		for i := range x {
			x[i] *= sign
		}
	}}
	r, err := an.greatestEigenvalue(signed, start, work, func(r ritz) bool {
		return r.residual <= max(exactTolerance, sampleTolerance*(worstSoFar-r.value)) || an.Period == 0 && r.residual <= sampleTolerance*(1-r.value)
	})
	if r.residual <= exactTolerance {
		return r.value, err
	}
	return r.upperEstimate(), err
}

// leastBound is no greater than any eigenvalue of W: those of the Laplacian I − W are at most
// the greatest total weight at the two ends of an edge. load must be all zeros, and is left so.
func (m *matrix) leastBound(load []float64) float64 {
	for k, e := range m.edges {
		load[e.From] += m.weight[k]
		load[e.To] += m.weight[k]
	}
	most := 0.0
	for _, e := range m.edges {
		most = max(most, load[e.From]+load[e.To])
	}
	for _, e := range m.edges {
		load[e.From], load[e.To] = 0, 0
	}
	return 1 - most
}
