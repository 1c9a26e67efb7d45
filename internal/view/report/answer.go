package report

import (
	"cmp"
	"fmt"
	"html/template"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/view/page"
)

// A level is an error that the reader may ask for.
type level struct {
	value float64
	at    func(*method) *record.Row // the row from which the method stayed that low, or nil
}

// levels returns the powers of ten that some method reached, and the target, from the highest.
func (v *view) levels() (levels []level) {
	first, last := v.levelRange()
	for k := first; k <= last; k++ {
		if judge.Level(k) != v.Eps {
			levels = append(levels, level{judge.Level(k), func(m *method) *record.Row { return m.curve.Reached(k) }})
		}
	}
	if v.Eps > 0 {
		levels = append(levels, level{v.Eps, func(m *method) *record.Row { return m.curve.Target() }})
	}
	slices.SortFunc(levels, func(a, b level) int { return cmp.Compare(b.value, a.value) })
	return levels
}

// Answer says which method is cheapest, for the level and the cost that the reader picks. It starts at
// the target if some method met it, and otherwise at the lowest level that several reached.
func (v *view) Answer() template.HTML {
	levels := v.levels()
	if len(levels) == 0 {
		return ""
	}
	levelSwitch := page.Switch{Label: "To a " + v.Judged.String() + " of", Start: len(levels) - 1}
	for i, l := range levels {
		levelSwitch.Options = append(levelSwitch.Options, Exactly(l.value))
		if len(v.contenders(l)) > 1 {
			levelSwitch.Start = i
		}
	}
	if i := slices.IndexFunc(levels, func(l level) bool { return l.value == v.Eps && len(v.contenders(l)) > 0 }); i >= 0 {
		levelSwitch.Start = i
	}
	costs, costSwitch := v.costSwitch()
	return page.Picker{ID: "cheapest", Switches: []page.Switch{levelSwitch, costSwitch}, View: func(picked []int) template.HTML {
		return v.answer(levels[picked[0]], costs[picked[1]])
	}}.HTML()
}

// objection says why a method gets no credit for a level, and is empty if it does.
func (v *view) objection(m *method, l level) string {
	switch row := l.at(m); {
	case m.Verdict == record.VerdictDiverged:
		return "diverged"
	case row == nil && m.Verdict == record.VerdictStalled && m.sure() && m.complete():
		return "stalled above it"
	case row == nil && m.complete():
		return "ended above it"
	case row == nil && v.Live:
		return "not there yet"
	case row == nil:
		return "unfinished"
	case m.has(note.Dip) && row.Iteration == m.Last.Iteration:
		return "there only on a dip"
	case v.nodesApart(m) && judge.NodeGap.Of(m.Last) > l.value:
		return "there only by the nodes' average"
	}
	return ""
}

func (v *view) contenders(l level) []*method {
	return where(v.Methods, func(m *method) bool { return v.objection(m, l) == "" })
}

// answer is written without a template, since a page has a few hundred.
func (v *view) answer(l level, c *Cost) template.HTML {
	escape := template.HTMLEscapeString
	ranked := v.contenders(l)
	spent := func(m *method) float64 { return c.Of(*l.at(m)) }
	slices.SortStableFunc(ranked, func(a, b *method) int { return cmp.Compare(spent(a), spent(b)) })

	var out strings.Builder
	goal := " of " + Exactly(l.value) // a browser would break the line within 1e-8
	sentence := strings.Replace(escape(v.winner(ranked, l, c)), goal, `<span class="whole">`+goal+"</span>", 1)
	fmt.Fprintf(&out, "<p><strong>%s</strong></p><table><tbody>", sentence)
	for _, m := range ranked {
		share := spent(m) / cmp.Or(spent(ranked[len(ranked)-1]), 1)
		fmt.Fprintf(&out, `<tr><th scope="row"><bdi>%s</bdi></th><td>%s</td><td class="share"><span class="bar" style="width:%.0f%%;background:%s"></span></td></tr>`,
			escape(m.Label), c.text(spent(m)), 100*share, m.style.Hex())
	}
	out.WriteString("</tbody></table>")
	if others := v.leftOut(ranked, l, c); others != "" {
		fmt.Fprintf(&out, `<p class="aside">%s</p>`, escape(others))
	}
	return template.HTML(out.String())
}

func (v *view) winner(ranked []*method, l level, c *Cost) string {
	goal := fmt.Sprintf("a %s of %s", v.Judged, Exactly(l.value))
	if len(ranked) == 0 {
		return "No method reached " + goal + "."
	}
	if len(v.Methods) > 1 && !v.comparable() {
		return "These reached " + goal + ", but cannot be ranked fairly. Their " + c.Title + ":"
	}
	if exchanging := where(ranked, (*method).hasNoRounds); c == Rounds && len(exchanging) > 0 {
		return fmt.Sprintf("These reached %s. For %s the figure counts exchanges with one neighbour, which are no rounds, so compare messages instead.", goal, names(exchanging))
	}
	best, least := leastOf(ranked, func(m *method) float64 { return c.Of(*l.at(m)) })
	verb := "is cheapest to"
	switch {
	case len(v.Methods) == 1:
		verb = "reached"
	case len(ranked) == 1:
		verb = "alone reached"
	case len(best) > 1:
		verb = "tie as cheapest to"
	}
	return fmt.Sprintf("%s %s %s: %s.", names(best), verb, goal, c.amount(least))
}

// leftOut says what became of the other methods, and which of them were stopped too early to be ruled out.
func (v *view) leftOut(ranked []*method, l level, c *Cost) string {
	var objections, sentences []string
	var open []*method
	for _, m := range v.Methods {
		if objection := v.objection(m, l); objection != "" && !slices.Contains(objections, objection) {
			objections = append(objections, objection)
		}
		mayGoOn := l.at(m) == nil && m.Verdict != record.VerdictDiverged && m.Verdict != record.VerdictExact && !(m.Verdict == record.VerdictStalled && m.sure())
		if mayGoOn && len(ranked) > 0 && (m.Last == nil || c.Of(m.curve.Last()) < c.Of(*l.at(ranked[0]))) {
			open = append(open, m)
		}
	}
	for _, objection := range objections {
		methods := where(v.Methods, func(m *method) bool { return v.objection(m, l) == objection })
		sentences = append(sentences, strings.ToUpper(objection[:1])+objection[1:]+": "+names(methods)+".")
	}
	return strings.Join(append(sentences, about(open, "Having spent less than that, %s could still be cheaper.")...), " ")
}

// text writes an amount of the cost for a table.
func (c *Cost) text(amount float64) string {
	switch {
	case c == Bytes:
		return byteSize(int64(amount))
	case c == Time:
		return Short(amount) + " s"
	case amount == float64(int64(amount)):
		return grouped(int64(amount))
	}
	return Short(amount)
}

// amount writes it for a sentence.
func (c *Cost) amount(amount float64) string {
	switch {
	case c == Bytes:
		return c.text(amount)
	case c == Time:
		return c.text(amount) + " of virtual time"
	case amount == 1:
		return "1 " + strings.Replace(c.Title, c.Name, strings.TrimSuffix(c.Name, "s"), 1)
	}
	return c.text(amount) + " " + c.Title
}
