package spectrum

import (
	"context"
	"errors"
	"slices"

	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

// usualSamples is the number of evenly spaced rounds from which a usual figure is taken.
const usualSamples = 15

// UsualMixing is Mixing for the usual stretch of a repeating sequence: it takes the median λ of some
// windows, in place of the worst. It tries τ = 1, 2, 4, …, and returns worst if none of those is better.
func UsualMixing(ctx context.Context, source Source, worst graph.Mixing) (graph.Mixing, error) {
	an := newAnalyzer(ctx, source)
	work := an.searchBudget(false)
	best := rate{worst.Tau, worst.Lambda}
	for tau := 1; float64(tau) < best.cost() && tau <= source.Period; tau *= 2 {
		var lambdas []float64
		for i := range usualSamples {
			w, err := an.window(int64(i*source.Period/usualSamples), tau, max(work, minExtendedBudget))
			if errors.Is(err, errOverBudget) {
				return best.estimated("the usual stretch"), nil
			} else if err != nil {
				return worst, err
			}
			lambda, _, err := an.contraction(w, accuracy{work: work / usualSamples})
			if err != nil {
				return worst, err
			}
			lambdas = append(lambdas, lambda)
		}
		if r := (rate{tau, median(lambdas)}); r.cost() < best.cost() {
			best = r
		}
	}
	return best.estimated("the usual stretch"), nil
}

// UsualExtremes is Extremes for the usual round of a repeating sequence: each figure is the median over some rounds.
func UsualExtremes(ctx context.Context, source Source) (graph.Spectrum, error) {
	var least, second, sigma []float64
	for i := range usualSamples {
		one := source
		one.Period = 1
		one.Snapshot = func(int64) ([]graph.Edge, error) { return source.Snapshot(int64(i * source.Period / usualSamples)) }
		s, err := Extremes(ctx, one)
		if err != nil {
			return s, err
		}
		least = append(least, s.Least)
		second = append(second, s.Second)
		sigma = append(sigma, s.Sigma)
	}
	return graph.Spectrum{Least: median(least), Second: median(second), Sigma: median(sigma)}, nil
}

func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}
