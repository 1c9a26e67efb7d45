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
	X, Y   Axis
	Series []Series
	Rules  []Rule
	Empty  string // what the plot says when it has no point to show
}

// A Series is one curve.
type Series struct {
	Label  string
	Style  Style
	Points []Point // in order of X
	// A Runaway series does not raise the top of the y axis, unless all are such. An arrow
	// shows where it leaves the plot.
	Runaway bool
}

// A Point is in the axes' own units.
type Point struct{ X, Y float64 }

// A Rule is a named level, such as a target. It shows if it lies within the curves' range.
type Rule struct {
	Y     float64
	Label string
}

const (
	plotHeight           = 0.7 * Column
	margin     vg.Length = 3
)

func (l Lines) size(t typesetter) (width, height vg.Length) {
	return Column, plotHeight + newLegend(t, l.Series, Column-2*margin).height() + 3*margin
}

func (l Lines) draw(c draw.Canvas, t typesetter) {
	c = onWhite(c)
	x, y := l.extents()
	p := plot.New()
	p.BackgroundColor = nil
	l.X.setUp(&p.X, t, x, 7)
	l.Y.setUp(&p.Y, t, y, 9)
	above := draw.Crop(c, 0, 0, c.Size().Y-plotHeight, 0)
	p.Add(grid{})
	p.Draw(above)

	area := frame{p.DataCanvas(above), p}
	for _, rule := range l.rules() {
		area.rule(l.Y.place(rule.Y))
	}
	for _, i := range l.noisiestFirst() {
		area.curve(l.Series[i].Style, l.place(l.Series[i]), (float64(i)+0.5)/float64(len(l.Series)))
	}
	for _, rule := range l.rules() {
		area.name(t, l.Y.place(rule.Y), t.plain(rule.Label))
	}
	if y.empty() {
		area.FillText(t.style(tickSize, text.XCenter, text.YCenter), area.Center(), t.plain(l.Empty))
	}
	newLegend(t, l.Series, c.Size().X).draw(draw.Crop(c, 0, 0, 0, -plotHeight-margin), t, area.Center().X)
}

// noisiestFirst orders the series by how far they travel up and down, so that the solid
// band of a noisy one does not hide the others.
func (l Lines) noisiestFirst() []int {
	order, travel := make([]int, len(l.Series)), make([]float64, len(l.Series))
	for i, s := range l.Series {
		order[i] = i
		points := l.place(s)
		for k := 1; k < len(points); k++ {
			travel[i] += math.Abs(points[k].Y - points[k-1].Y)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(travel[b], travel[a]) })
	return order
}

// onWhite paints the paper and returns what lies inside the margins.
func onWhite(c draw.Canvas) draw.Canvas {
	c.SetColor(rgb(0xFFFFFF))
	c.Fill(c.Rectangle.Path())
	return draw.Crop(c, margin, -margin, margin, -margin)
}

// place returns the series in coordinates. A value that overflowed is +Inf there, and one
// that cannot be shown is left out.
func (l Lines) place(s Series) []Point {
	placed := make([]Point, 0, len(s.Points))
	for _, p := range s.Points {
		x, y := l.X.place(p.X), l.Y.place(p.Y)
		if !finite(p.Y) {
			y = math.Inf(1)
		}
		if finite(x) && !math.IsNaN(y) {
			placed = append(placed, Point{x, y})
		}
	}
	return placed
}

func (l Lines) extents() (x, y extent) {
	x, y = emptyExtent(), emptyExtent()
	var runaways [][]Point
	for _, s := range l.Series {
		if s.Runaway {
			runaways = append(runaways, l.place(s))
			continue
		}
		for _, p := range l.place(s) {
			x.include(p.X)
			y.include(p.Y)
		}
	}
	ceiling := math.Inf(1)
	if !y.empty() {
		ceiling = y.high + 0.15*max(y.high-y.low, 1) // room to see them go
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
		y.low -= 0.05 * max(y.high-y.low, 1) // room for its name
	}
	return x, y
}

func (l Lines) onFloor() bool {
	return l.Y.Log && l.Y.Floor > 0 && slices.ContainsFunc(l.Series, func(s Series) bool {
		return slices.ContainsFunc(s.Points, func(p Point) bool { return finite(p.Y) && p.Y <= l.Y.Floor })
	})
}

func (l Lines) rules() []Rule {
	rules := slices.DeleteFunc(slices.Clone(l.Rules), func(r Rule) bool { return l.Y.Log && r.Y <= l.Y.Floor })
	if l.onFloor() {
		rules = append(rules, Rule{l.Y.Floor, l.Y.FloorLabel})
	}
	return rules
}

// grid is the plot.Plotter of the light lines at labelled ticks, and of the box.
type grid struct{}

func (grid) Plot(c draw.Canvas, p *plot.Plot) {
	f, light := frame{c, p}, draw.LineStyle{Color: gridGrey, Width: 0.4}
	for _, tick := range p.X.Tick.Marker.Ticks(p.X.Min, p.X.Max) {
		if x := f.at(Point{X: tick.Value}).X; !tick.IsMinor() {
			c.StrokeLine2(light, x, c.Min.Y, x, c.Max.Y)
		}
	}
	for _, tick := range p.Y.Tick.Marker.Ticks(p.Y.Min, p.Y.Max) {
		if y := f.at(Point{Y: tick.Value}).Y; !tick.IsMinor() {
			c.StrokeLine2(light, c.Min.X, y, c.Max.X, y)
		}
	}
	c.SetLineStyle(p.X.LineStyle)
	c.Stroke(c.Rectangle.Path())
}

// A frame is the area inside a plot's axes.
type frame struct {
	draw.Canvas
	plot *plot.Plot
}

// at returns a place on the paper. One far outside the frame is brought nearer, so that a
// line towards it can be clipped.
func (f frame) at(p Point) vg.Point {
	near := func(v float64) float64 { return min(max(v, -1e3), 1e3) }
	return vg.Point{X: f.X(near(f.plot.X.Norm(p.X))), Y: f.Y(near(f.plot.Y.Norm(p.Y)))}
}

func (f frame) rule(level float64) {
	if y := f.at(Point{Y: level}).Y; f.ContainsY(y) {
		f.StrokeLine2(draw.LineStyle{Color: noteGrey, Width: 0.4, Dashes: []vg.Length{2, 2}}, f.Min.X, y, f.Max.X, y)
	}
}

// name labels a rule at the left, where falling curves are still far above it.
func (f frame) name(t typesetter, level float64, label string) {
	style := t.style(noteSize, text.XLeft, text.YTop)
	style.Color = noteGrey
	y := f.at(Point{Y: level}).Y
	if y-f.Min.Y < style.Height(label) {
		style.YAlign = text.YBottom
	}
	if f.ContainsY(y) {
		f.FillText(style, vg.Point{X: f.Min.X + 5, Y: y}, label)
	}
}

// curve draws the line, a few markers on it and one at its end. The phase, from 0 to 1,
// keeps the markers of curves that coincide apart.
func (f frame) curve(style Style, points []Point, phase float64) {
	if len(points) == 0 {
		return
	}
	line := make([]vg.Point, len(points))
	for i, p := range points {
		line[i] = f.at(p)
	}
	visible := f.ClipLinesXY(line)
	f.StrokeLines(style.line(), visible...)

	last, spacing := line[len(line)-1], f.Size().X/5
	next := line[0].X + spacing*vg.Length(phase)
	for i, p := range line {
		if i == len(line)-1 || (p.X >= next && p.X < last.X-spacing/4) {
			if f.Contains(p) {
				style.mark(f.Canvas, p)
			}
			next += spacing * vg.Length(1+math.Floor(float64((p.X-next)/spacing)))
		}
	}
	if last.Y > f.Max.Y {
		exit := vg.Point{X: min(max(line[0].X, f.Min.X), f.Max.X), Y: f.Max.Y}
		if len(visible) > 0 {
			piece := visible[len(visible)-1]
			exit.X = piece[len(piece)-1].X
		}
		f.StrokeLines(draw.LineStyle{Color: style.colour(), Width: 1},
			[]vg.Point{exit.Add(vg.Point{X: -2.5, Y: -4}), exit, exit.Add(vg.Point{X: 2.5, Y: -4})})
	}
}
