package figure

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// gridLines is a plot.Plotter that draws a light line at each labelled tick, and the box.
type gridLines struct{}

func (gridLines) Plot(c draw.Canvas, p *plot.Plot) {
	area, light := plotArea{c, p}, draw.LineStyle{Color: gridGrey, Width: 0.4}
	for _, tick := range p.X.Tick.Marker.Ticks(p.X.Min, p.X.Max) {
		x := area.toCanvas(Point{X: tick.Value}).X
		if !tick.IsMinor() {
			c.StrokeLine2(light, x, c.Min.Y, x, c.Max.Y)
		}
	}
	for _, tick := range p.Y.Tick.Marker.Ticks(p.Y.Min, p.Y.Max) {
		y := area.toCanvas(Point{Y: tick.Value}).Y
		if !tick.IsMinor() {
			c.StrokeLine2(light, c.Min.X, y, c.Max.X, y)
		}
	}
	c.SetLineStyle(p.X.LineStyle)
	c.Stroke(c.Rectangle.Path())
}

// A plotArea is the area inside a plot's axes.
type plotArea struct {
	draw.Canvas
	plot *plot.Plot
}

// toCanvas converts axis coordinates to a point on the canvas. A point far outside the plot is brought
// nearer, so that a line towards it can be clipped.
func (area plotArea) toCanvas(p Point) vg.Point {
	clamp := func(v float64) float64 { return min(max(v, -1e3), 1e3) }
	return vg.Point{X: area.X(clamp(area.plot.X.Norm(p.X))), Y: area.Y(clamp(area.plot.Y.Norm(p.Y)))}
}

func (area plotArea) drawRule(level float64) {
	if y := area.toCanvas(Point{Y: level}).Y; area.ContainsY(y) {
		area.StrokeLine2(draw.LineStyle{Color: noteGrey, Width: 0.4, Dashes: []vg.Length{2, 2}}, area.Min.X, y, area.Max.X, y)
	}
}

// labelRule labels a rule at the left, where falling curves are still far above it.
func (area plotArea) labelRule(t typesetter, level float64, label string) {
	style := t.style(noteSize, text.XLeft, text.YTop)
	style.Color = noteGrey
	y := area.toCanvas(Point{Y: level}).Y
	if y-area.Min.Y < style.Height(label) {
		style.YAlign = text.YBottom
	}
	if area.ContainsY(y) {
		area.FillText(style, vg.Point{X: area.Min.X + 5, Y: y}, label)
	}
}

// drawCurve draws the line, a few markers on it, and one at its end. phase, from 0 to 1, shifts the markers
// so that those of coinciding curves stay apart. An arrowhead shows where a curve leaves the plot.
func (area plotArea) drawCurve(style Style, points []Point, phase float64) {
	if len(points) == 0 {
		return
	}
	line := area.polyline(points)
	visible := area.ClipLinesXY(line)
	area.StrokeLines(style.line(), visible...)

	last, spacing := line[len(line)-1], area.Size().X/5
	next := max(line[0].X, area.Min.X) + spacing*vg.Length(phase)
	for i, p := range line {
		if i == len(line)-1 || (p.X >= next && p.X < last.X-spacing/4) {
			if area.Contains(p) {
				style.drawMarker(area.Canvas, p)
			}
			next += spacing * vg.Length(1+math.Floor(float64((p.X-next)/spacing)))
		}
	}
	if n := len(visible); n > 0 && last.X > area.Max.X {
		if exit := visible[n-1][len(visible[n-1])-1]; exit.X > area.Max.X-0.01 {
			area.StrokeLines(draw.LineStyle{Color: style.colour(), Width: 1},
				[]vg.Point{exit.Add(vg.Point{X: -4, Y: -2.5}), exit, exit.Add(vg.Point{X: -4, Y: 2.5})})
			return
		}
	}
	if last.Y > area.Max.Y {
		exit := vg.Point{X: min(max(line[0].X, area.Min.X), area.Max.X), Y: area.Max.Y}
		if len(visible) > 0 {
			piece := visible[len(visible)-1]
			exit.X = piece[len(piece)-1].X
		}
		area.StrokeLines(draw.LineStyle{Color: style.colour(), Width: 1},
			[]vg.Point{exit.Add(vg.Point{X: -2.5, Y: -4}), exit, exit.Add(vg.Point{X: 2.5, Y: -4})})
	}
}

func (area plotArea) drawEnd(style Style, at vg.Point, open bool) {
	area.StrokeLine2(draw.LineStyle{Color: style.colour(), Width: 0.3}, at.X, at.Y, at.X, area.Min.Y)
	if open {
		area.drawRing(style, at)
	} else {
		area.drawCross(style, at, 3.8)
	}
}

func (area plotArea) drawRing(style Style, at vg.Point) {
	area.SetLineStyle(draw.LineStyle{Color: style.colour(), Width: 0.7})
	area.Stroke(markers[0].path(at, 4.2))
}

func (area plotArea) drawCross(style Style, at vg.Point, arm vg.Length) {
	line := draw.LineStyle{Color: style.colour(), Width: 0.9}
	area.StrokeLine2(line, at.X-arm, at.Y-arm, at.X+arm, at.Y+arm)
	area.StrokeLine2(line, at.X-arm, at.Y+arm, at.X+arm, at.Y-arm)
}

func (area plotArea) polyline(points []Point) []vg.Point {
	line := make([]vg.Point, len(points))
	for i, p := range points {
		line[i] = area.toCanvas(p)
	}
	return line
}
