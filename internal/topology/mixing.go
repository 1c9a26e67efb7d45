package topology

import (
	"context"
	"errors"

	"github.com/gossiplab/gossiplab/internal/topology/graph"
	"github.com/gossiplab/gossiplab/internal/topology/spectrum"
)

// Mixing returns the window of τ rounds, and its contraction λ, with the least τ/λ. They are
// exact for a static or repeating sequence unless it is directed or very costly to measure, and
// otherwise estimates. Churn is ignored. The work is done once, by the first call to finish.
func (s *Sequence) Mixing(ctx context.Context) (graph.Mixing, error) {
	return s.mixing.get(ctx, func() (graph.Mixing, error) { return spectrum.Mixing(ctx, s.source()) })
}

// Spectrum returns the ends of the spectrum of a single round's mixing matrix, at their
// worst over the period or over samples. Churn is ignored. A directed sequence has none. The
// work is done once, by the first call to finish.
func (s *Sequence) Spectrum(ctx context.Context) (graph.Spectrum, error) {
	if s.facts.Directed {
		return graph.Spectrum{}, errors.New("a directed network has no doubly stochastic matrix, and so no spectrum")
	}
	return s.spectrum.get(ctx, func() (graph.Spectrum, error) { return spectrum.Extremes(ctx, s.source()) })
}

// UsualMixing is Mixing for the usual stretch of a repeating sequence, and not its worst.
func UsualMixing(ctx context.Context, s *Sequence) (graph.Mixing, error) {
	worst, err := s.Mixing(ctx)
	if err != nil {
		return worst, err
	}
	return s.usualMixing.get(ctx, func() (graph.Mixing, error) { return spectrum.UsualMixing(ctx, s.source(), worst) })
}

// UsualSpectrum is Spectrum for the usual round of a repeating sequence, and not its worst.
func UsualSpectrum(ctx context.Context, s *Sequence) (graph.Spectrum, error) {
	return s.usualSpectrum.get(ctx, func() (graph.Spectrum, error) { return spectrum.UsualExtremes(ctx, s.source()) })
}

// Connectivity returns what a method with no rounds must know of a sequence that is not directed. Churn is ignored.
func Connectivity(ctx context.Context, s *Sequence) (graph.Connectivity, error) {
	return s.connectivity.get(ctx, func() (graph.Connectivity, error) { return spectrum.Connectivity(ctx, s.source()) })
}

func (s *Sequence) source() spectrum.Source {
	sched, ws := s.schedule, newWorkspace()
	return spectrum.Source{
		Nodes: s.facts.Nodes, Directed: s.facts.Directed, Weights: s.weights,
		Snapshot: func(snapshot int64) ([]graph.Edge, error) { return sched.edges(ws, snapshot) },
		Hold:     sched.hold, Period: sched.period, Edges: sched.meanEdges, BaseEdges: sched.baseEdges, ConnectsWithin: sched.connectsWithin,
	}
}

// lazy computes a value on first use and caches it. A failed attempt is not cached.
type lazy[T any] struct {
	lock  chan struct{} // a channel, so that a cancelled caller can stop waiting
	value T
	known bool
}

func newLazy[T any]() *lazy[T] { return &lazy[T]{lock: make(chan struct{}, 1)} }

func (l *lazy[T]) get(ctx context.Context, find func() (T, error)) (value T, err error) {
	select {
	case l.lock <- struct{}{}:
		defer func() { <-l.lock }()
	case <-ctx.Done():
	}
	if err := ctx.Err(); err != nil {
		return value, err
	}
	if !l.known {
		l.value, err = find()
		l.known = err == nil
	}
	return l.value, err
}
