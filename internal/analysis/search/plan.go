package search

import (
	"math"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/internal/wire/agreed"
)

// A pilot ignores --iters, so that changing --iters does not change the step. It is short, so it
// keeps a margin below the best value that it saw.
const (
	shortestPilot, longestPilot = 400, 4000 // iterations
	// A pilot lasts at least this many times τ/λ. On directed rings, too long a step took that long to diverge.
	pilotMixings  = 30
	pilotMargin   = 0.6
	mostPilotWork = 2e9 // for one trial, in numbers read or sent: about a second
)

// A plan lists the searches for a method's steps.
type plan struct {
	prepared *spec.Spec // with each step at its formula's value
	searches []stepSearch
	notes    []note.Note
}

type stepSearch struct {
	option      spec.Option
	start, most float64
	budget      Budget
}

func (m *Method) planSteps(given *spec.Spec) (p plan, err error) {
	p.prepared = given.Clone()
	var open []spec.Option
	for _, o := range spec.Options(given) {
		if text := given.Text(o.Name); isStep(o) && (text == "" || text == spec.Tuned) {
			open = append(open, o)
			p.prepared.Resolve(o.Name, o.Default)
		}
	}
	traits, err := m.Prepare(p.prepared)
	if err != nil {
		return p, err
	}
	for _, o := range open {
		s := stepSearch{option: o, start: p.prepared.Float(o.Name), most: math.Inf(1), budget: m.tuningBudget()}
		switch {
		case given.Text(o.Name) == spec.Tuned:
			p.searches = append(p.searches, s)
		case (traits.Pilot || traits.PilotDown) && s.start != 0:
			if err := m.planPilot(&p, s, traits); err != nil {
				return p, err
			}
		}
	}
	return p, nil
}

// planPilot adds s to the plan as a pilot, if that is worth making.
func (m *Method) planPilot(p *plan, s stepSearch, traits agreed.Traits) error {
	length := float64(shortestPilot)
	if traits.OwnRule {
		length *= math.Sqrt(m.Slowdown)
	}
	if !traits.Pilot {
		s.most = s.start
	}
	if s.option.Name == "step" && m.Work*length <= mostPilotWork {
		mixing, err := m.Facts.Mixing()
		if err != nil {
			return err
		}
		length = max(length, pilotMixings*float64(mixing.Tau)/mixing.Lambda)
		if length > longestPilot { // the pilot could not see that a longer step is safe
			s.most = s.start
			if !traits.PilotDown {
				return nil
			}
		}
	}
	s.budget = Budget{Iterations: int(min(length, longestPilot)), IsPilot: true}
	if m.Work*float64(s.budget.Iterations) > mostPilotWork {
		p.notes = append(p.notes, note.New(note.NoPilot, "option", s.option.Name))
	} else {
		p.searches = append(p.searches, s)
	}
	return nil
}
