package sweepreport

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/sweep"
	"github.com/gossiplab/gossiplab/internal/view/figure"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

// mostPanels bounds the plots of one measure, and its maps.
const mostPanels = 24

// A drawing is one figure, whose files have its Name.
type drawing struct {
	Name   string
	figure figure.Figure
	svg    []byte
}

// A chapter is the figures of one measure.
type chapter struct {
	measure
	Plots, Maps []*drawing
	Omitted     int
}

// A panel is the groups that agree on every axis but those drawn. Nothing is pooled over a
// setting: each of its values has its own panel.
type panel struct {
	title  string
	groups []*group
}

// varied returns the axes that have more than one value, in the order given.
func (s *study) varied() (axes []int) {
	for i, a := range s.axes {
		if len(a.Values) > 1 {
			axes = append(axes, i)
		}
	}
	return axes
}

func (s *study) panels(fixed []int, byMethod bool) []*panel {
	var panels []*panel
	found := map[string]*panel{}
	for _, g := range s.groups {
		var words []string
		if byMethod {
			words = append(words, s.methods[g.method])
		}
		for _, i := range fixed {
			words = append(words, s.axes[i].Key+" = "+s.axes[i].Values[g.place[i]])
		}
		key := strings.Join(words, "\n")
		if found[key] == nil {
			found[key] = &panel{title: strings.Join(words, "; ")}
			panels = append(panels, found[key])
		}
		found[key].groups = append(found[key].groups, g)
	}
	return panels
}

func (s *study) chapters() (chapters []*chapter) {
	varied := s.varied()
	for k, m := range s.measures {
		c := &chapter{measure: m}
		add := func(to *[]*drawing, name string, panels []*panel, draw func(*panel) figure.Figure) {
			for i, p := range panels[:min(len(panels), mostPanels)] {
				d := &drawing{Name: name, figure: draw(p)}
				if *to = append(*to, d); len(panels) > 1 {
					d.Name += fmt.Sprint("-", i+1)
				}
			}
			c.Omitted += len(panels) - len(*to)
		}
		axis, cover := s.scale(k, func(e estimate) []float64 { return []float64{e.Low, e.High} })
		add(&c.Plots, m.Name, s.panels(varied[min(len(varied), 1):], false), func(p *panel) figure.Figure { return s.intervals(p, k, axis, cover) })
		if len(varied) >= 2 {
			axis, cover := s.scale(k, func(e estimate) []float64 { return []float64{e.Mid} })
			add(&c.Maps, m.Name+"-map", s.panels(varied[2:], true), func(p *panel) figure.Figure { return s.heat(p, k, axis, cover) })
		}
		chapters = append(chapters, c)
	}
	return chapters
}

// scale returns the axis and range that all the panels of a measure share.
func (s *study) scale(k int, shown func(estimate) []float64) (figure.Axis, []float64) {
	least, most := math.Inf(1), math.Inf(-1)
	for _, g := range s.groups {
		for _, v := range append(shown(g.estimates[k]), g.estimates[k].Mid) {
			if v < math.Inf(1) {
				least, most = min(least, v), max(most, v)
			}
		}
	}
	axis := s.measures[k].axis
	if s.measures[k].cost == nil {
		axis.Floor = s.floor
	} else {
		axis.Log = least > 0 && most > 20*least
	}
	return axis, []float64{least, most}
}

func categories(a sweep.Axis) figure.Categories {
	return figure.Categories{Label: a.Key, Values: a.Values}
}

// inOrder reports whether the values are numbers, or steps such as 0.5/L, that rise, or that fall.
func inOrder(values []string) bool {
	numbers := make([]float64, len(values))
	for i, value := range values {
		value, relative := strings.CutSuffix(value, "/L")
		var ok bool
		if numbers[i], ok = sweep.Number(value); !ok || relative != strings.HasSuffix(values[0], "/L") {
			return false
		}
	}
	rising := slices.IsSorted(numbers)
	slices.Reverse(numbers)
	return rising || slices.IsSorted(numbers)
}

func (s *study) intervals(p *panel, k int, axis figure.Axis, cover []float64) figure.Figure {
	v := figure.Intervals{Title: p.title, X: figure.Categories{Values: []string{""}}, Y: axis, Cover: cover, Beyond: "never reached ε"}
	column := func(*group) int { return 0 }
	if varied := s.varied(); len(varied) > 0 {
		v.X, column = categories(s.axes[varied[0]]), func(g *group) int { return g.place[varied[0]] }
		v.Joined = inOrder(v.X.Values)
	}
	if s.measures[k].cost == nil {
		if v.Beyond = "diverged"; len(s.eps) == 1 {
			v.Target = s.eps[0]
		}
	}
	for i, label := range s.methods {
		v.Series = append(v.Series, figure.IntervalSeries{Label: label, Style: report.Styles(s.methods)[i], Estimates: make([]figure.Estimate, len(v.X.Values))})
	}
	for _, g := range p.groups {
		v.Series[g.method].Estimates[column(g)] = g.estimates[k].Estimate
	}
	return v
}

func (s *study) heat(p *panel, k int, axis figure.Axis, cover []float64) figure.Figure {
	x, y, m := s.varied()[0], s.varied()[1], s.measures[k]
	h := figure.Heat{Title: p.title, X: categories(s.axes[x]), Y: categories(s.axes[y]), Scale: axis, Cover: cover}
	for range h.Y.Values {
		h.Tiles = append(h.Tiles, make([]figure.Tile, len(h.X.Values)))
	}
	for _, g := range p.groups {
		e := g.estimates[k]
		tile := figure.Tile{Value: e.Mid, Text: g.number(m, e.Mid)}
		if e.Infinite > 0 && e.Infinite < e.Size {
			tile.Note = fmt.Sprintf("× %d of %d", e.Infinite, e.Size)
		}
		h.Tiles[g.place[y]][g.place[x]] = tile
	}
	return h
}
