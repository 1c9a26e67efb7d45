package sweepreport

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/view/figure"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

// A best is the cell in which one method has its least median of a measure.
type best struct {
	Method  string
	Style   int    // the method's place among all
	Cell    string // empty if no cell has a finite median
	Measure string
	Figure  Figure
	Reason  string // a sentence on why the measure is not the one that was asked for
	Doubt   string // a sentence on how sure that is
}

// criteria returns the measures by which a cell can be best, and the one to start with. That is the cost
// of ε where some median reaches it, and otherwise the final error.
func (s *study) criteria() (measures []measure, first int) {
	measures = slices.Concat([]measure{finalOf(s.judged)}, s.costs, s.impacts)
	for i, m := range s.costs {
		finite := func(g *group) bool { return g.estimate(m).Mid < math.Inf(1) }
		if m.cost == s.ownCost() && slices.ContainsFunc(s.groups, finite) {
			first = 1 + i
		}
	}
	return measures, first
}

// bests has a line for each method, or none if there is only one cell.
func (s *study) bests(m measure) (lines []best) {
	for method := range s.labels {
		groups := slices.DeleteFunc(slices.Clone(s.groups), func(g *group) bool { return g.method != method })
		if len(groups) < 2 {
			continue
		}
		b := s.bestOf(groups, m)
		if b.Cell == "" && slices.ContainsFunc(s.costs, func(cost measure) bool { return cost.Column == m.Column }) {
			b = s.bestOf(groups, finalOf(s.judged))
			b.Reason = "No median reaches ε."
		} else if exact, cost := s.tieAtTheFloor(groups, m); exact != nil {
			b = s.bestOf(exact, cost)
			b.Reason = fmt.Sprintf("%d cells end at the precision floor, and are ranked by their cost.", len(exact))
		}
		lines = append(lines, b)
	}
	return lines
}

// tieAtTheFloor returns the groups whose final errors cannot be ranked, and the cost that can rank them. That
// is the cost of the lowest level for which each has a finite interval.
func (s *study) tieAtTheFloor(groups []*group, m measure) (exact []*group, cost measure) {
	exact = slices.DeleteFunc(slices.Clone(groups), func(g *group) bool { return 2*g.verdicts[record.VerdictExact] <= g.Seeds })
	if len(exact) < 2 || m.Column != finalOf(s.judged).Column {
		return nil, cost
	}
	for _, level := range slices.Backward(s.levels()) {
		cost = costOfLevel(s.ownCost(), level)
		cost.Title = strings.Replace(costsOfTarget[s.ownCost()].Title, "ε", report.Short(level), 1)
		fallsShort := func(g *group) bool { return !(g.estimate(cost).High < math.Inf(1)) }
		if !slices.ContainsFunc(exact, fallsShort) {
			return exact, cost
		}
	}
	return nil, cost
}

func (s *study) bestOf(groups []*group, m measure) best {
	estimates := map[*group]figure.Estimate{}
	for _, g := range groups {
		estimates[g] = s.comparable(g, m)
	}
	slices.SortStableFunc(groups, func(a, b *group) int { return cmp.Compare(estimates[a].Mid, estimates[b].Mid) })
	winner := groups[0]
	b := best{Method: s.labels[winner.method], Style: winner.method, Measure: strings.ToLower(m.Title)}
	if math.IsInf(estimates[winner].Mid, 1) {
		b.Doubt = "No cell has a finite median."
		return b
	}
	b.Method, b.Cell, b.Figure = winner.label, s.cellName(winner), winner.figure(m)
	var rivals, cutShort []string
	for _, g := range groups[1:] {
		switch {
		case estimates[g].Low > estimates[winner].High:
		case m.cost != nil && math.IsInf(g.estimate(m).Low, 1):
			cutShort = append(cutShort, s.cellName(g))
		default:
			rivals = append(rivals, s.cellName(g))
		}
	}
	switch {
	case rivals == nil && cutShort != nil:
	case s.Seeds == 1 && rivals == nil:
		b.Doubt = "One seed gives no interval, so this may be chance."
	case s.Seeds == 1:
		b.Doubt = "It ties with " + someOf(rivals) + "."
	case rivals == nil:
		b.Doubt = "Its interval is below those of all the other cells."
	default:
		b.Doubt = "The intervals cannot tell it from " + someOf(rivals) + "."
	}
	if cutShort != nil {
		b.Doubt = strings.TrimSpace(b.Doubt + " With a larger budget, these might be cheaper: " + someOf(cutShort) + ".")
	}
	return b
}

// comparable returns the estimate by which a group is ranked. Errors at the precision floor are equal, and so
// are those at which runs were stopped. Where too few runs have finished for an interval, anything is possible.
func (s *study) comparable(g *group, m measure) figure.Estimate {
	e := g.estimate(m)
	switch {
	case e.Size == 0:
		return figure.Estimate{Low: math.Inf(-1), Mid: math.Inf(1), High: math.Inf(1)}
	case e.Size == 1 && s.Seeds > 1:
		e.Low, e.High = math.Inf(-1), math.Inf(1)
	case m.cost != nil: // a run that was cut short might have needed little more than it had spent
		e.Low = g.estimate(m.atLeast()).Low
	}
	if m.quantity == nil {
		return e.Estimate
	}
	floor := s.floor(*m.quantity)
	if len(s.eps) == 1 && !s.holds() && m.Column == finalOf(s.judged).Column {
		floor = max(floor, s.eps[0])
	}
	return figure.Estimate{Low: max(e.Low, floor), Mid: max(e.Mid, floor), High: max(e.High, floor)}
}

// cellName gives a group's varied settings as they were typed, such as "drop=0.1 graph=ring".
func (s *study) cellName(g *group) string { return strings.Join(s.settings(g), " ") }

// settings returns the group's key=value on each axis that has several values.
func (s *study) settings(g *group) (words []string) {
	for i, k := range g.place {
		if len(s.axes[i].Values) > 1 {
			words = append(words, s.axes[i].Key+"="+s.axes[i].Values[k])
		}
	}
	return words
}

// someOf lists the first few cells, and counts the rest.
func someOf(cells []string) string {
	const most = 3
	if len(cells) > most {
		return fmt.Sprintf("%s; and %s", strings.Join(cells[:most-1], "; "), report.Counted(len(cells)-most+1, "other cell"))
	}
	return strings.Join(cells, "; ")
}
