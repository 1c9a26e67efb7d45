package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Heat is a map of values over two sets of categories, one Column wide, with its scale of
// colours underneath.
type Heat struct {
	Title string
	X, Y  Categories
	Scale Axis
	Tiles [][]Tile  // by Y, from the top, and then by X
	Cover []float64 // the values that the colour scale must span, which are the same for all maps of a Grid
}

// A Tile is grey and crossed where its value is +Inf, and blank where it is NaN. Its text is
// written where it fits; a Note that does not fit is shown as a dot.
type Tile struct {
	Value      float64
	Text, Note string
}

// layout returns the rows' names, the width that they take, and the height of a row.
func (h Heat) layout(t typesetter) (names categoryLabels, left, row vg.Length) {
	names = h.Y.wrapNames(t, longestName/2)
	rows := vg.Length(max(len(h.Y.Values), 1))
	label := t.style(labelSize, text.XLeft, text.YTop).Width(t.sanitize(h.Y.Label))
	row = min(max(24, names.thickness()+2, min(label, Column/2)/rows), 1.2*Column/rows)
	return names, names.widest + 1.2*labelSize + 7, row
}

func (h Heat) size(t typesetter) (width, height vg.Length) { return singlePanel(h).size(t) }
func (h Heat) draw(c draw.Canvas, t typesetter)            { singlePanel(h).draw(c, t) }
func (h Heat) key(typesetter, vg.Length) key               { return newColourScale(h.Scale, h.Cover) }

func (h Heat) gutter(t typesetter) vg.Length {
	_, left, _ := h.layout(t)
	return left
}

func (h Heat) height(t typesetter, s slot) vg.Length {
	_, _, row := h.layout(t)
	_, _, labelsHeight := h.X.layoutBelow(t, s.width)
	return newTitle(t, h.Title, s).height() + row*vg.Length(len(h.Y.Values)) + labelsHeight
}

func (h Heat) plot(c draw.Canvas, t typesetter, s slot) {
	c = newTitle(t, h.Title, s).draw(c, t, s, c.Size().Y-h.height(t, s))
	names, _, row := h.layout(t)
	area := draw.Crop(c, c.Size().X-s.width, 0, c.Size().Y-row*vg.Length(len(h.Y.Values)), 0)
	shade := newColourScale(h.Scale, h.Cover).colourOf
	width := area.Size().X / vg.Length(max(len(h.X.Values), 1))
	for i, tiles := range h.Tiles {
		top := area.Max.Y - vg.Length(i)*row
		for j, tile := range tiles {
			corner := vg.Point{X: area.Min.X + vg.Length(j)*width, Y: top - row}
			tile.draw(draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{Min: corner, Max: corner.Add(vg.Point{X: width, Y: row})}}, t, shade)
		}
		for k, line := range names.lines[i] {
			y := top - row/2 - (vg.Length(k)-vg.Length(len(names.lines[i])-1)/2)*textLine
			if i%(int(names.thickness()/row)+1) == 0 && !s.inner {
				c.FillText(t.style(tickSize, text.XRight, text.YCenter), vg.Point{X: area.Min.X - 3, Y: y}, line)
			}
		}
	}
	c.SetLineStyle(draw.LineStyle{Color: color.Black, Width: frameWidth})
	c.Stroke(area.Rectangle.Path())
	h.X.drawBelow(area, t, s.width)
	if s.inner {
		return
	}
	style := t.style(labelSize, text.XCenter, text.YTop)
	label := elideEnd(style, t.sanitize(h.Y.Label), area.Size().Y+margin)
	style.Rotation = math.Pi / 2
	c.FillText(style, vg.Point{X: c.Min.X, Y: area.Center().Y}, label)
}

func (tile Tile) draw(c draw.Canvas, t typesetter, shade func(float64) color.Color) {
	fill := rgb(0xFFFFFF)
	if finite(tile.Value) {
		fill = shade(tile.Value)
	} else if math.IsInf(tile.Value, 1) {
		fill = rgb(0xD0D0D0)
	}
	c.SetColor(fill)
	c.Fill(c.Rectangle.Path())
	white := draw.LineStyle{Color: color.White, Width: 0.5}
	c.SetLineStyle(white)
	c.Stroke(c.Rectangle.Path())
	if math.IsInf(tile.Value, 1) {
		c.StrokeLine2(white, c.Min.X, c.Min.Y, c.Max.X, c.Max.Y)
		c.StrokeLine2(white, c.Min.X, c.Max.Y, c.Max.X, c.Min.Y)
	}

	style := t.style(noteSize, text.XCenter, text.YCenter)
	if color.GrayModel.Convert(fill).(color.Gray).Y < 130 {
		style.Color = color.White
	}
	lines := []string{t.sanitize(tile.Text)}
	if tile.Note != "" {
		lines = append(lines, t.sanitize(tile.Note))
	}
	for i, line := range lines {
		at := c.Center().Add(vg.Point{Y: (vg.Length(len(lines)-1)/2 - vg.Length(i)) * 1.15 * noteSize})
		if style.Width(line) < c.Size().X-1 && vg.Length(len(lines))*1.2*noteSize < c.Size().Y {
			c.FillText(style, at, line)
		} else if i == 1 {
			c.SetColor(style.Color)
			c.Fill(markers[0].path(vg.Point{X: c.Center().X, Y: c.Min.Y + c.Size().Y/4}, min(1.2, c.Size().X/4, c.Size().Y/4)))
		}
	}
}
