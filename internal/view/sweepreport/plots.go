package sweepreport

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/view/figure"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

// mostPanels bounds those of one figure.
const mostPanels = 24

// A drawing is one figure, whose files have its Name.
type drawing struct {
	Name, Title string
	Omitted     int  // panels
	Thinned     bool // only some of a setting's values have a curve
	Cut         bool // some curve goes on beyond its plot
	grid        figure.Grid
	panels      []*panel // of the grid
	fixed       []int    // the axes that tell those apart
	flags       []string // of sim report, if it draws this only with them
	svg         []byte
}

// Wide reports whether it is as wide as a paper's page.
func (d *drawing) Wide() bool { return d.grid.Columns > 1 }

// firstPanels returns as many as one figure takes, and the number of the others.
func firstPanels(panels []*panel) (first []*panel, omitted int) {
	omitted = max(0, len(panels)-mostPanels)
	return panels[:len(panels)-omitted], omitted
}

// of lays the plots out, with a column for each value of the last factor if that suits.
func (d *drawing) of(plots []figure.Panel, factor int) *drawing {
	columns := 3
	switch n := len(plots); {
	case n <= 3:
		columns = n
	case n == 4:
		columns = 2
	case factor == 3 || factor == 4 || factor == 2 && n <= 6:
		columns = factor
	case factor == 2:
		columns = 4
	}
	d.grid = figure.Grid{Panels: plots, Columns: columns}
	return d
}

// A gallery is a report's figures.
type gallery struct{ Breaking, Curves, Intervals, Maps []*drawing }

func (g gallery) all() []*drawing { return slices.Concat(g.Breaking, g.Curves, g.Intervals, g.Maps) }

// A panel is the groups that agree on every axis but those drawn. Nothing is pooled over a
// setting: each of its values has its own panel.
type panel struct {
	title  string
	groups []*group
}

// drawnValues returns the places on an axis that the options leave.
func (s *study) drawnValues(axis int) (places []int) {
	for k := range s.axes[axis].Values {
		if len(s.chosen[axis]) == 0 || slices.Contains(s.chosen[axis], k) {
			places = append(places, k)
		}
	}
	return places
}

func (s *study) drawnMethods() (methods []int) {
	for _, g := range s.groups {
		if s.choice.Draws(g.label) && !slices.Contains(methods, g.method) {
			methods = append(methods, g.method)
		}
	}
	slices.Sort(methods)
	return methods
}

// varied returns the axes that have more than one value to draw, in the order given.
func (s *study) varied() (axes []int) {
	for i := range s.axes {
		if len(s.drawnValues(i)) > 1 {
			axes = append(axes, i)
		}
	}
	return axes
}

func (s *study) lastFactor(fixed []int) int {
	if len(fixed) == 0 {
		return 0
	}
	return len(s.drawnValues(fixed[len(fixed)-1]))
}

func (s *study) drawn(g *group) bool {
	for i, k := range g.place {
		if len(s.chosen[i]) > 0 && !slices.Contains(s.chosen[i], k) {
			return false
		}
	}
	return slices.Contains(s.drawing, g.method)
}

func (s *study) panels(fixed []int, byMethod bool) []*panel {
	var panels []*panel
	found := map[string]*panel{}
	for _, g := range s.groups {
		if !s.drawn(g) {
			continue
		}
		var key, label string
		if byMethod {
			key, label = fmt.Sprint(g.method), s.labels[g.method]
		}
		for _, i := range fixed {
			key += fmt.Sprint(" ", g.place[i])
		}
		if found[key] == nil {
			found[key] = &panel{title: s.describe(g, label, fixed)}
			panels = append(panels, found[key])
		}
		found[key].groups = append(found[key].groups, g)
	}
	if byMethod {
		slices.SortStableFunc(panels, func(a, b *panel) int { return a.groups[0].method - b.groups[0].method })
	}
	return panels
}

// cost returns the cost that curves show.
func (s *study) cost() *report.Cost { return cmp.Or(s.choice.X, s.ownCost()) }

// ownCost is that cost where no option chooses one.
func (s *study) ownCost() *report.Cost {
	if s.allTimed {
		return report.Time
	}
	return report.Gradients
}

// draw makes a figure with one plot for each panel.
func (s *study) draw(name, title string, fixed []int, byMethod bool, plot func(*panel) figure.Panel) *drawing {
	panels, omitted := firstPanels(s.panels(fixed, byMethod))
	d := &drawing{Name: name, Title: title, Omitted: omitted, fixed: fixed, panels: panels}
	var plots []figure.Panel
	for _, p := range panels {
		plots = append(plots, plot(p))
	}
	return d.of(plots, s.lastFactor(fixed))
}

// shownQuantity returns the error that the figures show.
func (s *study) shownQuantity() judge.Quantity { return s.choice.Quantity(s.judged) }

func (s *study) gallery() (all gallery) {
	if len(s.Finished) == 0 {
		return all
	} else if s.Breaking != nil {
		return s.searchGallery()
	}
	shown, x := s.shownQuantity(), s.cost()
	for _, y := range []judge.Quantity{shown, judge.Accuracy} {
		if s.curved(y) {
			all.Curves = append(all.Curves, s.curves(y, x)...)
		}
	}
	varied := s.varied()
	for _, m := range slices.Concat([]measure{finalOf(shown)}, s.costs, s.impacts) {
		axis, _ := s.scale(m, func(e estimate) []float64 { return []float64{e.Low, e.High} })
		d := s.draw(m.file+s.subset.Suffix(), m.Title, varied[min(len(varied), 1):], false, func(p *panel) figure.Panel { return s.medians(p, m, axis) })
		all.Intervals = append(all.Intervals, d)
		if len(varied) > 0 && len(s.drawnValues(varied[0]))*len(s.drawing) > 12 {
			d.grid.Columns = min(d.grid.Columns, 2)
		}
		if len(varied) >= 2 {
			axis, cover := s.scale(m, func(estimate) []float64 { return nil })
			d := s.draw(m.file+"-map"+s.subset.Suffix(), m.Title, varied[2:], true, func(p *panel) figure.Panel { return s.heat(p, m, axis, cover) })
			all.Maps = append(all.Maps, d)
			if len(s.drawnValues(varied[0])) > 3 {
				d.grid.Columns = min(d.grid.Columns, 2)
			}
		}
	}
	return all
}

// scale returns the axis and range that all the panels of a measure share.
func (s *study) scale(m measure, shown func(estimate) []float64) (figure.Axis, []float64) {
	least, most := math.Inf(1), math.Inf(-1)
	for _, g := range s.groups {
		e := g.estimate(m)
		for _, v := range append(shown(e), e.Mid) {
			if v < math.Inf(1) && s.drawn(g) {
				least, most = min(least, v), max(most, v)
			}
		}
	}
	if m.quantity == nil {
		return s.costAxis(m, least, most), []float64{least, most}
	}
	axis := s.terms.Axis(*m.quantity, s.floor(*m.quantity))
	axis.Label, axis.Formula = m.Title, ""
	return axis, []float64{least, most}
}

// costAxis returns the axis for a cost that runs from least to most.
func (s *study) costAxis(m measure, least, most float64) figure.Axis {
	label := m.label
	if len(s.eps) == 1 && strings.HasSuffix(label, "ε") {
		label += " = " + report.Short(s.eps[0])
	}
	return figure.Axis{Label: label, Whole: m.cost.Axis.Whole, Log: least > 0 && most > 20*least}
}

func (s *study) categories(axis int) figure.Categories {
	c := figure.Categories{Label: axisWords(s.axes[axis].Key)}
	for _, k := range s.drawnValues(axis) {
		c.Values = append(c.Values, valueWords(s.axes[axis].Values[k]))
	}
	return c
}

// position returns the group's place among the categories of an axis.
func (s *study) position(g *group, axis int) int {
	if len(s.chosen[axis]) == 0 {
		return g.place[axis]
	}
	return slices.Index(s.drawnValues(axis), g.place[axis])
}

// intervals plots an estimate for each group, against the first varied setting.
func (s *study) intervals(p *panel, y figure.Axis, of func(*group) figure.Estimate) figure.Intervals {
	v := figure.Intervals{Title: p.title, X: figure.Categories{Values: []string{""}}, Y: y}
	column := func(*group) int { return 0 }
	if varied := s.varied(); len(varied) > 0 {
		v.X, column = s.categories(varied[0]), func(g *group) int { return s.position(g, varied[0]) }
		if r, numeric := rulerOf(s.axes[varied[0]].Key, v.X.Values); numeric {
			v.At, v.Scale = r.at, r.axis
		}
	}
	methods := s.drawing
	for _, i := range methods {
		v.Series = append(v.Series, figure.IntervalSeries{Label: s.labels[i], Style: s.styles[i], Estimates: make([]figure.Estimate, len(v.X.Values))})
	}
	for _, g := range p.groups {
		v.Series[slices.Index(methods, g.method)].Estimates[column(g)] = of(g)
	}
	return v
}

func (s *study) medians(p *panel, m measure, axis figure.Axis) figure.Panel {
	v := s.intervals(p, axis, func(g *group) figure.Estimate { return g.estimate(m).Estimate })
	v.Beyond = m.beyond
	if m.quantity != nil && len(s.eps) == 1 && *m.quantity == s.judged {
		v.Target = s.eps[0]
	}
	return v
}

func (s *study) heat(p *panel, m measure, axis figure.Axis, cover []float64) figure.Panel {
	x, y := s.varied()[0], s.varied()[1]
	h := figure.Heat{Title: p.title, X: s.categories(x), Y: s.categories(y), Scale: axis, Cover: cover}
	for range h.Y.Values {
		h.Tiles = append(h.Tiles, make([]figure.Tile, len(h.X.Values)))
	}
	for _, g := range p.groups {
		e := g.estimate(m)
		tile := figure.Tile{Value: e.Mid, Text: g.figure(m).Median}
		if e.Infinite > 0 && e.Infinite < e.Size {
			tile.Note = fmt.Sprintf("× %d of %d", e.Infinite, e.Size)
		}
		h.Tiles[s.position(g, y)][s.position(g, x)] = tile
	}
	return h
}
