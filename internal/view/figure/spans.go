package figure

import (
	"math"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Span is a named stretch of the x axis, or a moment if its ends are equal.
type Span struct {
	From, To float64
	Label    string
}

var spanGrey = rgb(0xEDEDED)

// place returns where the span's ends are on the canvas, which may be outside the plot.
func (area plotArea) place(s Span, x Axis) (from, to vg.Length) {
	at := func(v float64) vg.Length {
		coordinate := x.coordinate(v)
		if math.IsNaN(coordinate) { // 0 on a logarithmic axis
			coordinate = math.Inf(-1)
		}
		return area.toCanvas(Point{X: coordinate}).X
	}
	return at(s.From), at(s.To)
}

func (area plotArea) shadeSpans(spans []Span, x Axis) {
	for _, s := range spans {
		from, to := area.place(s, x)
		from, to = max(from, area.Min.X), min(to, area.Max.X)
		if from < to {
			area.SetColor(spanGrey)
			area.Fill(vg.Rectangle{Min: vg.Point{X: from, Y: area.Min.Y}, Max: vg.Point{X: to, Y: area.Max.Y}}.Path())
		}
	}
}

// outlineSpans draws a line at each end. A label stands at the top, unless it would run into another.
func (area plotArea) outlineSpans(spans []Span, x Axis, t typesetter) {
	style := t.style(noteSize, text.XLeft, text.YTop)
	style.Color = noteGrey
	var taken [][2]vg.Length
	for _, s := range spans {
		from, to := area.place(s, x)
		for _, end := range []vg.Length{from, to} {
			if area.ContainsX(end) {
				area.StrokeLine2(draw.LineStyle{Color: noteGrey, Width: 0.3}, end, area.Min.Y, end, area.Max.Y)
			}
		}
		label := t.sanitize(s.Label)
		left := max(from, area.Min.X) + 1.5
		right := left + style.Width(label)
		fits := to >= area.Min.X && right < area.Max.X
		for _, other := range taken {
			fits = fits && (right < other[0] || left > other[1])
		}
		if fits {
			taken = append(taken, [2]vg.Length{left, right})
			area.FillText(style, vg.Point{X: left, Y: area.Max.Y - 1}, label)
		}
	}
}

// drawMarks draws a short upright stroke through each point.
func (area plotArea) drawMarks(style Style, points []Point) {
	for _, p := range points {
		at := area.toCanvas(p)
		if area.Contains(at) {
			area.StrokeLine2(draw.LineStyle{Color: style.colour(), Width: 0.8}, at.X, max(at.Y-5, area.Min.Y), at.X, min(at.Y+5, area.Max.Y))
		}
	}
}
