package experiment

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/internal/settings/shell"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire"
)

// Advice is the causes that a run shows, and the settings that take all of them away. A cause has
// no figure of one method's own, so that it is said once for all that share it.
type advice struct {
	causes, flags []string
	options       *spec.Spec // the method's, as advised
	changed       bool
}

func (s *setup) advise(o *Outcome, format string, args ...any) {
	o.Notes = append(o.Notes, fmt.Sprintf(format, args...))
}

// set changes the method's options, given as keys and values. With no value, one goes back to its default.
func (a *advice) set(pairs ...string) {
	for i := 0; i < len(pairs); i += 2 {
		if a.options.Takes(pairs[i]) {
			a.options.Resolve(pairs[i], pairs[i+1])
		}
	}
	a.changed = true
}

// explain adds a note to a run that went wrong in one of the ways that can be told apart.
func (s *setup) explain(m *method, h *history, o *Outcome) {
	noise := max(1e-13*math.Abs(s.optimum.Value), 1e-25*h.scale) // of rounding
	best, last := math.Inf(1), h.median(0.9, 1)
	for tenth := range 9 {
		best = min(best, h.median(float64(tenth)/10, float64(tenth+1)/10))
	}
	options, err := algo.Parse(m.options.String())
	a, symptom := advice{options: options}, "the gap has stalled"
	switch {
	case o.Status == record.Converged || err != nil:
		return
	case o.Messages > 0 && o.Delivered == 0:
		s.advise(o, "no message arrived, so each node worked on its own data alone")
		return
	case o.Status == record.Diverged || len(h.gaps) >= 50 && (last > 1e4*max(best, noise) || h.gap(h.last) > h.scale):
		symptom = "the gap has grown"
		s.adviseOnGrowth(m, o, &a)
	case s.stalled(m, h, o) && last > noise:
		s.adviseOnFloor(m, h.median(0.8, 1), o, &a)
	}
	if a.changed {
		a.set("label", "")
		a.flags = append(a.flags, "--algo", a.options.String())
	}
	if a.causes != nil {
		s.advise(o, "%s, because %s%s%s", symptom, strings.Join(a.causes, ", and "), record.Try, shell.Join(a.flags...))
	} else if symptom == "the gap has grown" && o.Status != record.Diverged {
		s.advise(o, "the gap has grown, and may diverge")
	}
}

const ownFloor = "the method has a floor of its own"

// drifted reports whether missing or old messages have moved the average under the method.
func (s *setup) drifted(m *method, o *Outcome) bool {
	return s.model.Lossy && o.Dropped+o.Late+o.Staleness.Max > 0 && !m.traits.OwnRule && s.model.Missing != wire.Symmetric
}

// adviseOnMessages deals with missing and old messages, and reports whether they are a cause.
func (s *setup) adviseOnMessages(m *method, o *Outcome, a *advice) bool {
	behind := s.model.Timing == wire.Deadline && o.Late > 0 && s.slowest() > 1
	if behind {
		a.causes, a.flags = append(a.causes, "stragglers fall behind the deadline and are never heard again"), []string{"--timing", "sync"}
	} else if s.drifted(m, o) {
		a.causes = append(a.causes, "missing or old messages move the network's average")
	} else {
		return false
	}
	switch {
	case behind && o.Dropped == 0 || m.traits.OwnRule:
	case s.curable(m):
		a.set("consensus", m.traits.Cure, "step", "", "rounds", "")
		return true
	default:
		a.flags = nil
		if s.model.Timing != wire.Sync {
			a.flags = []string{"--timing", "sync"}
		}
		if o.Dropped > 0 {
			a.flags = append(a.flags, "--missing", "retry")
		}
	}
	if m.traits.Inexact { // or that would hide the gain
		a.causes = append(a.causes, ownFloor)
		s.lowerFloor(m, 1e-4, a)
	}
	return true
}

// curable leaves out methods for static graphs where some round is not connected, as with
// matchings. There flows diverged under loss.
func (s *setup) curable(m *method) bool {
	if m.traits.Cure == "" || m.traits.Changing || s.network.Static {
		return m.traits.Cure != ""
	}
	spectrum, err := s.facts.Spectrum()
	return err == nil && (spectrum.Second < 1-1e-9 || s.config.Churn != "")
}

func (s *setup) adviseOnGrowth(m *method, o *Outcome, a *advice) {
	switch long := m.traits.Step*s.facts.LLocal > 2; { // such a step needs no help to diverge
	case !long && s.adviseOnMessages(m, o, a):
	case m.traits.Warning != "" && !long, slices.ContainsFunc(m.notes, searchFailed): // which have said why
	case m.traits.Step > 0 && !m.tuned && (long || m.traits.Variant != "warm"):
		a.set("step", "tuned")
		a.causes = []string{"the step does not suit this network"}
		if long {
			a.causes[0] = "the step is too long"
			s.adviseOnMessages(m, o, a)
		}
	case m.options.Takes("rounds") && m.promise == nil:
		a.causes = append(a.causes, "the rounds of an iteration are too few for this network and data")
		a.set("rounds", strconv.Itoa(max(4*m.options.Int("rounds"), s.roundsFor(0.01), int(2*s.facts.Age+1))))
	}
}

func (s *setup) adviseOnFloor(m *method, floor float64, o *Outcome, a *advice) {
	f := &s.facts
	if m.options.Text("batch") != "" && m.options.Float("growth") <= 1 && !m.traits.SAGA && o.RowsUsed < o.Gradients*int64(s.rows()) {
		a.causes = append(a.causes, "batches make the gradients noisy")
		a.set("growth", spec.Format(min(10, 1+rounded(40/float64(o.Gradients)))))
	}
	// The most that the theorem's analysis lets this much disagreement cost, with room to spare.
	explicable := 1e3 * math.Sqrt(f.LGlobal/f.MuGlobal) * f.LLocal * f.LLocal / f.MuGlobal * o.Consensus / float64(f.Nodes)
	switch {
	case s.adviseOnMessages(m, o, a) || !m.traits.Inexact || m.promise != nil:
	case a.causes != nil:
		a.causes = append(a.causes, ownFloor)
		s.lowerFloor(m, 1e-4, a)
	case floor > explicable:
	case s.config.Churn != "":
		a.causes = append(a.causes, "under churn a node that is offline mixes with nobody")
		if m.options.Takes("rounds") {
			s.lowerFloor(m, 1e-4, a)
		} else {
			a.flags = []string{"--algo", "daccgd:consensus=warm"}
		}
	case m.options.Takes("rounds"):
		a.causes = append(a.causes, "a fixed number of rounds leaves the nodes apart")
		factor := 1e-4
		if eps := s.config.Eps; eps > 0 {
			factor = min(eps/floor, 1e-2)
		}
		s.lowerFloor(m, factor, a)
	default:
		a.causes = append(a.causes, "a fixed step leaves the nodes apart")
		s.lowerFloor(m, 0, a)
	}
}

// lowerFloor takes a floor to fall as the square of the step, or as the disagreement that T rounds
// leave, (1 − λ)^(T/τ). For a large T it falls as the square of that, but on a9a not yet at T = 10.
func (s *setup) lowerFloor(m *method, factor float64, a *advice) {
	unforeseen := s.model.Lossy || s.config.Churn != "" || m.traits.Variant != "" // λ knows nothing of these
	switch {
	case !m.options.Takes("rounds"):
		a.set("step", spec.Format(rounded(m.traits.Step/8)))
		if s.config.Until > 0 {
			a.flags = append(a.flags, "--until", (8 * s.config.Until).String())
		} else {
			a.flags = append(a.flags, "--iters", strconv.Itoa(8*m.iters))
		}
	case unforeseen && m.traits.Cure != "":
		a.set("consensus", m.traits.Cure, "rounds", "")
	case unforeseen:
		a.set("rounds", strconv.Itoa(4*m.options.Int("rounds")+s.roundsFor(factor)))
	default:
		a.set("rounds", strconv.Itoa(m.options.Int("rounds")+s.roundsFor(factor)))
	}
}

// stalled reports whether the gap has stopped falling. A run is judged once it is several times
// as long as the span in which its method is sure to gain: 1/2ημ iterations with a plain step, and
// √κ for an accelerated method. Where the average has drifted, it is enough that a gap which fell
// has been flat for half of the run.
func (s *setup) stalled(m *method, h *history, o *Outcome) bool {
	span := math.Sqrt(s.facts.LGlobal / s.facts.MuGlobal)
	if m.traits.Step > 0 {
		span = 1 / (2 * m.traits.Step * s.facts.MuGlobal)
	}
	flat := h.median(0.8, 1) > 0.8*h.median(0.6, 0.8)
	if s.model.Lossy || s.config.Churn != "" || m.options.Text("batch") != "" { // such a floor wanders
		flat = flat || h.median(0.7, 1) > 0.4*h.median(0.3, 0.7)
	}
	if late := h.median(0.8, 1); s.drifted(m, o) && late > 0.85*h.median(0.4, 0.6) && late < 0.7*h.scale {
		span = 20
	}
	return flat && len(h.gaps) >= 10 && float64(h.last.Iteration) >= 5*max(span, 10)
}

// roundsFor is how many rounds of gossip shrink the nodes' disagreement by that factor, or 0
// if the run is interrupted before that is known.
func (s *setup) roundsFor(factor float64) int {
	mixing, err := s.facts.Mixing()
	if err != nil {
		return 0
	}
	return int(min(mixing.RoundsFor(factor), 1e8))
}

// slowest is the greatest slowdown of a node.
func (s *setup) slowest() float64 {
	slowest := 1.0
	for i := range s.facts.Nodes {
		slowest = max(slowest, s.model.Slowdown(i))
	}
	return slowest
}
