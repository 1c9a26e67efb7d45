package sweepreport

import (
	"cmp"
	"math"
	"slices"

	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/view/figure"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

// A path is one run's quantity against a cost, and how the run ended.
type path struct {
	points []figure.Point
	status record.Status
	log    bool
}

func (p path) end() float64 { return p.points[len(p.points)-1].X }

// at interpolates, in the logarithm if the quantity is plotted so. After its end a run that
// stopped at ε stays where it was, and one that diverged is infinite.
func (p path) at(x float64) float64 {
	i, found := slices.BinarySearchFunc(p.points, x, func(p figure.Point, x float64) int { return cmp.Compare(p.X, x) })
	switch {
	case found || i == 0:
		return p.points[i].Y
	case i == len(p.points) && p.status == record.Diverged && p.log:
		return math.Inf(1)
	case i == len(p.points):
		return p.points[i-1].Y
	}
	a, b := p.points[i-1], p.points[i]
	share := (x - a.X) / (b.X - a.X)
	if p.log && a.Y > 0 && b.Y > 0 || max(a.Y, b.Y) == math.Inf(1) {
		return math.Pow(math.Abs(a.Y), 1-share) * math.Pow(math.Abs(b.Y), share)
	}
	return a.Y + share*(b.Y-a.Y)
}

// paths returns the group's runs that have a curve of y, which those of format 1 do not.
func (s *study) paths(g *group, y judge.Quantity, x *report.Cost) (paths []path) {
	for i, r := range g.runs {
		traces := s.tracesOf(r)
		if traces == nil {
			continue
		}
		p := path{points: pointsOf(traces[g.position], y, x), status: g.sample[i].Status, log: y != judge.Accuracy}
		if g.sample[i].Verdict == record.VerdictDiverged { // which it may be although its average met ε
			p.status = record.Diverged
		}
		if p.points != nil {
			paths = append(paths, p)
		}
	}
	return paths
}

// pointsOf returns y against x, or nil unless each row has both.
func pointsOf(rows []record.Row, y judge.Quantity, x *report.Cost) []figure.Point {
	points := make([]figure.Point, len(rows))
	for i := range rows {
		points[i] = figure.Point{X: x.Of(rows[i]), Y: y.Of(&rows[i])}
		if math.IsNaN(points[i].X) || math.IsNaN(points[i].Y) {
			return nil
		}
	}
	return points
}

// A traceCache keeps the traces that were read last, for the next curve.
type traceCache struct {
	byRun map[*result][][]record.Row
	rows  int // about how many those have
}

// mostRowsHeld bounds a traceCache to about 100 MB.
const mostRowsHeld = 600_000

// tracesOf returns the rows of each method in a run, or nil if it kept none. An error goes to s.err.
func (s *study) tracesOf(r *result) [][]record.Row {
	if r.Format == 1 || r.Error != "" || s.err != nil {
		return nil
	}
	if traces, ok := s.traces.byRun[r]; ok {
		return traces
	}
	traces, err := s.Traces(r)
	if err != nil {
		s.err = err
		return nil
	}
	if s.traces.byRun == nil || s.traces.rows > mostRowsHeld {
		*s.traces = traceCache{byRun: map[*result][][]record.Row{}}
	}
	s.traces.byRun[r] = traces
	s.traces.rows += len(traces) * len(traces[0])
	return traces
}

// curveSteps is about one for each point of a plot's width.
const curveSteps = 160

// medianCurve gives the paths' median and its interval at each x. It ends where the first of them
// ran out of budget, as nothing is known of that one later, or where over half have ended.
func medianCurve(paths []path, axis figure.Axis, steps float64) (s figure.Series) {
	if len(paths) == 0 {
		return s
	}
	var ends []float64
	first, last, diverged := math.Inf(1), math.Inf(1), 0
	for _, p := range paths {
		ends = append(ends, p.end())
		if p.status == record.Budget {
			last = min(last, p.end())
		} else if p.status == record.Diverged {
			diverged++
		}
		if i := slices.IndexFunc(p.points, func(p figure.Point) bool { return p.X > 0 }); i >= 0 {
			first = min(first, p.points[i].X)
		}
	}
	slices.Sort(ends)
	last, s.Runaway = min(last, ends[len(ends)/2]), 2*diverged >= len(paths) && paths[0].log
	if len(paths) == 1 {
		s.Points = paths[0].points
		return s
	}
	// Even steps, and steps in proportion for a log axis or one that shows only the start.
	var xs []float64
	for k := 0.0; k <= steps; k++ {
		xs = append(xs, last*(k/steps))
		if first < last {
			if x := first * math.Pow(last/first, k/steps); x < last && (axis.Log || x < last/8 && int(k)%2 == 0) {
				xs = append(xs, x)
			}
		}
	}
	slices.Sort(xs)
	values := make([]float64, len(paths))
	for _, x := range slices.Compact(xs) {
		for i, p := range paths {
			values[i] = p.at(x)
		}
		e := median(values)
		s.Points, s.Low, s.High = append(s.Points, figure.Point{X: x, Y: e.Mid}), append(s.Low, figure.Point{X: x, Y: e.Low}), append(s.High, figure.Point{X: x, Y: e.High})
	}
	return s
}

// mostCurves is how many a plot takes before a further setting gives it panels.
const mostCurves = 6

// mostValues bounds the curves of a plot where one setting has more values than that.
const mostValues = 15

// A layout is one way to share out the groups' curves among panels.
type layout struct {
	byMethod      bool  // a panel has one method's cells, and not one cell's methods
	inPlot, fixed []int // the axes that vary within a panel, and those that do not
	panels        []*panel
	omitted       int // panels
	thinned       bool
}

// layouts returns that with the cells on one plot, and that with the methods on one, where each has a use.
func (s *study) layouts() (layouts []*layout) {
	varied := s.varied()
	together, count := 0, 1
	for together < len(varied) && (together == 0 || count*len(s.drawnValues(varied[together])) <= mostCurves) {
		together, count = together+1, count*len(s.drawnValues(varied[together]))
	}
	if len(varied) > 0 {
		layouts = append(layouts, &layout{byMethod: true, inPlot: varied[:together], fixed: varied[together:]})
	}
	if len(s.drawing) > 1 || len(varied) == 0 {
		layouts = append(layouts, &layout{fixed: varied})
	}
	for _, l := range layouts {
		l.panels, l.omitted = firstPanels(s.panels(l.fixed, l.byMethod && len(s.drawing) > 1))
		for _, p := range l.panels {
			if l.byMethod && len(s.drawing) == 1 && p.title == "" {
				p.title = s.labels[s.drawing[0]]
			}
			if l.byMethod && len(p.groups) > mostValues {
				p.groups, l.thinned = evenly(p.groups, mostValues), true
			}
		}
	}
	return layouts
}

// evenly returns at most so many of the items, at even spaces, with the first and the last.
func evenly[T any](items []T, most int) []T {
	if len(items) <= most {
		return items
	}
	kept := make([]T, most)
	for k := range kept {
		kept[k] = items[k*(len(items)-1)/(most-1)]
	}
	return kept
}

// emptyPlot has the axes of y against x, and ε.
func (s *study) emptyPlot(y judge.Quantity, x *report.Cost) figure.Lines {
	l := s.choice.Lines(s.terms, y, x, s.floor(y))
	l.Empty = "No curves"
	if len(s.eps) == 1 && y == s.judged {
		l.Rules = []figure.Rule{{Y: s.eps[0], Label: "ε = " + report.Short(s.eps[0])}}
	}
	return l
}

// cellStyle is that of the i-th curve in a plot of the cells along some axes. Unless there are very many,
// a cell keeps its style when --cell leaves others out.
func (s *study) cellStyle(g *group, axes []int, i int) figure.Style {
	place, cells := 0, 1
	for _, axis := range axes {
		values := len(s.axes[axis].Values)
		place = place*values + g.place[axis]
		cells *= values
	}
	if cells > mostValues {
		return figure.Nth(i)
	}
	return figure.Nth(place)
}

// curvePlot draws one panel of a layout.
func (s *study) curvePlot(in *layout, p *panel, y judge.Quantity, x *report.Cost, steps float64) figure.Lines {
	l := s.emptyPlot(y, x)
	l.Title = p.title
	for i, g := range p.groups {
		curve := medianCurve(s.paths(g, y, x), l.X, steps)
		curve.Label, curve.Style = g.label, s.styles[g.method]
		if in.byMethod {
			curve.Label, curve.Style = s.describe(g, "", in.inPlot), s.cellStyle(g, in.inPlot, i)
		} else if len(in.panels) > 1 { // they share one legend
			curve.Label = s.labels[g.method]
		}
		l.Series = append(l.Series, curve)
	}
	return l
}

// curves draws y against x in each layout.
func (s *study) curves(y judge.Quantity, x *report.Cost) (drawings []*drawing) {
	name, title := report.FileOf(y)+"-"+x.Name, y.Title()+" against "+x.Words
	for _, l := range s.layouts() {
		d := &drawing{Name: name + s.choice.Suffix(), Title: title, Omitted: l.omitted, Thinned: l.thinned}
		var plots []figure.Panel
		for _, p := range l.panels {
			plot := s.curvePlot(l, p, y, x, curveSteps)
			plots, d.Cut = append(plots, plot), d.Cut || plot.Cut()
		}
		drawings = append(drawings, d.of(plots, s.lastFactor(l.fixed)))
		name, title = name+"-by-cell", "The same, with the methods on one plot"
	}
	return drawings
}
