package figure

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Page is the width of a Grid of several columns: that of a paper's two columns together.
const Page = 7 * vg.Inch

// A Grid is panels of one kind in rows, with a shared y axis. The first panel's legend or colour scale is
// drawn beneath them. A Grid of one column is one Column wide.
type Grid struct {
	Panels  []Panel
	Columns int
}

// A Panel is a plot that can stand alone or in a Grid.
type Panel interface {
	Figure
	// gutter is about the width of the y axis's text, which only the first column has.
	gutter(t typesetter) vg.Length
	height(t typesetter, s slot) vg.Length
	plot(c draw.Canvas, t typesetter, s slot)
	key(t typesetter, width vg.Length) key
}

// A key is the legend or colour scale beneath a Grid.
type key interface {
	height() vg.Length
	// draw centres it on middle, as far as c allows, from the top of c down.
	draw(c draw.Canvas, t typesetter, middle vg.Length)
}

// A slot is a panel's place in a Grid.
type slot struct {
	width  vg.Length // not counting the gutter
	inner  bool      // it is not in the first column, and so has no gutter
	panels []Panel   // all the panels of the Grid
}

func (s slot) alone() bool { return len(s.panels) == 1 }

const panelGap vg.Length = 7

func (g Grid) width() vg.Length {
	if g.Columns > 1 {
		return Page
	}
	return Column
}

func (g Grid) rows() [][]Panel { return slices.Collect(slices.Chunk(g.Panels, max(g.Columns, 1))) }

func (g Grid) slot(t typesetter, column int) slot {
	n := vg.Length(max(g.Columns, 1))
	return slot{(g.width() - 2*margin - g.Panels[0].gutter(t) - (n-1)*panelGap) / n, column > 0, g.Panels}
}

func (g Grid) rowHeight(t typesetter, row []Panel) (height vg.Length) {
	for i, p := range row {
		height = max(height, p.height(t, g.slot(t, i)))
	}
	return height
}

func (g Grid) size(t typesetter) (width, height vg.Length) {
	for _, row := range g.rows() {
		height += g.rowHeight(t, row) + panelGap
	}
	return g.width(), height - panelGap + g.Panels[0].key(t, g.width()-2*margin).height() + 3*margin
}

func (g Grid) draw(c draw.Canvas, t typesetter) {
	c = fillBackground(c)
	gutter := g.Panels[0].gutter(t)
	for _, row := range g.rows() {
		at := c
		at.Min.Y, at.Max.X = c.Max.Y-g.rowHeight(t, row), c.Min.X+gutter
		for i, p := range row {
			s := g.slot(t, i)
			at.Max.X += s.width
			p.plot(at, t, s)
			at.Min.X, at.Max.X = at.Max.X+panelGap, at.Max.X+panelGap
		}
		c.Max.Y = at.Min.Y - panelGap
	}
	c.Max.Y += panelGap - margin
	g.Panels[0].key(t, c.Size().X).draw(c, t, c.Center().X+gutter/2)
}

func singlePanel(p Panel) Grid { return Grid{Panels: []Panel{p}} }

// fillBackground paints the canvas white, and returns what lies inside the margins.
func fillBackground(c draw.Canvas) draw.Canvas {
	c.SetColor(rgb(0xFFFFFF))
	c.Fill(c.Rectangle.Path())
	return draw.Crop(c, margin, -margin, margin, -margin)
}
