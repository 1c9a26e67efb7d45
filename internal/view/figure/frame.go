package figure

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// grid is the plot.Plotter of the light lines at labelled ticks, and of the box.
type grid struct{}

func (grid) Plot(c draw.Canvas, p *plot.Plot) {
	f, light := frame{c, p}, draw.LineStyle{Color: gridGrey, Width: 0.4}
	for _, tick := range p.X.Tick.Marker.Ticks(p.X.Min, p.X.Max) {
		x := f.at(Point{X: tick.Value}).X
		if !tick.IsMinor() {
			c.StrokeLine2(light, x, c.Min.Y, x, c.Max.Y)
		}
	}
	for _, tick := range p.Y.Tick.Marker.Ticks(p.Y.Min, p.Y.Max) {
		y := f.at(Point{Y: tick.Value}).Y
		if !tick.IsMinor() {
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
	line := f.along(points)
	visible := f.ClipLinesXY(line)
	f.StrokeLines(style.line(), visible...)

	last, spacing := line[len(line)-1], f.Size().X/5
	next := max(line[0].X, f.Min.X) + spacing*vg.Length(phase)
	for i, p := range line {
		if i == len(line)-1 || (p.X >= next && p.X < last.X-spacing/4) {
			if f.Contains(p) {
				style.mark(f.Canvas, p)
			}
			next += spacing * vg.Length(1+math.Floor(float64((p.X-next)/spacing)))
		}
	}
	if n := len(visible); n > 0 && last.X > f.Max.X {
		if exit := visible[n-1][len(visible[n-1])-1]; exit.X > f.Max.X-0.01 {
			f.StrokeLines(draw.LineStyle{Color: style.colour(), Width: 1},
				[]vg.Point{exit.Add(vg.Point{X: -4, Y: -2.5}), exit, exit.Add(vg.Point{X: -4, Y: 2.5})})
			return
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

func (f frame) along(points []Point) []vg.Point {
	line := make([]vg.Point, len(points))
	for i, p := range points {
		line[i] = f.at(p)
	}
	return line
}
