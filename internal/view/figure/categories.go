package figure

import (
	"math"
	"strings"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Categories is an axis of evenly spaced values. Any of its text may come from users.
type Categories struct {
	Label  string
	Values []string
}

const (
	textLine              = 1.15 * tickSize
	longestName vg.Length = 90
)

// categoryLabels are the names of categories, wrapped to fit slots of one size.
type categoryLabels struct {
	lines    [][]string
	widest   vg.Length
	maxLines int // the most lines that any name has
}

// wrapNames breaks names before a bracket and after a comma where they are wider than room.
func (c Categories) wrapNames(t typesetter, room vg.Length) categoryLabels {
	style := t.style(tickSize, text.XLeft, text.YCenter)
	l := categoryLabels{maxLines: 1}
	for _, value := range c.Values {
		pieces := []string{t.sanitize(value)}
		if style.Width(pieces[0]) > room {
			pieces = strings.Split(strings.NewReplacer(" (", "\n(", ", ", ",\n").Replace(pieces[0]), "\n")
		}
		var lines []string
		for _, piece := range pieces {
			lines = append(lines, wrap(style, piece, longestName)...)
		}
		for _, line := range lines {
			l.widest = max(l.widest, style.Width(line))
		}
		l.lines = append(l.lines, lines)
		l.maxLines = max(l.maxLines, len(lines))
	}
	return l
}

func (l categoryLabels) thickness() vg.Length { return vg.Length(l.maxLines) * textLine }

// layoutBelow lays out the names below a plot, rotated by 90° if they do not fit side by side.
func (c Categories) layoutBelow(t typesetter, width vg.Length) (l categoryLabels, rotated bool, height vg.Length) {
	slot := width / vg.Length(max(len(c.Values), 1))
	l = c.wrapNames(t, slot-2)
	if l.widest <= slot-2 {
		return l, false, l.thickness() + 1.2*labelSize + 5
	}
	l = c.wrapNames(t, longestName/2)
	return l, true, l.widest + 1.2*labelSize + 7
}

// drawBelow writes the names and the label under area, as layoutBelow lays them out for that width.
func (c Categories) drawBelow(area draw.Canvas, t typesetter, width vg.Length) {
	l, rotated, height := c.layoutBelow(t, width)
	slot, stride := area.Size().X/vg.Length(max(len(c.Values), 1)), 1
	style := t.style(tickSize, text.XCenter, text.YCenter)
	if rotated {
		style.XAlign, style.Rotation = text.XRight, math.Pi/2
		stride = int(l.thickness()/slot) + 1 // skip names that would overlap
	}
	for i := 0; i < len(l.lines); i += stride {
		for k, line := range l.lines[i] {
			at := vg.Point{X: area.Min.X + (vg.Length(i)+0.5)*slot, Y: area.Min.Y - 3}
			if rotated {
				at.X += (vg.Length(k) - vg.Length(len(l.lines[i])-1)/2) * textLine
			} else {
				at.Y -= (vg.Length(k) + 0.5) * textLine
			}
			area.FillText(style, at, line)
		}
	}
	style = t.style(labelSize, text.XCenter, text.YBottom)
	area.FillText(style, vg.Point{X: area.Center().X, Y: area.Min.Y - height}, elideEnd(style, t.sanitize(c.Label), area.Size().X))
}

func elideEnd(style text.Style, s string, width vg.Length) string {
	if style.Width(s) <= width {
		return s
	}
	return strings.TrimSuffix(wrap(style, s, width)[0], "…") + "…"
}

// A title is the lines above a plot.
type title []string

func newTitle(t typesetter, heading string, s slot) title {
	if heading == "" {
		return nil
	}
	return wrap(t.style(tickSize, text.XLeft, text.YCenter), t.sanitize(heading), s.width)
}

func (lines title) height() vg.Length { return vg.Length(len(lines)) * legendLine }

// draw draws the title, and returns the part of c beneath it. It first skips the height spare, which is
// not 0 if another panel of the row has more lines.
func (lines title) draw(c draw.Canvas, t typesetter, s slot, spare vg.Length) draw.Canvas {
	c.Max.Y -= spare
	for i, line := range lines {
		c.FillText(t.style(tickSize, text.XCenter, text.YTop), vg.Point{X: c.Max.X - s.width/2, Y: c.Max.Y + 1 - vg.Length(i)*legendLine}, line)
	}
	return draw.Crop(c, 0, 0, 0, -lines.height())
}
