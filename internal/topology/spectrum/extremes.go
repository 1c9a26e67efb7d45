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
	p := newProbe(ctx, source)
	frames, stride, work := p.Period, 1, p.allowance(p.Period > 0)
	if p.Period == 0 {
		frames, stride = sampledRounds, sampleStride
	}
	if p.Period != 1 {
		work /= 10
	}
	// With Metropolis weights, a round with an edge has an eigenvalue of at most 0, and its trace
	// of at least 1 gives it a second one of at least 0.
	var worst graph.Spectrum
	if p.Weights.Rule != graph.ByMetropolis {
		worst = graph.Spectrum{Least: 1, Second: -1}
	}
	load := make([]float64, p.Nodes)
	for i := 0; i < frames && p.spent < work; i++ {
		m, err := p.matrix(int64(i) * int64(stride))
		if err != nil {
			return graph.Spectrum{}, err
		}
		w := &window{rounds: []*matrix{m}, work: float64(len(m.edges)), flow: p.flow}
		if !p.symmetric() {
			lambda, _, err := p.contraction(w, gauge{exact: true, work: work / 2})
			if err != nil {
				return graph.Spectrum{}, err
			}
			m, worst.Sigma = m.symmetricPart(), max(worst.Sigma, 1-lambda)
			w.rounds[0] = m
		}
		if worst.Second < 1 {
			second := 1.0
			if p.connects(w) {
				if second, err = p.end(w, 1, p.guess(w, work/2), worst.Second, work/2); err != nil {
					return graph.Spectrum{}, err
				}
			}
			worst.Second = max(worst.Second, second)
		}
		if bound := m.leastBound(load); bound < worst.Least {
			negated, err := p.end(w, -1, p.noise, -worst.Least, work/2)
			if err != nil {
				return graph.Spectrum{}, err
			}
			worst.Least = min(worst.Least, max(-negated, bound))
		}
	}
	worst.Sigma = max(worst.Sigma, worst.Second, -worst.Least)
	return worst, nil
}

// end is the greatest eigenvalue of sign·W off consensus, leaning high where it is not exact.
// A value well short of the record so far does not matter, and is not refined.
func (p *probe) end(w *window, sign float64, start []float64, record, work float64) (float64, error) {
	signed := operator{work: w.work, apply: func(x []float64) {
		w.forward(x)
		for i := range x {
			x[i] *= sign
		}
	}}
	r, err := p.top(signed, start, work, func(r ritz) bool {
		return r.residual <= max(tight, loose*(record-r.value)) || p.Period == 0 && r.residual <= loose*(1-r.value)
	})
	if r.residual <= tight {
		return r.value, err
	}
	return r.cautious(), err
}

// leastBound is no greater than any eigenvalue of W: those of the Laplacian I − W are at most
// the greatest total weight at the two ends of an edge. It needs zeros in load, and leaves them.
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
