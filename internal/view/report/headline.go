package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// headline returns the sentences that open the result: which method reached what, and at what cost.
func (v *view) headline() []string {
	sentences := slices.Concat(v.stillRunning(), v.ranking(), v.verdicts(), v.unfinished())
	sentences = v.withCaveats(sentences)
	switch {
	case len(sentences) > 0:
		return sentences
	case len(v.Runs) > 0:
		return []string{"The run was interrupted before its first iteration."}
	}
	return []string{"No method has begun."}
}

// withCaveats adds the notes that change how the results must be read. Where they rule out a winner,
// they come first.
func (v *view) withCaveats(sentences []string) []string {
	var first []string
	for _, n := range record.AllNotes(v.Summary) {
		switch {
		case n.Kind == note.WorstStretch || n.Kind == note.Dip:
			first = append(first, Caveat(n))
		case note.InHeadline(n.Kind) && len(sentences) > 0:
			sentences = append(sentences, Caveat(n))
		}
	}
	if len(first) > 0 && len(v.Methods) > 1 && !v.comparable() {
		first = append(first, "So the methods cannot be ranked fairly, and no winner is named.")
	}
	return append(first, sentences...)
}

// Caveat returns a note as a sentence of a headline.
func Caveat(n note.Shared) string {
	switch {
	case len(n.Methods) == 0:
		return n.String()
	case n.Try() != "": // a full stop would be pasted with the flags
		return "With " + Listed(n.Methods) + ", " + n.Note.String()
	}
	return "With " + Listed(n.Methods) + ", " + n.Note.String() + "."
}

// comparable reports whether the methods can be ranked, which they cannot if one has a default far
// below what the network would usually allow.
func (v *view) comparable() bool {
	return !slices.ContainsFunc(v.Methods, func(m *method) bool { return m.has(note.WorstStretch) })
}

// where returns the methods that pass a test.
func where(methods []*method, test func(*method) bool) []*method {
	return slices.DeleteFunc(slices.Clone(methods), func(m *method) bool { return !test(m) })
}

func (v *view) withStatus(status string) []*method {
	return where(v.Methods, func(m *method) bool { return m.Status == status })
}

// noVerdict is that of a method with too few rows to judge.
const noVerdict record.Verdict = ""

// withVerdict returns the methods that ran to their end, and have one of the verdicts.
func (v *view) withVerdict(verdicts ...record.Verdict) []*method {
	return where(v.Methods, func(m *method) bool { return m.complete() && slices.Contains(verdicts, m.Verdict) })
}

func (v *view) stillRunning() []string {
	methods := v.withStatus(running)
	if len(methods) == 0 {
		return nil
	}
	best, _ := leastOf(methods, v.lastError)
	state := fmt.Sprintf("%s %s after %s", v.Judged, v.Figure(v.Judged, best[0].Last), Counted(best[0].Last.Iteration, "iteration"))
	if len(methods) == 1 {
		return []string{best[0].Label + " is running: " + state + "."}
	}
	return []string{fmt.Sprintf("%s are running. The least error so far is that of %s: %s.", names(methods), best[0].Label, state)}
}

// lastError is the error by which methods are ranked. Those that are exact tie.
func (v *view) lastError(m *method) float64 {
	if m.Verdict == record.VerdictExact {
		return 0
	}
	return v.Judged.Of(m.Last)
}

// ranking names the best methods. If their nodes are far from their average, it says that first.
func (v *view) ranking() (sentences []string) {
	var best []*method
	reached := v.withVerdict(record.VerdictReached)
	others := v.withVerdict(record.VerdictExact, record.VerdictFalling, record.VerdictStalled, noVerdict)
	switch {
	case len(reached) > 0:
		sentences, best = v.rankByTarget(where(reached, func(m *method) bool { return !m.has(note.Dip) }))
	case len(others) == 1 || len(others) > 1 && v.comparable():
		sentences, best = v.rankByError(others)
	default:
		sentences = about(v.withVerdict(record.VerdictExact), "%s ended at the precision floor.")
	}
	var apart []string
	for _, m := range where(v.Methods, v.nodesApart) {
		apart = append(apart, fmt.Sprintf("%s (%s against %s)", m.Label, v.Figure(judge.NodeGap, m.Last), v.Figure(judge.Gap, m.Last)))
	}
	if apart == nil {
		return sentences
	}
	place := min(1, len(sentences))
	if slices.ContainsFunc(best, v.nodesApart) {
		place = 0
	}
	return slices.Insert(sentences, place, NodesDisagree(Listed(apart)))
}

// nodesApart reports whether the method is judged by an average that is far better than its nodes.
func (v *view) nodesApart(m *method) bool {
	return v.Judged == judge.Gap && m.Run != nil && m.Verdict != record.VerdictDiverged && judge.NodesApart(*m.Last)
}

// NodesDisagree is the warning that the nodes of some methods or runs are far from their average.
func NodesDisagree(which string) string {
	return "The nodes disagree: their own gap is far above the gap of their average for " + which +
		". No node has the average. To judge the nodes themselves, add --measure nodes."
}

// rankByTarget also returns the methods that its first sentence names.
func (v *view) rankByTarget(reached []*method) (sentences []string, best []*method) {
	onlyOnAverage := func(m *method) bool { return v.nodesApart(m) && judge.NodeGap.Of(m.Last) > v.Eps }
	best = where(reached, func(m *method) bool { return !onlyOnAverage(m) })
	at := func(m *method) *record.Row { return cmp.Or(m.curve.Target(), m.Last) }
	opening := fmt.Sprintf("%s reached the target %s of %s", names(best), v.Judged, Short(v.Eps))
	if len(best) == 1 {
		sentences = []string{opening + " " + v.spent(best[0], at(best[0])) + "."}
	} else if len(best) > 1 && v.comparable() {
		sentences = []string{opening + ".", v.cheapest("it", best, at)}
	} else if len(best) > 1 {
		sentences = []string{opening + "."}
	}
	if averages := where(reached, onlyOnAverage); len(averages) > 0 {
		sentences = append(sentences, fmt.Sprintf("With %s, only the average met the target of %s.", names(averages), Short(v.Eps)))
	}
	if len(best) == 0 {
		best = reached
	}
	return sentences, best
}

// rankByError also returns the methods that its first sentence names.
func (v *view) rankByError(methods []*method) (sentences []string, best []*method) {
	best, least := leastOf(methods, v.lastError)
	opening := fmt.Sprintf("%s ended at a %s of %s", names(best), v.Judged, Short(least))
	switch {
	case best[0].Verdict == record.VerdictExact:
		opening = v.atTheFloor(best)
	case len(methods) > 1:
		opening = fmt.Sprintf("%s ended with the least %s, %s", names(best), v.Judged, Short(least))
	}
	if len(best) == 1 {
		opening += ", " + v.spent(best[0], best[0].Last)
	}
	sentences = []string{opening + "."}
	if v.Eps > 0 {
		sentences = append(sentences, "No method that has ended met the target of "+Short(v.Eps)+".")
	}
	// Last rows differ in both error and cost, so compare costs at a level that several stayed below.
	for _, k := range slices.Backward(v.Costs.levels) {
		at := func(m *method) *record.Row { return m.curve.Reached(k) }
		if rivals := where(methods, func(m *method) bool { return at(m) != nil }); len(rivals) > 1 {
			return append(sentences, v.cheapest(Short(judge.Level(k)), rivals, at)), best
		}
	}
	return sentences, best
}

// atTheFloor is for methods that are exact, which rounding may keep a little above the precision floor.
func (v *view) atTheFloor(exact []*method) string {
	greatest := v.Floor
	for _, m := range exact {
		greatest = max(greatest, v.Judged.Of(m.Last))
	}
	if greatest > v.Floor {
		return fmt.Sprintf("%s ended at the precision floor to within rounding, with a %s of at most %s", names(exact), v.Judged, Short(greatest))
	}
	return names(exact) + " ended at the precision floor, " + Short(v.Floor)
}

// verdicts tells the methods that needed a larger budget from those that it would not have helped.
func (v *view) verdicts() (sentences []string) {
	var floors []string
	for _, m := range where(v.withVerdict(record.VerdictStalled), (*method).sure) {
		floors = append(floors, m.Label+" stalled near "+Short(m.Floor))
	}
	if floors != nil {
		sentences = append(sentences, Listed(floors)+".")
	}
	unsure := where(v.withVerdict(record.VerdictStalled, record.VerdictFalling, noVerdict), func(m *method) bool { return !m.sure() })
	return slices.Concat(sentences,
		about(where(v.withVerdict(record.VerdictFalling), (*method).sure), "%s ran out of budget while still falling."),
		about(unsure, "With so few rows, it is not sure whether %s had stopped falling."),
		about(v.withVerdict(record.VerdictDiverged), "%s diverged."))
}

func (v *view) unfinished() (sentences []string) {
	for _, m := range v.withStatus(string(record.Interrupted)) {
		if m.Last.Iteration > 0 {
			sentences = append(sentences, fmt.Sprintf("%s was interrupted at a %s of %s, %s.", m.Label, v.Judged, v.Figure(v.Judged, m.Last), v.spent(m, m.Last)))
		}
	}
	return slices.Concat(sentences,
		about(v.withStatus(killed), "The run stopped during %s, with no final result."),
		about(v.withStatus(notStarted), "Not run: %s."))
}

// about returns a sentence that names the methods, or none if there are none.
func about(methods []*method, format string) []string {
	if len(methods) == 0 {
		return nil
	}
	return []string{fmt.Sprintf(format, names(methods))}
}

func (v *view) spent(m *method, row *record.Row) string {
	communication := Counted(row.Rounds, "round")
	if m.hasNoRounds() {
		communication = Counted(row.Rounds, "exchange") + " per node"
	}
	text := "after " + Counted(row.Gradients, "gradient") + " per node and " + communication
	if v.Timed {
		text += " (" + Short(row.Time) + " s of virtual time)"
	}
	return text
}

// cheapest says which of the methods got to a goal at the least cost. at gives the row where each did.
func (v *view) cheapest(goal string, methods []*method, at func(*method) *record.Row) string {
	var winners []*method
	oneWinner := true
	part := func(what string, c *Cost, format func(float64) string) string {
		best, least := leastOf(methods, func(m *method) float64 { return c.Of(*at(m)) })
		oneWinner = oneWinner && (winners == nil || slices.Equal(best, winners))
		winners = best
		return fmt.Sprintf("the %s with %s (%s)", what, names(best), format(least))
	}
	whole := func(n float64) string { return grouped(int64(n)) }
	communication := Rounds
	if slices.ContainsFunc(methods, (*method).hasNoRounds) { // an exchange uses one link, and a round uses all
		communication = Messages
	}
	parts := []string{part("fewest gradients", Gradients, whole), part("fewest "+communication.Title, communication, whole)}
	if v.Timed {
		parts = append(parts, part("least virtual time", Time, func(t float64) string { return Short(t) + " s" }))
	}
	if oneWinner {
		return names(winners) + " got to " + goal + " at the least cost, " + v.spent(winners[0], at(winners[0])) + "."
	}
	return "Reaching " + goal + " took " + strings.Join(parts, "; ") + "."
}

// leastOf returns all the methods that tie for the least value.
func leastOf(methods []*method, value func(*method) float64) (best []*method, least float64) {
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
