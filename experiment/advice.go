package experiment

import (
	"fmt"
	"math"

	"github.com/gossiplab/gossiplab/internal/record"
	"github.com/gossiplab/gossiplab/internal/wire"
)

func (s *study) advise(o *Outcome, format string, args ...any) {
	o.Notes = append(o.Notes, fmt.Sprintf(format, args...))
}

// explain adds a note to a run that went wrong in one of the usual ways.
func (s *study) explain(m *method, h *history, o *Outcome) {
	if o.Status == record.Diverged && m.traits.Step > 0 {
		s.advise(o, "diverged with step=%.3g, which is %.3g/L: try a smaller one, or step=tuned", m.traits.Step, m.traits.Step*s.facts.LLocal)
	}
	floor, stalled := s.floor(m, h)
	if o.Status != record.Budget || !stalled {
		return
	}
	missing := s.modelFor(m).Missing
	switch batch := m.options.Float("batch"); {
	case batch > 0 && m.options.Float("growth") <= 1:
		s.advise(o, "the gap has stalled near %.1e, at the noise of batch=%.0f: a larger batch or growth=1.02 would lower it", floor, batch)
	case s.model.Lossy && missing != wire.Symmetric && !m.traits.OwnRule && o.Dropped+o.Late+o.Staleness.Max > 0:
		remedy := "asy-sonata does not have this floor"
		if m.options.Takes("consensus") && s.model.Lockstep() {
			remedy = "consensus=ratio with more rounds would lower it"
		}
		s.advise(o, "the gap has stalled near %.1e: missing or old messages move the network's average (by %.2g so far); %s", floor, o.Drift, remedy)
	case m.options.Name == "dgd":
		s.advise(o, "the gap has stalled near %.1e, DGD's floor at this step: a smaller step would lower it", floor)
	case m.options.Name == "daccgd" && m.promise == nil:
		s.adviseRounds(m, floor, o)
	}
}

// floor reports whether the gap has stopped falling, above what rounding explains. A run is
// judged only once it is several times as long as the span in which its method is sure to
// gain: 1/ημ iterations with a plain step, and √κ for an accelerated method.
func (s *study) floor(m *method, h *history) (float64, bool) {
	span := 40.0
	if m.traits.Step > 0 {
		span = max(10, 1/(m.traits.Step*s.facts.MuGlobal)/2)
	} else if s.facts.MuGlobal > 0 {
		span = max(10, math.Sqrt(s.facts.LGlobal/s.facts.MuGlobal))
	}
	optimum := s.problem.Optimum()
	before, last := h.median(0.6, 0.8), h.median(0.8, 1)
	judged := len(h.gaps) >= 10 && float64(h.last.Iteration) >= 5*span
	return last, judged && last > 0.8*before && last > max(1e-13*math.Abs(optimum.Value), 1e-25*h.scale)
}

// adviseRounds takes DAccGD's floor to fall as the disagreement that T rounds leave,
// (1 − λ)^(T/τ). For a large T it falls as the square of that, but on a9a not yet at T = 10.
func (s *study) adviseRounds(m *method, floor float64, o *Outcome) {
	mixing, err := s.facts.Mixing()
	if err != nil {
		return // interrupted, which the caller sees for itself
	}
	target := floor / 1e4
	if eps := s.config.Eps; eps > 0 && eps < floor {
		target = eps
	}
	rounds := m.options.Int("rounds")
	windows := max(1, math.Ceil(math.Log(target/floor)/math.Log1p(-min(mixing.Lambda, 1))))
	more := rounds + int(min(float64(mixing.Tau)*windows, 1e9))
	if s.model.Lossy || s.config.Churn != "" { // λ knows nothing of these
		s.advise(o, "the gap has stalled near %.1e, DAccGD's floor at rounds=%d: rounds=%d would lower it", floor, rounds, max(more, 2*rounds))
		return
	}
	s.advise(o, "the gap has stalled near %.1e, DAccGD's floor at rounds=%d: rounds=%d should lower it to about %.0e or less", floor, rounds, more, target)
}
