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
		if r.Format == 1 || s.err != nil {
			continue
		}
		traces, ok := s.traces[r]
		if !ok {
			if s.held > mostRowsHeld {
				s.traces, s.held = map[*result][][]record.Row{}, 0
			}
			if traces, s.err = s.Traces(r); s.err != nil {
				return nil
			}
			s.traces[r], s.held = traces, s.held+len(traces)*len(traces[0])
		}
		p, rows := path{status: g.sample[i].Status, log: y != judge.Accuracy}, traces[g.position]
		if g.sample[i].Verdict == record.VerdictDiverged { // which it may be although its average met ε
			p.status = record.Diverged
		}
		for _, row := range rows {
			if v := y.Of(&row); !math.IsNaN(v) {
				p.points = append(p.points, figure.Point{X: x.Of(row), Y: v})
			}
		}
		if len(p.points) == len(rows) {
			paths = append(paths, p)
		}
	}
	return paths
}

// mostRowsHeld bounds the traces that are kept for the next curve, to about 100 MB.
const mostRowsHeld = 600_000

// curveSteps is about one for each point of a plot's width.
const curveSteps = 160

// medianCurve gives the paths' median and its interval at each x. It ends where the first of them
// ran out of budget, as nothing is known of that one later, or where over half have ended.
func medianCurve(paths []path, axis figure.Axis) (s figure.Series) {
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
	for k := 0.0; k <= curveSteps; k++ {
		xs = append(xs, last*(k/curveSteps))
		if first < last {
			if x := first * math.Pow(last/first, k/curveSteps); x < last && (axis.Log || x < last/8 && int(k)%2 == 0) {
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

// curves draws y against x twice: with the cells on one plot, and with the methods on one.
func (s *study) curves(y judge.Quantity, x *report.Cost) (drawings []*drawing) {
	varied, methods := s.varied(), s.drawing
	name, title := report.FileOf(y)+"-"+x.Name, y.Title()+" against "+x.Words
	series := map[*group]figure.Series{}
	draw := func(name, title string, byMethod bool, inPlot, fixed []int) {
		d := &drawing{Name: name, Title: title}
		panels := d.bound(s.panels(fixed, byMethod && len(methods) > 1))
		var plots []figure.Panel
		for _, p := range panels {
			l := s.choice.Lines(s.terms, y, x, s.floor(y))
			l.Title, l.Empty = p.title, "No curves"
			if len(s.eps) == 1 && y == s.judged {
				l.Rules = []figure.Rule{{Y: s.eps[0], Label: "ε = " + report.Short(s.eps[0])}}
			}
			if byMethod && len(methods) == 1 && p.title == "" {
				l.Title = s.labels[methods[0]]
			}
			groups := p.groups
			if byMethod && len(groups) > mostValues {
				groups, d.Thinned = nil, true
				for k := range mostValues {
					groups = append(groups, p.groups[k*(len(p.groups)-1)/(mostValues-1)])
				}
			}
			for i, g := range groups {
				if _, ok := series[g]; !ok {
					series[g] = medianCurve(s.paths(g, y, x), l.X)
				}
				curve := series[g]
				curve.Label, curve.Style = g.label, s.styles[g.method]
				if byMethod {
					curve.Label, curve.Style = s.describe(g, "", inPlot), figure.Nth(i)
				}
				if !byMethod && len(panels) > 1 { // they share one legend
					curve.Label = s.labels[g.method]
				}
				l.Series = append(l.Series, curve)
			}
			plots, d.Cut = append(plots, l), d.Cut || l.Cut()
		}
		drawings = append(drawings, d.of(plots, s.lastFactor(fixed)))
	}
	together, count := 0, 1
	for together < len(varied) && (together == 0 || count*len(s.drawnValues(varied[together])) <= mostCurves) {
		together, count = together+1, count*len(s.drawnValues(varied[together]))
	}
	if len(varied) > 0 {
		draw(name, title, true, varied[:together], varied[together:])
		name, title = name+"-by-cell", "The same, with the methods on one plot"
	}
	if len(methods) > 1 || len(varied) == 0 {
		draw(name, title, false, nil, varied)
	}
	return drawings
}
