package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

// verdict says which method reached what, at what cost. The first sentence is the headline.
func (v *view) verdict() []string {
	var sentences []string
	for _, m := range v.with(running) {
		sentences = append(sentences, fmt.Sprintf("%s is running: %s %s after %s.",
			m.Label, v.Judged, short(v.Judged.Of(m.Last)), counted(m.Last.Iteration, "iteration")))
	}
	var ranking []string
	var praised []*method
	converged, budget := v.with(string(record.Converged)), v.with(string(record.Budget))
	if len(converged) > 0 {
		ranking, praised = v.targetReached(converged)
	} else if len(budget) > 0 {
		ranking, praised = v.leastError(budget)
	}
	if warning := v.nodesApart(); warning != "" && slices.ContainsFunc(praised, v.apart) {
		ranking = slices.Insert(ranking, 0, warning)
	} else if warning != "" {
		ranking = slices.Insert(ranking, min(1, len(ranking)), warning)
	}
	sentences = append(sentences, ranking...)
	if v.Eps > 0 {
		sentences = append(sentences, v.fellShort(budget)...)
	}
	for _, m := range v.with(string(record.Interrupted)) {
		if m.Last.Iteration > 0 {
			sentences = append(sentences, fmt.Sprintf("%s was interrupted at a %s of %s, %s.", m.Label, v.Judged, short(v.Judged.Of(m.Last)), v.spent(*m.Last)))
		}
	}
	for _, ending := range [...][2]string{
		{string(record.Diverged), "%s diverged."},
		{killed, "The run stopped during %s, with no result for it."},
		{notStarted, "Not run: %s."},
	} {
		if methods := v.with(ending[0]); len(methods) > 0 {
			sentences = append(sentences, fmt.Sprintf(ending[1], names(methods)))
		}
	}
	if len(sentences) == 0 {
		if len(v.Runs) > 0 {
			return []string{"The run was interrupted before its first iteration."}
		}
		return []string{"No method has begun."}
	}
	return sentences
}

func (v *view) with(status string) []*method {
	return slices.DeleteFunc(slices.Clone(v.Methods), func(m *method) bool { return m.Status != status })
}

// apart reports whether the method is judged by an average that is far better than its nodes.
func (v *view) apart(m *method) bool {
	return v.Judged == Gap && m.Run != nil && m.Run.Status != record.Diverged && record.NodesApart(*m.Last)
}

func (v *view) nodesApart() string {
	var figures []string
	for _, m := range v.Methods {
		if v.apart(m) {
			figures = append(figures, fmt.Sprintf("%s (%s against %s)", m.Label, short(NodeGap.Of(m.Last)), short(m.Last.Gap)))
		}
	}
	if figures == nil {
		return ""
	}
	return "The nodes disagree: their own gap is far above their average's for " + Listed(figures) + "."
}

// targetReached also returns the methods that its first sentence names.
func (v *view) targetReached(converged []*method) (sentences []string, praised []*method) {
	var hollow []*method
	for _, m := range converged {
		if v.apart(m) && NodeGap.Of(m.Last) > v.Eps {
			hollow = append(hollow, m)
		} else {
			praised = append(praised, m)
		}
	}
	met := func(m *method) record.Row { return *cmp.Or(m.curve.met, m.Last) }
	headline := fmt.Sprintf("%s reached the target %s of %s", names(praised), v.Judged, short(v.Eps))
	if len(praised) == 1 {
		sentences = []string{headline + " " + v.spent(met(praised[0])) + "."}
	} else if len(praised) > 1 {
		sentences = []string{headline + ".", v.cheapest("it", praised, met)}
	} else {
		praised = hollow
	}
	if len(hollow) > 0 {
		sentences = append(sentences, fmt.Sprintf("With %s, only the average met the target of %s, and no node has the average. To judge the nodes, add --measure nodes.", names(hollow), short(v.Eps)))
	}
	return sentences, praised
}

// fellShort tells the methods that needed more time from those that it would not have helped.
func (v *view) fellShort(methods []*method) (sentences []string) {
	var falling, stalled, unknown []*method
	for _, m := range methods {
		switch rows := m.curve.outline(v.Judged); {
		case record.Stalled(rows, v.Measure):
			stalled = append(stalled, m)
		case len(rows) < record.RowsForTrend:
			unknown = append(unknown, m)
		default:
			falling = append(falling, m)
		}
	}
	for i, ending := range [...]string{" ran out of budget while still falling.", " stalled above the target.", " ran out of budget."} {
		if methods := [...][]*method{falling, stalled, unknown}[i]; len(methods) > 0 {
			sentences = append(sentences, names(methods)+ending)
		}
	}
	return sentences
}

// leastError also returns the methods that its first sentence names.
func (v *view) leastError(methods []*method) (sentences []string, best []*method) {
	// Errors under the floor are noise, and make no method the winner.
	best, least := cheapestOf(methods, func(m *method) float64 { return max(v.Judged.Of(m.Last), v.Floor) })
	headline := fmt.Sprintf("%s ended at a %s of %s", names(best), v.Judged, short(least))
	switch {
	case least == v.Floor:
		headline = names(best) + " ended at the precision floor, " + short(least)
	case len(methods) > 1:
		headline = fmt.Sprintf("%s ended with the least %s, %s", names(best), v.Judged, short(least))
	}
	if len(best) == 1 {
		headline += ", " + v.spent(*best[0].Last)
	}
	sentences = []string{headline + "."}
	if v.Eps > 0 && least > v.Eps {
		sentences = append(sentences, "No method that has ended met the target of "+short(v.Eps)+".")
	}
	// Last rows differ in both error and cost, so compare costs at a level that several stayed below.
	for _, k := range slices.Backward(v.Costs.levels) {
		rivals := slices.DeleteFunc(slices.Clone(methods), func(m *method) bool { return len(m.curve.reached) <= k })
		if len(rivals) > 1 {
			return append(sentences, v.cheapest(short(level(k)), rivals, func(m *method) record.Row { return m.curve.reached[k] })), best
		}
	}
	return sentences, best
}

func (v *view) spent(row record.Row) string {
	text := "after " + counted(row.Gradients, "gradient") + " per node and " + counted(row.Rounds, "round")
	if v.Timed {
		text += " (" + short(row.Time) + " s of virtual time)"
	}
	return text
}

func (v *view) cheapest(goal string, methods []*method, at func(*method) record.Row) string {
	var winners []*method
	agreed := true
	part := func(what string, c *Cost, format func(float64) string) string {
		best, least := cheapestOf(methods, func(m *method) float64 { return c.Of(at(m)) })
		agreed, winners = agreed && (winners == nil || slices.Equal(best, winners)), best
		return fmt.Sprintf("the %s with %s (%s)", what, names(best), format(least))
	}
	whole := func(n float64) string { return grouped(int64(n)) }
	parts := []string{part("fewest gradients", Gradients, whole), part("fewest rounds", Rounds, whole)}
	if v.Timed {
		parts = append(parts, part("least virtual time", Time, func(t float64) string { return short(t) + " s" }))
	}
	if agreed {
		return names(winners) + " got to " + goal + " at the least cost, " + v.spent(at(winners[0])) + "."
	}
	return "Reaching " + goal + " took " + strings.Join(parts, "; ") + "."
}

// cheapestOf returns all the methods that tie for the least value.
func cheapestOf(methods []*method, value func(*method) float64) (best []*method, least float64) {
	for i, m := range methods {
		if x := value(m); i == 0 || x < least {
			best, least = []*method{m}, x
		} else if x == least {
			best = append(best, m)
		}
	}
	return best, least
}

func names(methods []*method) string {
	var labels []string
	for _, m := range methods {
		labels = append(labels, m.Label)
	}
	return Listed(labels)
}
