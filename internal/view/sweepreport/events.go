package sweepreport

import (
	"fmt"
	"math"
	"slices"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/sweep"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

func hasEvents(o outcome) bool { return o.Impact.Events > 0 }
func recovered(o outcome) bool { return o.Impact.RecoveryRounds.Known }

// runsThat counts the runs of the sample that pass a test.
func (g *group) runsThat(test func(outcome) bool) (count int) {
	for _, o := range g.sample {
		if test(o) {
			count++
		}
	}
	return count
}

// impactMeasures returns the measures of what events did, or nil if no run had any.
func (s *study) impactMeasures() []measure {
	if !slices.ContainsFunc(s.groups, func(g *group) bool { return g.runsThat(hasEvents) > 0 }) {
		return nil
	}
	measures := []measure{
		{Column: "event_worst_error", Title: "Worst " + s.judged.String(), of: worstError, file: "event-worst", beyond: "diverged", quantity: &s.judged},
		recoveryOf(report.Rounds, "Rounds to recover", func(m sweep.Impact) float64 { return m.LeastRounds }),
	}
	if s.timed {
		measures = append(measures, recoveryOf(report.Time, "Time to recover (s)", func(m sweep.Impact) float64 { return m.LeastTime }))
	}
	return measures
}

func worstError(o outcome) float64 {
	switch {
	case hasEvents(o) && !recovered(o) && o.Verdict == record.VerdictDiverged:
		return math.Inf(1)
	case o.Impact.Worst.Known:
		return o.Impact.Worst.Value
	}
	return math.NaN()
}

// recoveryOf is the cost of getting back to the earlier error. It is infinite for a run that did not.
func recoveryOf(c *report.Cost, title string, atLeast func(sweep.Impact) float64) measure {
	m := measure{Column: "event_recovery_" + c.Name, Title: title, file: "event-recovery-" + c.Name, beyond: "did not come back", cost: c, label: title}
	m.of = func(o outcome) float64 {
		switch {
		case !hasEvents(o):
			return math.NaN()
		case recovered(o):
			return atLeast(o.Impact)
		}
		return math.Inf(1)
	}
	m.least = func(o outcome) float64 {
		stalledAfter := o.Verdict == record.VerdictStalled && !o.FewRows && !o.Impact.Unfinished
		if stalledAfter || o.Verdict == record.VerdictDiverged {
			return math.Inf(1)
		}
		return atLeast(o.Impact)
	}
	return m
}

// cameBack counts the runs that recovered, since a median and its interval can both hide a few that did not.
func (g *group) cameBack() Figure {
	if g.runsThat(hasEvents) == 0 {
		return Figure{Median: "–"}
	}
	return Figure{Median: fmt.Sprintf("%d of %d", g.runsThat(recovered), g.Seeds)}
}

// unseenRecoveries warns of the runs that had no chance to come back.
func (s *study) unseenRecoveries() (warnings []string) {
	warn := func(test func(outcome) bool, format string) {
		var count int
		var first string
		for _, g := range slices.Backward(s.groups) {
			if n := g.runsThat(test); n > 0 {
				count, first = count+n, s.name(g)
			}
		}
		if count > 0 {
			warnings = append(warnings, fmt.Sprintf(format, report.Counted(count, "run"), first))
		}
	}
	warn(func(o outcome) bool { return o.Impact.Unfinished && o.Verdict != record.VerdictDiverged },
		"%s did not outlast an event (the first is %s), so no recovery could be seen. Give a larger --iters or --until.")
	warn(func(o outcome) bool {
		return hasEvents(o) && !recovered(o) && !o.Impact.Unfinished && o.Status == record.Converged && !s.holds()
	}, "%s stopped at ε before getting back to the error from before an event (the first is %s). To see the recovery, add --hold.")
	return warnings
}

// holds reports whether runs go on after they have reached ε.
func (s *study) holds() bool { return slices.Equal(s.Settings["hold"], []string{"true"}) }
