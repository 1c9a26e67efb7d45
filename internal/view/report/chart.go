package report

import (
	"html/template"
	"math"
	"slices"

	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/view/page"
)

// knownCosts returns the costs that every row has, and that are not all 0 for want of delays.
func (v *view) knownCosts() []*Cost {
	return slices.DeleteFunc(slices.Clone(Costs), func(c *Cost) bool {
		lacks := func(m *method) bool { return math.IsNaN(c.Of(m.curve.First())) }
		return c == Time && !v.Timed || slices.ContainsFunc(v.begun(), lacks)
	})
}

// costSwitch is shared by the chart and the answer. It starts at time, if any passes.
func (v *view) costSwitch() ([]*Cost, page.Switch) {
	costs, start := v.knownCosts(), Gradients
	if v.Timed {
		start = Time
	}
	s := page.Switch{Label: "Cost", Start: slices.Index(costs, start)}
	for _, c := range costs {
		s.Options = append(s.Options, c.Title)
	}
	return costs, s
}

// Chart has every method, with each quantity that was measured against each cost.
func (v *view) Chart() template.HTML {
	var shown []judge.Quantity
	measures := page.Switch{Label: "Measure"}
	for q := range judge.Quantities {
		if q == v.Judged {
			measures.Start = len(shown)
		}
		if q == v.Judged || v.measured(q) {
			shown, measures.Options = append(shown, q), append(measures.Options, q.String())
		}
	}
	var keep [][]string
	for _, m := range v.begun() {
		keep = append(keep, []string{"--method", m.Label})
	}
	costs, costSwitch := v.costSwitch()
	return page.Chart{ID: "chart", Switches: []page.Switch{measures, costSwitch}, View: func(picked []int) page.View {
		p := plot{shown[picked[0]], costs[picked[1]]}
		return page.View{Name: p.name(), Plot: v.lines(p, Choice{}), Flags: append([]string{"--x", p.x.Name}, MeasureFlags(p.y)...), Keep: keep}
	}}.HTML()
}
