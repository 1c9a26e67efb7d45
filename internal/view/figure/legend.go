package figure

import (
	"slices"
	"strings"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	legendLine              = 1.25 * tickSize
	legendIndent            = swatchWidth + 3
	legendGutter  vg.Length = 8
	legendMaxWrap           = 4
)

// A legend stands outside the axes, where it covers nothing, in as many columns as fit.
// gonum/plot's own has one column, inside them.
type legend struct {
	entries []entry
	columns []vg.Length // their widths
}

type entry struct {
	style Style
	lines []string
}

func newLegend(t typesetter, series []Series, width vg.Length) legend {
	style := t.style(tickSize, text.XLeft, text.YCenter)
	var l legend
	var widths []vg.Length
	for _, s := range series {
		e := entry{s.Style, wrap(style, t.sanitize(s.Label), width-legendIndent)}
		var widest vg.Length
		for _, line := range e.lines {
			widest = max(widest, style.Width(line))
		}
		l.entries, widths = append(l.entries, e), append(widths, legendIndent+widest)
	}
	// Use the fewest rows that fit, and fill them as evenly as possible.
	for rows := 1; rows <= len(widths); rows++ {
		l.columns = make([]vg.Length, (len(widths)+rows-1)/rows)
		for i, w := range widths {
			l.columns[i%len(l.columns)] = max(l.columns[i%len(l.columns)], w)
		}
		if l.width() <= width {
			break
		}
	}
	return l
}

// wrap breaks s into lines, after a space or a comma where it can. If there are too many lines, it drops
// those in the middle, since similar labels tend to differ at the end.
func wrap(style text.Style, s string, width vg.Length) []string {
	var lines []string
	var used vg.Length
	start, limit := 0, width-style.Width("…")
	for i, r := range s {
		used += style.Width(string(r))
		if used > limit && i > start {
			end := i
			if separator := strings.LastIndexAny(s[start:i], " ,"); separator > (i-start)/2 {
				end = start + separator + 1
			}
			lines = append(lines, s[start:end])
			start = end
			used = style.Width(s[end:i] + string(r))
		}
	}
	lines = append(lines, s[start:])
	if len(lines) > legendMaxWrap {
		lines = slices.Delete(lines, legendMaxWrap/2, len(lines)-legendMaxWrap/2)
		lines[legendMaxWrap/2-1] += "…"
	}
	return lines
}

func (l legend) width() vg.Length {
	sum := -legendGutter
	for _, w := range l.columns {
		sum += w + legendGutter
	}
	return sum
}

func (l legend) height() (sum vg.Length) {
	for _, e := range l.rows() {
		sum += rowHeight(e)
	}
	return sum
}

func (l legend) rows() [][]entry {
	return slices.Collect(slices.Chunk(l.entries, max(len(l.columns), 1)))
}

func rowHeight(row []entry) (height vg.Length) {
	for _, e := range row {
		height = max(height, vg.Length(len(e.lines))*legendLine)
	}
	return height
}

func (l legend) draw(c draw.Canvas, t typesetter, middle vg.Length) {
	style := t.style(tickSize, text.XLeft, text.YCenter)
	y := c.Max.Y - legendLine/2
	for _, row := range l.rows() {
		x := min(middle-l.width()/2, c.Max.X-l.width())
		for i, e := range row {
			swatch := vg.Rectangle{Min: vg.Point{X: x, Y: y}, Max: vg.Point{X: x + swatchWidth, Y: y}}
			e.style.draw(draw.Canvas{Canvas: c.Canvas, Rectangle: swatch}, t)
			for k, line := range e.lines {
				c.FillText(style, vg.Point{X: x + legendIndent, Y: y - vg.Length(k)*legendLine}, line)
			}
			x += l.columns[i] + legendGutter
		}
		y -= rowHeight(row)
	}
}
