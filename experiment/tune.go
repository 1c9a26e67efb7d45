package experiment

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/cores"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
)

// A search sets an option by trials: it doubles or halves the value that a formula gives while that
// helps, then narrows in on the best. Trials run on the setup's own problem and network,
// with counters of their own that nobody reads.
//
// Tuning, which the user asks for, aims at the run's own target and budget. A pilot, which a method
// asks for, chooses a default. It is short, so it keeps a margin from the best that it saw; and it
// heeds no budget, so that a longer run is an extension of a shorter one.
type search struct {
	option      string
	start, most float64
	horizon     int // of a pilot
	pilot       bool
}

const (
	mostDoublings = 10
	refinements   = 5     // each halves the spacing, down to 2%
	longestTrial  = 20000 // iterations
)

// planSearches builds the method from its formulas, and lists the options that a search will set.
// Until it has, they stand as the user gave them.
func (s *setup) planSearches(m *method) error {
	var open []search
	for _, option := range spec.Offering(m.options, "tuned") {
		if text := m.options.Text(option); text == "" || text == "tuned" {
			open = append(open, search{option: option, pilot: text == ""})
			m.options.Resolve(option, "")
		}
	}
	if err := s.build(m); err != nil {
		return err
	}
	for _, o := range open {
		o.start, o.most = m.options.Float(o.option), math.Inf(1)
		if o.pilot {
			if (!m.traits.Pilot && !m.traits.PilotDown) || o.start == 0 {
				continue
			}
			if worthwhile, err := s.planPilot(m, &o); err != nil {
				return err
			} else if !worthwhile {
				continue
			}
		}
		m.searches = append(m.searches, o)
	}
	m.reopen()
	return nil
}

func (m *method) reopen() {
	for _, o := range m.searches {
		m.options.Resolve(o.option, "tuned")
		if o.pilot {
			m.options.Resolve(o.option, "")
		}
	}
}

const foundNone = "a search found no "

func searchFailed(note string) bool { return strings.HasPrefix(note, foundNone) }

// searchAll makes the methods' searches, those of different methods side by side.
func (s *setup) searchAll(ctx context.Context, out *output) error {
	planned := slices.Clone(s.methods)
	turns := newTurns(len(planned), nil)
	err := cores.Each(ctx, len(planned), s.jobs(false), func(ctx context.Context, i int) error {
		progress := func(task string, done, total int64) {
			turns.ifCurrent(i, func() { s.runner.progress(task, done, total) })
		}
		for m := planned[i]; len(m.searches) > 0; {
			m = m.clone() // the output may be reading the other
			err := s.search(ctx, m, progress)
			if ctx.Err() != nil {
				break
			} else if err != nil {
				return err
			}
			if err := out.replace(i, m); err != nil {
				return err
			}
		}
		return turns.finish(i)
	})
	for i, m := range s.methods {
		for _, note := range m.notes[len(planned[i].notes):] {
			s.tell(m.label + ": " + note)
		}
		if len(m.searches) > 0 { // it was interrupted, and the formula's step is not its own
			m.traits.Step = 0
		}
	}
	return err
}

// search makes the first of the method's searches.
func (s *setup) search(ctx context.Context, m *method, progress func(task string, done, total int64)) (err error) {
	defer catch(&err, m.label)
	defer m.reopen()
	for _, o := range m.searches {
		m.options.Resolve(o.option, spec.Format(o.start))
	}
	o, task, narrowings := m.searches[0], "tuning "+m.label, refinements
	trials := trials{setup: s, method: m, option: o.option, horizon: min(m.iters, longestTrial), eps: s.config.Eps, until: s.config.Until}
	if o.pilot {
		task, narrowings, trials = "pilot for "+m.label, 1, s.pilotTrials(m, o)
	}
	best, count, err := trials.best(ctx, func(done, total int64) { progress(task, done, total) }, o.start, o.most/pilotMargin, narrowings)
	if err != nil {
		return fmt.Errorf("%s: %w", task, err)
	}
	found := !math.IsInf(best.gap, 1)
	if o.pilot && found {
		best.value = min(o.most, rounded(pilotMargin*best.value))
	}
	m.options.Resolve(o.option, spec.Format(best.value))
	m.searches = m.searches[1:]
	if !o.pilot || !found {
		note := fmt.Sprintf("tuned %s=%s, which is %.3g/L, the best of %d trials", o.option, spec.Format(best.value), best.value*s.facts.LLocal, count)
		if !found {
			note = fmt.Sprintf(foundNone+"%s that works in %d trials, so the formula's stands", o.option, count)
		} else if o.option != "step" {
			note = fmt.Sprintf("tuned %s=%s, the best of %d trials", o.option, spec.Format(best.value), count)
		}
		m.tuned, m.notes = m.tuned || !o.pilot, append(m.notes, note)
	}
	return s.build(m)
}
