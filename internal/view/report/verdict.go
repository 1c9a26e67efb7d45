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
		sentences = append(sentences, fmt.Sprintf("%s is running: gap %s after %s.",
			m.Label, short(m.Last.Gap), counted(m.Last.Iteration, "iteration")))
	}
	if converged := v.with(string(record.Converged)); len(converged) > 0 {
		sentences = append(sentences, v.targetReached(converged)...)
	} else if budget := v.with(string(record.Budget)); len(budget) > 0 {
		sentences = append(sentences, v.leastGap(budget)...)
	}
	for _, m := range v.with(string(record.Interrupted)) {
		if m.Last.Iteration > 0 {
			sentences = append(sentences, m.Label+" was interrupted at a gap of "+short(m.Last.Gap)+", "+v.spent(*m.Last)+".")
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

func (v *view) targetReached(converged []*method) []string {
	met := func(m *method) record.Row { return *cmp.Or(m.curve.met, m.Last) }
	headline := names(converged) + " reached the target gap of " + short(v.Eps)
	sentences := []string{headline + " " + v.spent(met(converged[0])) + "."}
	if len(converged) > 1 {
		sentences = []string{headline + ".", v.cheapest("it", converged, met)}
	}
	if others := v.with(string(record.Budget)); len(others) > 0 {
		sentences = append(sentences, names(others)+" ran out of iterations.")
	}
	return sentences
}

func (v *view) leastGap(methods []*method) []string {
	// Gaps under the floor are noise, and make no method the winner.
	best, least := cheapestOf(methods, func(m *method) float64 { return max(gap.of(m.Last), v.Floor) })
	headline := names(best) + " ended at a gap of " + short(least)
	switch {
	case least == v.Floor:
		headline = names(best) + " ended at the precision floor, " + short(least)
	case len(methods) > 1:
		headline = names(best) + " ended with the least gap, " + short(least)
	}
	if len(best) == 1 {
		headline += ", " + v.spent(*best[0].Last)
	}
	sentences := []string{headline + "."}
	if v.Eps > 0 && least > v.Eps {
		sentences = append(sentences, "No method that has ended met the target of "+short(v.Eps)+".")
	}
	// Last rows differ in both gap and cost, so compare costs at a gap that several reached.
	for _, k := range slices.Backward(v.Costs.levels) {
		rivals := slices.DeleteFunc(slices.Clone(methods), func(m *method) bool { return len(m.curve.reached) <= k })
		if len(rivals) > 1 {
			return append(sentences, v.cheapest(short(level(k)), rivals, func(m *method) record.Row { return m.curve.reached[k] }))
		}
	}
	return sentences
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
	part := func(what string, c cost, format func(float64) string) string {
		best, least := cheapestOf(methods, func(m *method) float64 { return c.of(at(m)) })
		agreed, winners = agreed && (winners == nil || slices.Equal(best, winners)), best
		return fmt.Sprintf("the %s with %s (%s)", what, names(best), format(least))
	}
	whole := func(n float64) string { return grouped(int64(n)) }
	parts := []string{part("fewest gradients", gradients, whole), part("fewest rounds", rounds, whole)}
	if v.Timed {
		parts = append(parts, part("least virtual time", seconds, func(t float64) string { return short(t) + " s" }))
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
	if last := len(labels) - 1; last > 0 {
		return strings.Join(labels[:last], ", ") + " and " + labels[last]
	}
	return labels[0]
}

// A costTable gives the first recorded row at which each method reached each of a few gaps.
type costTable struct {
	levels []int
	Gaps   []float64
	Lines  []costLine
}

type costLine struct {
	*method
	Cells []*record.Row // nil where it never did
}

func (v *view) costs() costTable {
	const mostColumns = 5
	// From the first level below every start to the last that any reached above the floor.
	first, last := 0, -1
	for _, m := range v.Methods {
		for k, row := range m.curve.reached {
			if row.Iteration == m.curve.first.Iteration {
				first = max(first, k+1)
			} else if level(k) > v.Floor {
				last = max(last, k)
			}
		}
	}
	var t costTable
	for k := last; k >= first; k -= (last-first)/mostColumns + 1 {
		t.levels, t.Gaps = slices.Insert(t.levels, 0, k), slices.Insert(t.Gaps, 0, level(k))
	}
	for _, m := range v.Methods {
		line := costLine{m, make([]*record.Row, len(t.levels))}
		for i, k := range t.levels {
			if k < len(m.curve.reached) {
				line.Cells[i] = &m.curve.reached[k]
			}
		}
		t.Lines = append(t.Lines, line)
	}
	return t
}
