package experiment

import (
	"fmt"
	"math"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire"
)

func (s *setup) advise(o *Outcome, format string, args ...any) {
	o.Notes = append(o.Notes, fmt.Sprintf(format, args...))
}

// explain adds a note to a run that went wrong in one of the usual ways.
func (s *setup) explain(m *method, h *history, o *Outcome) {
	noise := max(1e-13*math.Abs(s.optimum.Value), 1e-25*h.scale) // of rounding
	best, last := math.Inf(1), h.median(0.9, 1)
	for tenth := range 9 {
		best = min(best, h.median(float64(tenth)/10, float64(tenth+1)/10))
	}
	switch {
	case o.Status == record.Converged:
	case o.Messages > 0 && o.Delivered == 0:
		s.advise(o, "no message arrived, so each node worked on its own data alone")
	case o.Status == record.Diverged:
		s.advise(o, "diverged%s", s.remedy(m, o))
	case len(h.gaps) >= 50 && last > 1e4*max(best, noise):
		s.advise(o, "the gap has grown again, from %.1e to %.1e, and may diverge%s", max(best, noise), last, s.remedy(m, o))
	case s.stalled(m, h) && last > noise:
		s.explainFloor(m, h.median(0.8, 1), o)
	}
}

// drifted reports whether missing or old messages have moved the average under the method.
func (s *setup) drifted(m *method, o *Outcome) bool {
	return !m.traits.OwnRule && s.model.Missing != wire.Symmetric && o.Dropped+o.Late+o.Staleness.Max > 0 && s.model.Lossy
}

// remedy ends a sentence about a method that is unstable.
func (s *setup) remedy(m *method, o *Outcome) string {
	switch {
	case s.drifted(m, o) && m.traits.Step*s.facts.LLocal <= 2: // a longer step needs no help to diverge
		return ", with missing or old messages moving the network's average"
	case m.traits.Step > 0:
		return fmt.Sprintf(" with step=%.3g, which is %.3g/L: try a smaller one, or step=tuned", m.traits.Step, m.traits.Step*s.facts.LLocal)
	case m.options.Takes("rounds") && m.promise == nil:
		rounds := m.options.Int("rounds")
		return fmt.Sprintf(" with rounds=%d, which may be too few for this network and data: try rounds=%d", rounds, max(2*rounds, s.roundsFor(0.01)))
	}
	return ""
}

// stalled reports whether the gap has stopped falling. A run is judged only once it is
// several times as long as the span in which its method is sure to gain: 1/2ημ iterations
// with a plain step, and √κ for an accelerated method. With μ = 0 there is no such span.
func (s *setup) stalled(m *method, h *history) bool {
	span := math.Sqrt(s.facts.LGlobal / s.facts.MuGlobal)
	if m.traits.Step > 0 {
		span = 1 / (2 * m.traits.Step * s.facts.MuGlobal)
	}
	flat := h.median(0.8, 1) > 0.8*h.median(0.6, 0.8)
	if s.model.Lossy || m.options.Text("batch") != "" { // such a floor wanders
		flat = flat || h.median(0.7, 1) > 0.4*h.median(0.3, 0.7)
	}
	return flat && len(h.gaps) >= 10 && float64(h.last.Iteration) >= 5*max(span, 10)
}

func (s *setup) explainFloor(m *method, floor float64, o *Outcome) {
	f, stalled := &s.facts, fmt.Sprintf("the gap has stalled near %.1e", floor)
	sampled := o.RowsUsed < o.Gradients*int64(s.rows()) && m.options.Text("batch") != ""
	// The most that the theorem's analysis lets this much disagreement cost, with room to spare.
	explicable := 1e3 * math.Sqrt(f.LGlobal/f.MuGlobal) * f.LLocal * f.LLocal / f.MuGlobal * o.Consensus / float64(f.Nodes)
	switch {
	case sampled && m.options.Float("growth") <= 1:
		s.advise(o, "%s, with the noise of batch=%s: a larger batch or growth=1.02 would lower that", stalled, m.options.Text("batch"))
	case s.model.Timing == wire.Deadline && o.Late > 0:
		s.advise(o, "%s, with %.2g%% of the messages discarded as late: a node that stays behind is never heard, which a longer wait= would mend", stalled, 100*float64(o.Late)/float64(o.Messages))
	case s.drifted(m, o):
		remedy := "asy-sonata is made for them"
		if m.options.Takes("consensus") && s.model.Lockstep() {
			remedy = "consensus=ratio with more rounds would lower it"
		}
		s.advise(o, "%s: missing or old messages move the network's average (by %.2g so far); %s", stalled, o.Drift, remedy)
	case floor > explicable:
	case m.options.Name == "dgd":
		s.advise(o, "%s, DGD's floor at this step: a smaller step would lower it", stalled)
	case m.options.Name == "daccgd" && m.promise == nil:
		s.adviseRounds(m, floor, o)
	}
}

// roundsFor is how many rounds of gossip shrink the nodes' disagreement by that factor, or 0
// if the run is interrupted before that is known.
func (s *setup) roundsFor(factor float64) int {
	mixing, err := s.facts.Mixing()
	if err != nil {
		return 0
	}
	return int(min(mixing.RoundsFor(factor), 1e9))
}

// adviseRounds takes DAccGD's floor to fall as the disagreement that T rounds leave,
// (1 − λ)^(T/τ). For a large T it falls as the square of that, but on a9a not yet at T = 10.
func (s *setup) adviseRounds(m *method, floor float64, o *Outcome) {
	target := floor / 1e4
	if eps := s.config.Eps; eps > 0 && eps < floor {
		target = eps
	}
	rounds, more := m.options.Int("rounds"), s.roundsFor(target/floor)
	stalled := fmt.Sprintf("the gap has stalled near %.1e, DAccGD's floor at rounds=%d", floor, rounds)
	if more == 0 || s.model.Lossy || s.config.Churn != "" { // λ knows nothing of these
		s.advise(o, "%s: rounds=%d would lower it", stalled, rounds+max(more, rounds))
		return
	}
	s.advise(o, "%s: rounds=%d should lower it to about %.0e or less", stalled, rounds+more, target)
}
