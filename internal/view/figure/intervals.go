package figure

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// An Estimate is a value within an interval. Any of the three may be +Inf, and a NaN Mid
// means that there is none.
type Estimate struct {
	Low, Mid, High float64
	Beyond         bool // some of the sample was infinite
	Open           bool // Mid is only a bound, and has a ring around it
}

// Intervals is a plot of estimates with error bars, one Column wide. What is infinite goes
// in a strip above it: the series' marker for an estimate, a cross for part of a sample.
type Intervals struct {
	Title string
	X     Categories
	// If the categories are numbers, At has them. They then lie on the axis Scale, and a line joins them.
	At       []float64
	Scale, Y Axis
	Series   []IntervalSeries
	Target   float64 // a level drawn as a line, labelled ε beside the plot; 0 for none
	Beyond   string  // the label of the strip for infinite values
}

// An IntervalSeries has one Estimate for each category.
type IntervalSeries struct {
	Label     string
	Style     Style
	Estimates []Estimate
}

const (
	infinityStripHeight vg.Length = 19
	numericAxisHeight   vg.Length = 28
)

func (v Intervals) size(t typesetter) (width, height vg.Length) { return singlePanel(v).size(t) }
func (v Intervals) draw(c draw.Canvas, t typesetter)            { singlePanel(v).draw(c, t) }
func (v Intervals) gutter(typesetter) vg.Length                 { return axisGutter }

func (v Intervals) key(t typesetter, width vg.Length) key {
	series := make([]Series, len(v.Series))
	for i, s := range v.Series {
		series[i] = Series{Label: s.Label, Style: s.Style}
	}
	return newLegend(t, series, width)
}

// stripHeight returns the height of the strip for infinite values. If one panel needs it, all have it.
func (Intervals) stripHeight(s slot) vg.Length {
	for _, panel := range s.panels {
		for _, series := range panel.(Intervals).Series {
			if slices.ContainsFunc(series.Estimates, func(e Estimate) bool { return e.Beyond }) {
				return infinityStripHeight
			}
		}
	}
	return 0
}

func (Intervals) areaHeight(s slot) vg.Length {
	if s.alone() {
		return 0.56 * Column
	}
	return 0.46 * Column
}

func (v Intervals) height(t typesetter, s slot) vg.Length {
	labelsHeight := numericAxisHeight
	if v.At == nil {
		_, _, labelsHeight = v.X.layoutBelow(t, s.width-5)
	}
	return newTitle(t, v.Title, s).height() + v.stripHeight(s) + v.areaHeight(s) + labelsHeight
}

func (v Intervals) plot(c draw.Canvas, t typesetter, s slot) {
	c = newTitle(t, v.Title, s).draw(c, t, s, c.Size().Y-v.height(t, s))
	// A Lines with the same values finds the y range, and whether to draw the floor's line.
	same := Lines{Y: v.Y, Series: make([]Series, 1)}
	for _, panel := range s.panels {
		for _, series := range panel.(Intervals).Series {
			for _, e := range series.Estimates {
				same.Series[0].Points = append(same.Series[0].Points, Point{Y: e.Low}, Point{Y: e.Mid}, Point{Y: e.High})
			}
		}
	}
	_, y := same.extents()

	p := plot.New()
	p.BackgroundColor = nil
	above := draw.Crop(c, 0, -5, 0, -v.stripHeight(s))
	if v.At == nil {
		p.HideX()
		p.X.Min, p.X.Max, p.X.Padding = -0.5, float64(len(v.X.Values))-0.5, 0
		above.Min.Y = above.Max.Y - v.areaHeight(s)
	} else {
		v.setUpScale(&p.X, t, s)
	}
	above = v.Y.setUpY(p, above, t, y, 8, s)
	p.Add(gridLines{})
	p.Draw(above)
	area := plotArea{p.DataCanvas(above), p}
	area.SetLineStyle(draw.LineStyle{Color: color.Black, Width: frameWidth}) // an inner panel's axis is white
	area.Stroke(area.Rectangle.Path())
	for i := 1; i < len(v.X.Values) && len(v.X.Values) <= 30 && v.At == nil; i++ {
		x := area.toCanvas(Point{X: float64(i) - 0.5}).X
		area.StrokeLine2(draw.LineStyle{Color: gridGrey, Width: 0.4}, x, area.Min.Y, x, area.Max.Y)
	}
	if v.stripHeight(s) > 0 {
		area.SetColor(rgb(0xF0F0F0))
		area.Fill(vg.Rectangle{Min: vg.Point{X: area.Min.X, Y: area.Max.Y + 1}, Max: vg.Point{X: area.Max.X, Y: area.Max.Y + infinityStripHeight}}.Path())
		style := t.style(noteSize, text.XLeft, text.YTop)
		style.Color = noteGrey
		area.FillText(style, vg.Point{X: area.Min.X + 2, Y: area.Max.Y + infinityStripHeight}, t.sanitize(v.Beyond))
	}
	for _, rule := range same.rules() {
		area.drawRule(v.Y.coordinate(rule.Y))
		area.labelRule(t, v.Y.coordinate(rule.Y), t.sanitize(rule.Label))
	}
	if y := area.toCanvas(Point{Y: v.Y.coordinate(v.Target)}).Y; v.Target > v.Y.Floor && area.ContainsY(y) {
		area.drawRule(v.Y.coordinate(v.Target))
		area.FillText(t.style(tickSize, text.XLeft, text.YCenter), vg.Point{X: area.Max.X + 1.5, Y: y}, "ε")
	}
	for i, s := range slices.Backward(v.Series) {
		spacing := min(0.8*area.Size().X/vg.Length(len(v.Series)*len(v.X.Values)), 6)
		if v.At != nil {
			spacing = min(spacing, 3.5)
		}
		v.drawSeries(area, s, (vg.Length(i)-vg.Length(len(v.Series)-1)/2)*spacing)
	}
	if v.At == nil {
		v.X.drawBelow(area.Canvas, t, s.width-5)
	}
}

// setUpScale leaves room beside the outer values, for their markers and bars.
func (v Intervals) setUpScale(axis *plot.Axis, t typesetter, s slot) {
	x := emptyExtent()
	for i := range v.At {
		x.include(v.xOf(i))
	}
	v.Scale.setUp(axis, t, x, min(7, max(4, int(s.width/28))))
	room := 0.03 * (axis.Max - axis.Min)
	axis.Min, axis.Max = axis.Min-room, axis.Max+room
	axis.Label.Text = elideEnd(axis.Label.TextStyle, axis.Label.Text, s.width)
}

// xOf returns the coordinate of category i.
func (v Intervals) xOf(i int) float64 {
	if v.At == nil {
		return float64(i)
	}
	return v.Scale.coordinate(v.At[i])
}

// drawSeries shifts the series sideways, so that it hides no other. On a numeric axis a shift
// would be read as another value, so only what is in the strip gets it.
func (v Intervals) drawSeries(area plotArea, s IntervalSeries, shift vg.Length) {
	at := func(i int, value float64) vg.Point {
		p := area.toCanvas(Point{v.xOf(i), v.Y.coordinate(value)})
		if v.At == nil {
			p.X += shift
		}
		p.Y = min(max(p.Y, area.Min.Y), area.Max.Y)
		if math.IsInf(value, 1) {
			p.Y = area.Max.Y + 6
		}
		return p
	}
	inStrip := func(i int) vg.Point {
		return vg.Point{X: area.toCanvas(Point{X: v.xOf(i)}).X + shift, Y: area.Max.Y + 6}
	}
	order := make([]int, len(v.At))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, k int) int { return cmp.Compare(v.At[i], v.At[k]) })
	for n := 1; n < len(order); n++ {
		i, k := order[n-1], order[n]
		if finite(s.Estimates[i].Mid) && finite(s.Estimates[k].Mid) {
			area.StrokeLines(s.Style.line(), []vg.Point{at(i, s.Estimates[i].Mid), at(k, s.Estimates[k].Mid)})
		}
	}
	bar := draw.LineStyle{Color: s.Style.colour(), Width: 0.6}
	for i, e := range s.Estimates {
		if math.IsNaN(e.Mid) {
			continue
		}
		if low, high := at(i, e.Low), at(i, e.High); high.Y > low.Y {
			area.StrokeLines(bar, []vg.Point{low, high})
			area.StrokeLine2(bar, low.X-1.8, low.Y, low.X+1.8, low.Y)
			if finite(e.High) {
				area.StrokeLine2(bar, high.X-1.8, high.Y, high.X+1.8, high.Y)
			}
		}
		if !finite(e.Mid) {
			s.Style.drawMarker(area.Canvas, inStrip(i))
			continue
		}
		s.Style.drawMarker(area.Canvas, at(i, e.Mid))
		if e.Beyond {
			area.drawCross(s.Style, inStrip(i), 2)
		}
		if e.Open {
			area.drawRing(s.Style, at(i, e.Mid))
		}
	}
}
