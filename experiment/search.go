package experiment

import (
	"context"
	"fmt"
	"slices"

	"github.com/gossiplab/gossiplab/internal/analysis/advice"
	"github.com/gossiplab/gossiplab/internal/analysis/search"
	"github.com/gossiplab/gossiplab/internal/cores"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/topology"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/agreed"
)

// searchAll makes the methods' searches, those of different methods side by side.
func (s *setup) searchAll(ctx context.Context, out *output) error {
	before := slices.Clone(s.methods)
	turns := newTurns(len(before), nil)
	err := cores.Each(ctx, len(before), s.jobs(false), func(ctx context.Context, i int) error {
		m, err := withSearchesDone(ctx, s, before[i], func(task string, done, total int64) {
			turns.ifCurrent(i, func() { s.runner.progress(task, done, total) })
		})
		if ctx.Err() != nil { // the method will end as interrupted
			return nil
		} else if err != nil {
			return err
		}
		if before[i].searching || len(m.Notes) > len(before[i].Notes) {
			if err := out.replace(i, m); err != nil {
				return err
			}
		}
		return turns.finish(i)
	})
	s.tellMethods(func(i int) []note.Note { return s.methods[i].Notes[len(before[i].Notes):] })
	return err
}

// withSearchesDone returns a copy of the method, with the options that its searches chose and the notes
// on them. It works on a copy, since other goroutines are reading the original.
func withSearchesDone(ctx context.Context, s *setup, original *method, progress func(task string, done, total int64)) (_ *method, err error) {
	m := *original
	defer catch(&err, m.Label)
	if m.searching {
		if err := m.search(ctx, s, progress); err != nil {
			return nil, err
		}
	}
	if _, known := note.Find(m.Notes, note.WorstStretch); !known && s.network.graphs.Period > 1 && m.hasRounds() {
		m.noteWorstStretch(ctx, s)
	}
	return &m, nil
}

// noteWorstStretch works out the method's defaults for the network's worst stretch and for its
// usual one, and adds a note if they are far apart.
func (m *method) noteWorstStretch(ctx context.Context, s *setup) {
	usualFacts := s.facts
	usualFacts.Mixing = func() (graph.Mixing, error) { return topology.UsualMixing(ctx, s.network.sequence) }
	usualFacts.Spectrum = func() (graph.Spectrum, error) { return topology.UsualSpectrum(ctx, s.network.sequence) }
	byFormulas := func(facts agreed.Facts) (*spec.Spec, error) {
		options := m.Options.Clone()
		for _, o := range spec.Options(options) {
			if m.Given.Text(o.Name) == "" {
				options.Resolve(o.Name, "")
			}
		}
		scratch := *m // since prepare changes its method
		return options, scratch.prepare(options, facts)
	}
	worst, err1 := byFormulas(s.facts)
	usual, err2 := byFormulas(usualFacts)
	if err1 != nil || err2 != nil { // then there is nothing to advise
		return
	}
	if n, found := advice.WorstStretch(m.Method, worst, usual); found {
		m.Notes = append(slices.Clip(m.Notes), n)
	}
}

func (m *method) search(ctx context.Context, s *setup, progress func(task string, done, total int64)) error {
	task := "tuning " + m.Label
	searcher := newSearcher(s, m)
	searcher.Progress = func(pilot bool, done, total int64) {
		task = "tuning " + m.Label
		if pilot {
			task = "pilot for " + m.Label
		}
		progress(task, done, total)
	}
	result, err := searcher.Do(ctx)
	if err != nil {
		return fmt.Errorf("%s: %w", task, err)
	}
	m.searching = false
	m.tuned = result.Tuned
	m.Notes = slices.Concat(m.Notes, result.Notes)
	return m.prepare(result.Options, s.facts)
}

// newSearcher describes the method to package search. The trials change only a copy of the method.
func newSearcher(s *setup, original *method) *search.Method {
	m := *original
	searcher := &search.Method{
		Given: m.Given, Facts: &s.facts, Slowdown: 1,
		Budget: search.Budget{Iterations: m.iters, Until: s.config.Until, Eps: s.config.Eps},
		Work:   s.workOfIteration(),
		Prepare: func(options *spec.Spec) (agreed.Traits, error) {
			err := m.prepare(options, s.facts)
			return m.Traits, err
		},
		Run: func(ctx context.Context, options *spec.Spec, budget search.Budget, watch func(search.Reading) int) error {
			if err := m.prepare(options.Clone(), s.facts); err != nil {
				return err
			}
			return runTrial(ctx, s, &m, budget, watch)
		},
	}
	if !s.network.model.WaitsForRound() || !m.hasRounds() { // only there do slow nodes do fewer iterations
		searcher.Slowdown = s.network.model.Slowest
	}
	return searcher
}

// workOfIteration estimates the processor's work for one iteration, as a count of numbers handled. It
// tells a search whether a pilot would be too costly.
func (s *setup) workOfIteration() float64 {
	const (
		nodeOverhead = 2000
		linkOverhead = 200
		mostPerRow   = 100 // rows with more features are usually sparse
	)
	dim := s.facts.Dim
	nodes := s.facts.Nodes * nodeOverhead
	links := s.network.graphs.Links * (linkOverhead + dim)
	gradients := float64(s.problem.constants.Rows) * float64(min(dim, mostPerRow))
	return float64(nodes+links) + gradients
}

func runTrial(ctx context.Context, s *setup, m *method, budget search.Budget, watch func(search.Reading) int) error {
	model := s.network.withoutEvents
	if budget.IsPilot {
		model = pilotModel(model, m.Traits)
	}
	observer, err := newObserver(s, m, model)
	if err != nil {
		return err
	}
	read := func(iteration int) (search.Reading, error) {
		o, err := observer.observe(iteration)
		r := search.Reading{Iteration: iteration, Objective: o.Objective, Time: o.Time, Cost: float64(o.Rounds), Rows: o.RowsUsed}
		r.Error = observer.nodeGapBound(&o)
		if s.measure == record.Distance && !budget.IsPilot {
			r.Error = o.Distance.Value
		}
		if o.Time > 0 {
			r.Cost = o.Time
		}
		return r, err
	}
	return observer.whileRunning(ctx, func(ctx context.Context) error {
		for reached := 0; ; {
			reading, err := read(reached)
			if err != nil {
				return err
			}
			next := watch(reading)
			if next == 0 {
				return nil
			}
			if reached, err = observer.advance(ctx, next, budget.Until, 0); err != nil {
				return err
			}
		}
	})
}

// pilotModel leaves out faults that the method has no rule for. With them, the best step would be
// one that only puts off the drift.
func pilotModel(run *wire.Model, traits agreed.Traits) *wire.Model {
	model := *run
	if !traits.OwnRule && model.Missing != wire.Symmetric {
		return &wire.Model{Slowdown: model.Slowdown}
	}
	if model.Timing == wire.Realtime {
		model.Timing = wire.Free
	}
	return &model
}
