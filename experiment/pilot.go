package experiment

import (
	"fmt"
	"math"

	"github.com/gossiplab/gossiplab/internal/wire"
)

const (
	shortestPilot, longestPilot = 400, 4000 // iterations
	pilotMixings                = 30        // times τ/λ, in which too long a step showed itself on directed rings
	pilotMargin                 = 0.6
	pilotWork                   = 2e9 // the most for one trial, in numbers read or sent: about a second
)

// planPilot sets a pilot's length and limit, and reports whether it is worth making.
func (s *setup) planPilot(m *method, o *search) (bool, error) {
	const perNode, perLink = 2000, 200 // their overheads, as so many numbers
	work := float64(s.facts.Nodes*perNode+s.network.Links*(perLink+s.dim())) + float64(s.rows())*min(float64(s.dim()), 100)
	length := float64(shortestPilot)
	if !s.model.Lockstep() && m.traits.OwnRule {
		length *= math.Sqrt(s.slowest())
	}
	if !m.traits.Pilot {
		o.most = o.start
	}
	if o.option == "step" && work*length <= pilotWork {
		mixing, err := s.facts.Mixing()
		if err != nil {
			return false, err
		}
		if length = max(length, pilotMixings*float64(mixing.Tau)/mixing.Lambda); length > longestPilot {
			o.most = o.start
			if !m.traits.PilotDown { // it could not see that a longer step is safe
				return false, nil
			}
		}
	}
	if o.horizon = int(min(length, longestPilot)); work*float64(o.horizon) > pilotWork {
		m.notes = append(m.notes, fmt.Sprintf("the run is too large for a pilot search, so the default %s comes from a formula and may be far from the best; %[1]s=tuned searches anyway", o.option))
		return false, nil
	}
	return true, nil
}

// pilotTrials leave out faults that the method has no rule for: with them the best step would be
// one that only puts off the drift.
func (s *setup) pilotTrials(m *method, o search) trials {
	virtual, model := *s, *s.model
	if !m.traits.OwnRule && model.Missing != wire.Symmetric {
		model = wire.Model{Slowdown: model.Slowdown}
	} else if model.Timing == wire.Realtime {
		model.Timing = wire.Free
	}
	virtual.model, virtual.measure = &model, ""
	return trials{setup: &virtual, method: m, option: o.option, horizon: o.horizon}
}
