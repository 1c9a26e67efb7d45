package figure

import (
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
}

// Intervals is a plot of estimates with error bars, one Column wide. What is infinite goes
// in a strip above it: the series' marker for an estimate, a cross for part of a sample.
type Intervals struct {
	Title  string
	X      Categories
	Y      Axis
	Joined bool // whether the categories are in an order that a line may follow
	Series []IntervalSeries
	Target float64 // a level drawn as a line, labelled ε beside the plot; 0 for none
	Beyond string  // the label of the strip for infinite values
}

// An IntervalSeries has one Estimate for each category.
type IntervalSeries struct {
	Label     string
	Style     Style
	Estimates []Estimate
}

const infinityStripHeight vg.Length = 19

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
	_, _, labelsHeight := v.X.layoutBelow(t, s.width-5)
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
	p.HideX()
	p.X.Min, p.X.Max, p.X.Padding = -0.5, float64(len(v.X.Values))-0.5, 0
	above := draw.Crop(c, 0, -5, c.Size().Y-v.stripHeight(s)-v.areaHeight(s), -v.stripHeight(s))
	above = v.Y.setUpY(p, above, t, y, 8, s)
	p.Add(gridLines{})
	p.Draw(above)
	area := plotArea{p.DataCanvas(above), p}
	area.SetLineStyle(draw.LineStyle{Color: color.Black, Width: frameWidth}) // an inner panel's axis is white
	area.Stroke(area.Rectangle.Path())
	for i := 1; i < len(v.X.Values) && len(v.X.Values) <= 30; i++ {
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
		spacing := min(0.8/float64(len(v.Series)), 6*float64(len(v.X.Values))/area.Size().X.Points())
		v.drawSeries(area, s, (float64(i)-float64(len(v.Series)-1)/2)*spacing)
	}
	v.X.drawBelow(area.Canvas, t, s.width-5)
}

func (v Intervals) drawSeries(area plotArea, s IntervalSeries, shift float64) {
	at := func(i int, value float64) vg.Point {
		p := area.toCanvas(Point{float64(i) + shift, v.Y.coordinate(value)})
		if math.IsInf(value, 1) {
			p.Y = area.Max.Y + 6
		} else {
			p.Y = min(max(p.Y, area.Min.Y), area.Max.Y)
		}
		return p
	}
	bar := draw.LineStyle{Color: s.Style.colour(), Width: 0.6}
	for i, e := range s.Estimates {
		if v.Joined && i > 0 && finite(e.Mid) && finite(s.Estimates[i-1].Mid) {
			area.StrokeLines(s.Style.line(), []vg.Point{at(i-1, s.Estimates[i-1].Mid), at(i, e.Mid)})
		}
	}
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
		p := at(i, math.Inf(1))
		if e.Beyond && finite(e.Mid) {
			cross := draw.LineStyle{Color: s.Style.colour(), Width: 0.9}
			area.StrokeLine2(cross, p.X-2, p.Y-2, p.X+2, p.Y+2)
			area.StrokeLine2(cross, p.X-2, p.Y+2, p.X+2, p.Y-2)
		}
		s.Style.drawMarker(area.Canvas, at(i, e.Mid))
	}
}
