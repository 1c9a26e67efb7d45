package sweepreport

import (
	"cmp"
	"math"
	"slices"

	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/view/page"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

// mostNumbers bounds those of a chart to about a megabyte of the page.
const mostNumbers = 300_000

// chartSteps is about as many rows as a run's file keeps at even spaces.
const chartSteps = 80

// A menu is the quantities and the costs that a chart of curves lets the reader pick.
type menu struct {
	ys []judge.Quantity
	xs []*report.Cost
}

// allCosts returns those that the runs have counted.
func (s *study) allCosts() []*report.Cost {
	return slices.DeleteFunc(slices.Clone(report.Costs), func(c *report.Cost) bool {
		lacks := func(r *result) bool { return r.Error == "" && math.IsNaN(c.Of(r.Outcomes[0].First)) }
		return c == report.Time && !s.timed || slices.ContainsFunc(s.Finished, lacks)
	})
}

// mainCosts are those that a large sweep's page keeps.
func (s *study) mainCosts() []*report.Cost {
	main := []*report.Cost{report.Gradients, report.Rounds, report.Time, s.cost()}
	return slices.DeleteFunc(s.allCosts(), func(c *report.Cost) bool { return !slices.Contains(main, c) })
}

// menuFor returns the fullest menu that keeps within mostNumbers, where one quantity against one cost takes so many.
func (s *study) menuFor(numbers int) menu {
	shown := []judge.Quantity{s.judged}
	all := slices.DeleteFunc([]judge.Quantity{judge.Gap, judge.NodeGap, judge.Distance, judge.Accuracy}, func(q judge.Quantity) bool {
		return q != shown[0] && !s.curved(q)
	})
	for _, m := range []menu{{all, s.allCosts()}, {all, s.mainCosts()}, {shown, s.mainCosts()}} {
		if len(m.ys)*len(m.xs)*numbers <= mostNumbers {
			return m
		}
	}
	return menu{shown, []*report.Cost{s.cost()}}
}

// switches returns that of the quantity, and then that of the cost.
func (s *study) switches(m menu) []page.Switch {
	measure := switchOf("Measure", m.ys, judge.Quantity.String)
	measure.Start = slices.Index(m.ys, s.judged)
	return []page.Switch{measure, s.costSwitch(m.xs)}
}

func (s *study) costSwitch(costs []*report.Cost) page.Switch {
	cost := switchOf("Cost", costs, func(c *report.Cost) string { return c.Title })
	cost.Start = max(0, slices.Index(costs, s.cost()))
	return cost
}

func switchOf[T any](label string, items []T, name func(T) string) page.Switch {
	s := page.Switch{Label: label}
	for _, item := range items {
		s.Options = append(s.Options, name(item))
	}
	return s
}

func panelName(p *panel) string { return cmp.Or(p.title, "all") }

// curvesChart has the median curves, with a view for each panel of each layout.
func (s *study) curvesChart() page.Chart {
	var panels []*panel
	layoutOf := map[*panel]*layout{}
	drawn := map[*group]bool{}
	for _, l := range s.layouts() {
		for _, p := range l.panels {
			panels, layoutOf[p] = append(panels, p), l
			for _, g := range p.groups {
				drawn[g] = true
			}
		}
	}
	m := s.menuFor(len(drawn) * 4 * chartSteps) // x, the median, and the band's two edges
	view := func(picked []int) page.View {
		p, y, x := panels[picked[0]], m.ys[picked[1]], m.xs[picked[2]]
		l := layoutOf[p]
		v := page.View{Name: report.FileOf(y) + "-" + x.Name, Plot: s.curvePlot(l, p, y, x, chartSteps)}
		v.Flags = slices.Concat([]string{"--x", x.Name}, s.measureFlags(y), s.panelFlags(p, l.fixed))
		for _, g := range p.groups {
			keep := []string{"--method", g.label}
			if l.byMethod {
				keep = s.cellFlags(g, l.inPlot)
			}
			v.Keep = append(v.Keep, keep)
		}
		return v
	}
	return page.Chart{ID: "curves-chart", Switches: append([]page.Switch{switchOf("Curves of", panels, panelName)}, s.switches(m)...), View: view}
}

// measureFlags has none for the runs' own measure and the accuracy, which every report on a sweep draws.
func (s *study) measureFlags(q judge.Quantity) []string {
	if q == s.judged || q == judge.Accuracy {
		return nil
	}
	return report.MeasureFlags(q)
}

// cellFlags choose the group's value on each of the axes.
func (s *study) cellFlags(g *group, axes []int) []string {
	flags := []string{}
	for _, i := range axes {
		flags = append(flags, "--cell", s.axes[i].Key+"="+s.axes[i].Values[g.place[i]])
	}
	return flags
}

// panelFlags make "sim report" draw one panel alone.
func (s *study) panelFlags(p *panel, fixed []int) []string {
	flags := s.cellFlags(p.groups[0], fixed)
	methods := map[int]bool{}
	var labels []string
	for _, g := range p.groups {
		methods[g.method] = true
		if !slices.Contains(labels, g.label) {
			labels = append(labels, g.label)
		}
	}
	if len(methods) == len(s.labels) {
		return flags
	}
	for _, label := range labels {
		flags = append(flags, "--method", label)
	}
	return flags
}

// chartOf shows one panel at a time of some drawings, which have the same panels. The switch has
// an option for each drawing.
func (s *study) chartOf(id string, which page.Switch, drawings []*drawing) page.Chart {
	var keep [][]string
	if len(s.groupLabels()) == len(s.labels) { // each series is one label
		for _, label := range s.labels {
			keep = append(keep, []string{"--method", label})
		}
	}
	view := func(picked []int) page.View {
		d := drawings[picked[0]]
		flags := append(s.panelFlags(d.panels[picked[1]], d.fixed), d.flags...)
		return page.View{Name: d.Name, Plot: d.grid.Panels[picked[1]], Flags: flags, Keep: keep}
	}
	return page.Chart{ID: id, Switches: []page.Switch{which, switchOf("With", drawings[0].panels, panelName)}, View: view}
}
