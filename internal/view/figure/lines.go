package figure

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Lines is a plot of curves, one Column wide, with its legend underneath. Its values may be
// anything, infinite or NaN too.
type Lines struct {
	Title  string
	X, Y   Axis
	Series []Series
	Rules  []Rule
	Spans  []Span
	Empty  string // what the plot says when it has no point to show
}

// A Series is one curve.
type Series struct {
	Label  string
	Style  Style
	Points []Point // in order of X
	Marks  []Point // on the curve, to be picked out
	// Low and High are the edges of a band around it, if it has one.
	Low, High []Point
	// A Runaway series does not raise the top of the y axis, unless all are such. An arrow
	// shows where it leaves the plot.
	Runaway bool
	End     *End // nil for none
}

// An End marks where a curve had to stop, with a cross and a line down to the x axis.
type End struct {
	Point
	Open bool // it is only a bound, and has a ring in place of the cross
}

// A Point is in the axes' own units.
type Point struct{ X, Y float64 }

// A Rule is a named level, such as a target. It shows if it lies within the curves' range.
type Rule struct {
	Y     float64
	Label string
}

const (
	margin     vg.Length = 3
	axisGutter vg.Length = 35
)

func (l Lines) size(t typesetter) (width, height vg.Length) { return singlePanel(l).size(t) }
func (l Lines) draw(c draw.Canvas, t typesetter)            { singlePanel(l).draw(c, t) }
func (l Lines) gutter(typesetter) vg.Length                 { return axisGutter }
func (l Lines) key(t typesetter, width vg.Length) key       { return newLegend(t, l.Series, width) }

func (l Lines) height(t typesetter, s slot) vg.Length {
	if s.alone() {
		return newTitle(t, l.Title, s).height() + 0.7*Column
	}
	return newTitle(t, l.Title, s).height() + min(0.5*s.width+55, 140)
}

func (l Lines) plot(c draw.Canvas, t typesetter, s slot) {
	c = newTitle(t, l.Title, s).draw(c, t, s, c.Size().Y-l.height(t, s))
	x, own := l.extents()
	y := emptyExtent()
	for _, panel := range s.panels {
		_, e := panel.(Lines).extents()
		y.include(e.low)
		y.include(e.high)
	}
	p := plot.New()
	p.BackgroundColor = nil
	l.X.setUp(&p.X, t, x, min(7, max(4, int(s.width/28))))
	if p.X.Label.TextStyle.Width(p.X.Label.Text) > s.width {
		p.X.Label.TextStyle.Font.Size = noteSize
	}
	c = l.Y.setUpY(p, c, t, y, min(9, int(c.Size().Y/17)), s)
	p.Add(gridLines{})
	area := plotArea{p.DataCanvas(c), p}
	area.shadeSpans(l.Spans, l.X)
	l.drawBands(area)
	p.Draw(c)
	area.outlineSpans(l.Spans, l.X, t)

	for _, rule := range l.rules() {
		area.drawRule(l.Y.coordinate(rule.Y))
	}
	for _, i := range l.noisiestFirst() {
		area.drawCurve(l.Series[i].Style, l.coordinates(l.Series[i].Points), (float64(i)+0.5)/float64(len(l.Series)))
		area.drawMarks(l.Series[i].Style, l.coordinates(l.Series[i].Marks))
	}
	for _, s := range l.Series {
		if s.End != nil {
			area.drawEnd(s.Style, area.toCanvas(Point{l.X.coordinate(s.End.X), l.Y.coordinate(s.End.Y)}), s.End.Open)
		}
	}
	for _, rule := range l.rules() {
		area.labelRule(t, l.Y.coordinate(rule.Y), t.sanitize(rule.Label))
	}
	if own.empty() {
		area.FillText(t.style(tickSize, text.XCenter, text.YCenter), area.Center(), t.sanitize(l.Empty))
	}
}

// drawBands fills the widest band first and then outlines them all, so that none is hidden.
func (l Lines) drawBands(area plotArea) {
	spread := func(s Series) (sum float64) {
		for i := range s.Low {
			if d := l.Y.coordinate(s.High[i].Y) - l.Y.coordinate(s.Low[i].Y); d > 0 {
				sum += min(d, 100) / float64(len(s.Low))
			}
		}
		return sum
	}
	banded := slices.DeleteFunc(slices.Clone(l.Series), func(s Series) bool { return len(s.Low) < 2 })
	slices.SortStableFunc(banded, func(a, b Series) int { return cmp.Compare(spread(b), spread(a)) })
	for _, s := range banded {
		back := l.coordinates(s.High)
		slices.Reverse(back)
		area.FillPolygon(s.Style.tint(0.16), area.ClipPolygonXY(area.polyline(append(l.coordinates(s.Low), back...))))
	}
	for _, s := range banded {
		area.StrokeLines(draw.LineStyle{Color: s.Style.tint(0.4), Width: 0.25}, area.ClipLinesXY(area.polyline(l.coordinates(s.Low)), area.polyline(l.coordinates(s.High)))...)
	}
}

// noisiestFirst orders the series by how far they travel up and down, so that the solid
// band of a noisy one does not hide the others.
func (l Lines) noisiestFirst() []int {
	order, travel := make([]int, len(l.Series)), make([]float64, len(l.Series))
	for i, s := range l.Series {
		order[i] = i
		points := l.coordinates(s.Points)
		for k := 1; k < len(points); k++ {
			travel[i] += math.Abs(points[k].Y - points[k-1].Y)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(travel[b], travel[a]) })
	return order
}

// coordinates returns the series in coordinates. A value that overflowed is +Inf there, and one
// that cannot be shown is left out.
func (l Lines) coordinates(points []Point) []Point {
	placed := make([]Point, 0, len(points))
	for _, p := range points {
		x, y := l.X.coordinate(p.X), l.Y.coordinate(p.Y)
		if !finite(p.Y) {
			y = math.Inf(1)
		}
		if finite(x) && !math.IsNaN(y) {
			placed = append(placed, Point{x, y})
		}
	}
	return placed
}

// xLimit returns where the x axis ends, or +Inf to show every curve whole. If a curve is over four times as
// long as the median one, the axis stops early, so that the others are not squeezed.
func (l Lines) xLimit() float64 {
	var ends []float64
	for _, s := range l.Series {
		if n := len(s.Points); n > 1 && !s.Runaway && s.Points[n-1].X > 0 {
			ends = append(ends, s.Points[n-1].X)
		}
	}
	if l.X.To != 0 || l.X.From != 0 || l.X.Log || len(ends) == 0 {
		return cmp.Or(l.X.To, math.Inf(1))
	}
	slices.Sort(ends)
	median := ends[(len(ends)-1)/2]
	long := slices.IndexFunc(ends, func(end float64) bool { return end > 4*median })
	if long < 0 {
		return math.Inf(1)
	}
	return max(ends[long-1], 2*median)
}

// Cut reports whether some curve goes on beyond the x axis.
func (l Lines) Cut() bool {
	limit := l.xLimit()
	return slices.ContainsFunc(l.Series, func(s Series) bool {
		return !s.Runaway && len(s.Points) > 0 && s.Points[len(s.Points)-1].X > limit
	})
}

// shown returns the points that lie within the range of x.
func (l Lines) shown(points []Point) []Point {
	limit := l.xLimit()
	return slices.DeleteFunc(slices.Clone(points), func(p Point) bool { return p.X > limit || l.X.From != 0 && p.X < l.X.From })
}

func (l Lines) extents() (x, y extent) {
	x, y = emptyExtent(), emptyExtent()
	var runaways [][]Point
	for _, s := range l.Series {
		if s.Runaway {
			runaways = append(runaways, l.coordinates(l.shown(s.Points)))
			continue
		}
		points := slices.Concat(s.Points, s.Low)
		if !l.Y.Log { // on a log axis one run that diverged would flatten the rest
			points = append(points, s.High...)
		}
		for _, p := range l.coordinates(l.shown(points)) {
			x.include(p.X)
			y.include(p.Y)
		}
	}
	if l.Cut() {
		x.include(l.X.coordinate(l.xLimit()))
	}
	ceiling := math.Inf(1)
	if !y.empty() {
		ceiling = y.high + 0.15*max(y.high-y.low, 1) // room to see the runaway curves leave
	}
	for _, points := range runaways {
		for i, p := range points {
			y.include(min(p.Y, ceiling))
			if i == 0 || min(p.Y, points[i-1].Y) < ceiling {
				x.include(p.X)
			}
		}
	}
	if l.onFloor() {
		y.low -= 0.05 * max(y.high-y.low, 1) // room for the floor's label
	}
	return x, y
}

func (l Lines) onFloor() bool {
	return l.Y.Log && l.Y.Floor > 0 && slices.ContainsFunc(l.Series, func(s Series) bool {
		return slices.ContainsFunc(l.shown(s.Points), func(p Point) bool { return finite(p.Y) && p.Y <= l.Y.Floor })
	})
}

func (l Lines) rules() []Rule {
	rules := slices.DeleteFunc(slices.Clone(l.Rules), func(r Rule) bool { return l.Y.Log && r.Y <= l.Y.Floor })
	if l.onFloor() {
		rules = append(rules, Rule{l.Y.Floor, l.Y.FloorLabel})
	}
	return rules
}
