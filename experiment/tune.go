package experiment

import (
	"context"
	"fmt"
	"math"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/wire"
)

// A search sets an option by trials: it doubles or halves the value that a formula gives while that
// helps, then narrows in on the best. Trials run on the setup's own problem, network and faults,
// with counters of their own that nobody reads.
//
// Tuning, which the user asks for, aims at the run's own target and budget. A pilot, which a method
// asks for, chooses a default. It is short, so it keeps a margin from the best that it saw; and it
// heeds no budget, so that a longer run is an extension of a shorter one.
type search struct {
	option string
	start  float64
	pilot  bool
}

const (
	mostDoublings = 10
	refinements   = 5     // each halves the spacing, down to 2%
	longestTrial  = 20000 // iterations

	shortestPilot, longestPilot = 400, 4000 // iterations
	pilotMixings                = 30        // times τ/λ, in which too long a step showed itself on directed rings
	pilotMargin                 = 0.6
	pilotSize                   = 2e7 // numbers read and sent in an iteration, above which the formula stands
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
	size := float64(s.network.Links*s.dim()) + float64(s.rows())*min(float64(s.dim()), 100)
	for _, o := range open {
		switch o.start = m.options.Float(o.option); {
		case o.pilot && (!m.traits.Pilot && !m.traits.PilotDown || o.start == 0):
		case o.pilot && size > pilotSize:
			m.notes = append(m.notes, fmt.Sprintf("the run is too large for a pilot search, so the default %s comes from a formula and may be far from the best; %[1]s=tuned searches anyway", o.option))
		default:
			m.searches = append(m.searches, o)
		}
	}
	m.reopen()
	return nil
}

func (m *method) reopen() {
	for _, o := range m.searches {
		if m.options.Resolve(o.option, "tuned"); o.pilot {
			m.options.Resolve(o.option, "")
		}
	}
}

// search makes the first of the method's searches.
func (s *setup) search(ctx context.Context, m *method) error {
	defer m.reopen()
	for _, o := range m.searches {
		m.options.Resolve(o.option, spec.Format(o.start))
	}
	o, task, narrowings := m.searches[0], "tuning "+m.label, refinements
	trials := trials{setup: s, method: m, option: o.option, horizon: min(m.iters, longestTrial), eps: s.config.Eps, until: s.config.Until}
	most := math.Inf(1)
	if o.pilot {
		mixing, err := s.facts.Mixing()
		if err != nil {
			return err
		}
		needed := pilotMixings * float64(mixing.Tau) / mixing.Lambda
		if !m.traits.Pilot || needed > longestPilot && o.option == "step" { // it could not see that a longer one is safe
			most = o.start
		}
		task, narrowings, trials = "pilot for "+m.label, 1, s.pilotTrials(m, o.option, needed)
	}
	best, count, err := trials.best(ctx, task, o.start, most/pilotMargin, narrowings)
	if err != nil {
		return fmt.Errorf("%s: %w", task, err)
	}
	found := !math.IsInf(best.gap, 1)
	if o.pilot && found {
		best.value = min(most, rounded(pilotMargin*best.value))
	}
	m.options.Resolve(o.option, spec.Format(best.value))
	if m.searches = m.searches[1:]; !o.pilot || !found {
		note := fmt.Sprintf("tuned %s=%s, which is %.3g/L, the best of %d trials", o.option, spec.Format(best.value), best.value*s.facts.LLocal, count)
		if !found {
			note = fmt.Sprintf("a search found no %s that works in %d trials, so the formula's stands", o.option, count)
		} else if o.option != "step" {
			note = fmt.Sprintf("tuned %s=%s, the best of %d trials", o.option, spec.Format(best.value), count)
		}
		m.tuned, m.notes = m.tuned || !o.pilot, append(m.notes, note)
		s.tell(m.label + ": " + note)
	}
	return s.build(m)
}

func (s *setup) pilotTrials(m *method, option string, length float64) trials {
	virtual, model, slowest := *s, *s.model, 1.0
	if virtual.model = &model; model.Timing == wire.Realtime {
		model.Timing = wire.Free
	}
	if model.Timing == wire.Free {
		slowest = s.slowest()
	}
	virtual.measure = ""
	return trials{setup: &virtual, method: m, option: option, horizon: int(min(max(shortestPilot*math.Sqrt(slowest), length), longestPilot))}
}
