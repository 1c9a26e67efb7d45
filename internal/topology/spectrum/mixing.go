package spectrum

import (
	"cmp"
	"context"
	"fmt"

	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

// Mixing returns the window with the least τ/λ. It fails only if the context ends or a snapshot
// cannot be drawn.
func Mixing(ctx context.Context, source Source) (graph.Mixing, error) {
	if source.Nodes == 1 {
		return graph.Mixing{Tau: 1, Lambda: 1, Exact: true, Method: "one node needs no mixing"}, nil
	}
	an := newAnalyzer(ctx, source)
	find := an.sampled
	if an.Period > 0 {
		find = an.repeating
	}
	m, err := find()
	if err != nil {
		return graph.Mixing{}, err
	}
	if source.Directed {
		m.Exact, m.Method = false, m.Method+", for ratio consensus"
	}
	return m, nil
}

func (r rate) estimated(method string) graph.Mixing {
	return graph.Mixing{Tau: r.tau, Lambda: r.lambda, Method: method}
}

func (an *analyzer) repeating() (graph.Mixing, error) {
	s := newSearch(an, true)
	if err := s.run(); err != nil {
		return graph.Mixing{}, err
	}
	if s.best.lambda == 0 {
		return an.sampled()
	}
	of := fmt.Sprintf("every start in the period of %d rounds", an.Period)
	if an.Period == 1 {
		of = "the one graph"
	}
	switch {
	case an.Directed:
		return s.best.estimated("estimated from " + of), nil
	case s.cutShort:
		return s.best.estimated("estimated from " + of + ", cut short to bound the cost"), nil
	}
	return graph.Mixing{Tau: s.best.tau, Lambda: s.best.lambda, Exact: true, Method: "computed from " + of}, nil
}

func (an *analyzer) sampled() (graph.Mixing, error) {
	// If a snapshot lasts many rounds, a window with enough snapshots may be too long to measure. So
	// first search as if each lasted one round and scale τ, and then try the real windows.
	hold := an.Hold
	an.Hold = 1
	s := newSearch(an, false)
	if err := s.run(); err != nil {
		return graph.Mixing{}, err
	}
	best, method := s.outcome()
	best.tau *= int(hold)
	if hold > 1 {
		an.Hold = hold
		s = newSearch(an, false)
		s.extendedBudget = s.budget
		if err := s.run(); err != nil {
			return graph.Mixing{}, err
		}
		if s.best.cost() < best.cost() {
			best, method = s.outcome()
		}
	}
	return best.estimated(method), nil
}

// outcome returns the best rate that a sampled search supports, even if it ended early, and its method.
func (s *search) outcome() (rate, string) {
	switch {
	case s.best.lambda > 0:
		return s.best, fmt.Sprintf("estimated from the worst of %d sampled windows", s.samples)
	case s.lastSeen.lambda > 0:
		return rate{2 * s.lastSeen.tau, s.lastSeen.lambda}, "estimated from half a window, cut short to bound the cost"
	}
	// Rounds that connect, with weights of at least η, shrink the variance by η/2n² or more
	// (Nedić, Olshevsky, Ozdaglar, Tsitsiklis), and no weight is below 1/n: half that if lazy.
	n, rounds := float64(s.Nodes), max(float64(s.Period), min(s.ConnectsWithin, 1<<53), 1)
	least := 1 / n
	if s.Weights.Rule == graph.Lazy {
		least /= 2
	}
	for _, weight := range s.Weights.Table.Weight {
		least = min(least, cmp.Or(weight, 1))
	}
	return rate{int(rounds), least / (4 * n * n)}, "a worst-case bound, since a window that connects is too long to measure"
}
