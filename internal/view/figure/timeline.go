package figure

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Timeline is lanes of bars along one axis, a Page wide.
type Timeline struct {
	Title string
	X     Axis // from 0, with To set
	Kinds []BarKind
	Lanes []Lane // from the top
	Spans []Span
}

// A BarKind is in the legend if some bar has it.
type BarKind struct {
	Label    string
	Colour   int     // as in a Style
	Strength float64 // 1 for the colour itself, and less for a tint
}

// A Lane is one row of a Timeline.
type Lane struct {
	Label string
	Bars  []Bar
}

// A Bar shows its Text if that fits.
type Bar struct {
	From, To float64
	Kind     int
	Text     string
}

const (
	laneHeight  vg.Length = 9
	axisHeight  vg.Length = 25
	barTextSize vg.Length = 6
)

func (k BarKind) fill() color.Color { return Style{Colour: k.Colour}.tint(k.Strength) }

func (l Timeline) size(typesetter) (width, height vg.Length) {
	return Page, vg.Length(len(l.Lanes))*laneHeight + captionHeight + axisHeight + legendLine + 3*margin
}

func (l Timeline) draw(c draw.Canvas, t typesetter) {
	c = fillBackground(c)
	label := t.style(noteSize, text.XRight, text.YCenter)
	var labels []string
	var gutter vg.Length
	for _, lane := range l.Lanes {
		labels = append(labels, elideMiddle(label, t.sanitize(lane.Label), Page/5))
		gutter = max(gutter, label.Width(labels[len(labels)-1]))
	}
	p := plot.New()
	p.BackgroundColor = nil
	l.X.setUp(&p.X, t, emptyExtent(), 12)
	p.X.Min, p.X.Max = 0, l.X.To
	p.X.Tick.Marker = plot.ConstantTicks(ticksWithin(extent{0, l.X.To}, p.X.Tick.Marker.Ticks(0, l.X.To)))
	p.HideY()
	p.Y.Padding = 0
	body := draw.Crop(c, gutter+margin, -margin, legendLine+margin, -captionHeight)
	p.Draw(body)
	area := p.DataCanvas(body)
	title := t.style(tickSize, text.XCenter, text.YTop)
	c.FillText(title, vg.Point{X: area.Center().X, Y: c.Max.Y}, elideMiddle(title, t.sanitize(l.Title), area.Size().X))

	inside := t.style(barTextSize, text.XCenter, text.YCenter)
	// All the bars of a kind are one shape, which keeps the file small. Their texts go on top.
	shapes := make([]vg.Path, len(l.Kinds))
	var texts []string
	var places []vg.Point
	for i, lane := range l.Lanes {
		top := area.Max.Y - vg.Length(i)*laneHeight
		middle := top - laneHeight/2 + 0.5
		c.FillText(label, vg.Point{X: area.Min.X - margin, Y: middle}, labels[i])
		for _, bar := range lane.Bars {
			from, to := area.X(p.X.Norm(bar.From)), area.X(p.X.Norm(bar.To))
			// A thin gap separates each bar from the next.
			shape := vg.Rectangle{Min: vg.Point{X: from, Y: top - laneHeight + 1}, Max: vg.Point{X: to - min(0.4, (to-from)/4), Y: top}}
			shapes[bar.Kind] = append(shapes[bar.Kind], shape.Path()...)
			if words := t.sanitize(bar.Text); words != "" && inside.Width(words)+0.8 < to-from {
				texts, places = append(texts, words), append(places, vg.Point{X: (from + to - 0.4) / 2, Y: middle})
			}
		}
	}
	for kind, shape := range shapes {
		if len(shape) > 0 {
			c.SetColor(l.Kinds[kind].fill())
			c.Fill(shape)
		}
	}
	for i, words := range texts {
		c.FillText(inside, places[i], words)
	}
	plotArea{area, p}.outlineSpans(l.Spans, l.X, t)
	l.drawKinds(c, t, area.Min.X)
}

func (l Timeline) drawKinds(c draw.Canvas, t typesetter, x vg.Length) {
	style := t.style(tickSize, text.XLeft, text.YBottom)
	for k, kind := range l.Kinds {
		if slices.ContainsFunc(l.Lanes, func(lane Lane) bool { return slices.ContainsFunc(lane.Bars, func(b Bar) bool { return b.Kind == k }) }) {
			c.SetColor(kind.fill())
			c.Fill(vg.Rectangle{Min: vg.Point{X: x, Y: c.Min.Y + 1}, Max: vg.Point{X: x + 14, Y: c.Min.Y + laneHeight}}.Path())
			c.FillText(style, vg.Point{X: x + 17, Y: c.Min.Y}, t.sanitize(kind.Label))
			x += 17 + style.Width(kind.Label) + 2*legendGutter
		}
	}
}
