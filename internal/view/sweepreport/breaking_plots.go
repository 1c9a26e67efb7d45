package sweepreport

import (
	"cmp"
	"math"
	"slices"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/sweep"
	"github.com/gossiplab/gossiplab/internal/view/figure"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

// searchRuler returns the axis of the searched setting.
func (s *study) searchRuler() ruler {
	r, _ := rulerOf(s.Breaking.Key, []string{s.Breaking.Low, s.Breaking.High})
	r.axis.Whole = s.Breaking.Whole
	r.axis.From, r.axis.To = slices.Min(r.at), slices.Max(r.at)
	r.axis.Loose = r.axis.From != 0
	return r
}

// costDrawing draws one cost of ε against the searched setting.
func (s *study) costDrawing(x *report.Cost) *drawing {
	cost, r := costsOfTarget[x], s.searchRuler()
	y := s.costScale(cost)
	chosen := s.choice.Lines(s.terms, s.judged, x, 0)
	if chosen.X.From != 0 || chosen.X.To != 0 {
		r.axis.From, r.axis.To = chosen.X.From, chosen.X.To
	}
	r.axis.Log = r.axis.Log || chosen.X.Log
	y.From, y.To = chosen.Y.From, chosen.Y.To
	d := s.draw("breaking-"+x.Name+s.choice.Suffix(), "The cost of ε, up to the breaking point", s.varied(), false, func(p *panel) figure.Panel {
		l := figure.Lines{Title: p.title, X: r.axis, Y: y, Empty: "No method holds"}
		for _, g := range p.groups {
			curve := s.costCurve(g, cost, r)
			curve.Label, curve.Style = s.labels[g.method], s.styles[g.method]
			l.Series = append(l.Series, curve)
		}
		return l
	})
	d.flags = []string{"--x", x.Name}
	return d
}

// searchGallery draws the cost of ε, and then the frontier if another setting is varied.
func (s *study) searchGallery() (all gallery) {
	r, varied := s.searchRuler(), s.varied()
	all.Breaking = []*drawing{s.costDrawing(s.cost())}
	if len(varied) > 0 {
		all.Breaking = append(all.Breaking, s.draw("breaking-frontier"+s.subset.Suffix(), "The frontier: the last value that holds", varied[1:], false, func(p *panel) figure.Panel {
			v := s.intervals(p, r.axis, func(g *group) figure.Estimate { return s.frontier(g, r) })
			v.Beyond = "holds over the whole range"
			return v
		}))
	}
	return all
}

// costScale is the axis for the costs of the runs that held.
func (s *study) costScale(cost measure) figure.Axis {
	least, most := math.Inf(1), math.Inf(-1)
	for _, search := range s.Searches {
		for _, run := range search.Held {
			least, most = min(least, cost.of(run.Outcomes[0])), max(most, cost.of(run.Outcomes[0]))
		}
	}
	return s.costAxis(cost, least, most)
}

// costCurve is the median cost of ε at each value that some seed tried, as far as most seeds hold.
// The seeds try different values, so each one's cost is interpolated between its own.
func (s *study) costCurve(g *group, cost measure, r ruler) (curve figure.Series) {
	if len(g.searches) == 0 {
		return curve
	}
	_, mid, _, _ := g.middle()
	var runs []*result
	for _, search := range g.searches {
		runs = append(runs, search.Held...)
	}
	runs = slices.DeleteFunc(runs, func(run *result) bool { return run.Rung > reach(mid) })
	slices.SortFunc(runs, func(a, b *result) int { return cmp.Compare(s.size(a), s.size(b)) })
	for _, run := range slices.CompactFunc(runs, func(a, b *result) bool { return a.Rung == b.Rung }) {
		var costs []float64
		for _, search := range g.searches {
			costs = append(costs, costAt(search, run.Rung, cost))
		}
		x, e := s.size(run)*r.factor, median(costs)
		curve.Points = append(curve.Points, figure.Point{X: x, Y: e.Mid})
		curve.Low = append(curve.Low, figure.Point{X: x, Y: e.Low})
		curve.High = append(curve.High, figure.Point{X: x, Y: e.High})
		if run.Rung == reach(mid) && mid.Fails != nil {
			curve.End = &figure.End{Point: figure.Point{X: x, Y: e.Mid}, Open: onlyABound(mid)}
		}
	}
	return curve
}

// costAt returns what ε cost in a search at one rung, which is infinite beyond the last that held.
func costAt(search sweep.Search, rung int, cost measure) float64 {
	if rung > reach(search) {
		return math.Inf(1)
	}
	p := path{log: true}
	for _, run := range search.Held {
		p.points = append(p.points, figure.Point{X: float64(run.Rung), Y: cost.of(run.Outcomes[0])})
	}
	return p.at(float64(rung))
}

// onlyABound reports whether a search ended on a run that was not seen to break.
func onlyABound(search sweep.Search) bool {
	return search.Verdict() != record.VerdictDiverged && search.Verdict() != record.VerdictStalled
}

// frontier is the last value that holds for a group. It is infinite if the whole range does, and there is none if
// the first value fails.
func (s *study) frontier(g *group, r ruler) figure.Estimate {
	if len(g.searches) == 0 {
		return median(nil).Estimate
	}
	low, mid, high, _ := g.middle()
	at := func(search sweep.Search) float64 { return s.size(cmp.Or(search.Holds(), search.Fails)) * r.factor }
	e := figure.Estimate{Low: min(at(low), at(high)), Mid: at(mid), High: max(at(low), at(high)), Beyond: g.verdicts[record.VerdictReached] > 0}
	switch {
	case mid.Holds() == nil:
		e.Mid = math.NaN()
	case mid.Fails == nil:
		e.Mid = math.Inf(1)
	default:
		e.Open = onlyABound(mid)
	}
	return e
}
