package figure

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// SVG returns the figure as one svg element, which is both a file and a part of a page.
func SVG(f Figure) []byte {
	t := typesetter{viewerFonts: true}
	width, height := f.size(t)
	c := &svgCanvas{height: height}
	// If a viewer lacks our font, font-size-adjust scales its substitute until the digits are as wide as
	// ours, half an em. textLength then stretches each text to the width we measured, by a few percent.
	fmt.Fprintf(&c.out, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]spt" height="%[2]spt" viewBox="0 0 %[1]s %[2]s" stroke-linejoin="round" xml:space="preserve"`+
		` font-family="Liberation Serif,Times New Roman,Times,serif" style="font-size-adjust:ch-width 0.5;font-weight:normal">`+"\n", decimal(width), decimal(height))
	vg.Initialize(c)
	f.draw(draw.NewCanvas(c, width, height), t)
	c.out.WriteString(strings.Repeat("</g>", c.groups) + "</svg>\n")
	return c.out.Bytes()
}

// svgCanvas is a vg.Canvas that stands in for vgsvg, whose files are three times as large. A page holds
// dozens. Like pdfCanvas it has no arcs or images.
type svgCanvas struct {
	out    bytes.Buffer
	height vg.Length
	svgState
	saved []svgState

	// The path that was just filled, if any, and where its element ends. A stroke of it joins that element.
	filled    []byte
	filledEnd int
}

type svgState struct {
	colour string
	width  vg.Length
	dashes []vg.Length
	groups int // opened for transforms since the last Push
}

func (c *svgCanvas) SetLineWidth(w vg.Length)                     { c.width = w }
func (c *svgCanvas) SetLineDash(pattern []vg.Length, _ vg.Length) { c.dashes = pattern }

func (c *svgCanvas) SetColor(clr color.Color) {
	if clr == nil {
		clr = color.Black
	}
	n := color.NRGBAModel.Convert(clr).(color.NRGBA)
	c.colour = fmt.Sprintf("#%02X%02X%02X", n.R, n.G, n.B)
}

func (c *svgCanvas) Push() {
	c.saved = append(c.saved, c.svgState)
	c.groups = 0
}

func (c *svgCanvas) Pop() {
	c.out.WriteString(strings.Repeat("</g>", c.groups))
	last := len(c.saved) - 1
	c.svgState, c.saved = c.saved[last], c.saved[:last]
}

// The origin is at the bottom left, and y runs upwards. In the file it runs downwards from the top.
func (c *svgCanvas) Rotate(angle float64) {
	c.transform("rotate(%s 0 %s)", decimal(vg.Length(-angle*180/math.Pi)), decimal(c.height))
}
func (c *svgCanvas) Translate(by vg.Point) {
	c.transform("translate(%s %s)", decimal(by.X), decimal(-by.Y))
}
func (c *svgCanvas) Scale(x, y float64) {
	c.transform("matrix(%g 0 0 %g 0 %g)", x, y, (1-y)*c.height.Points())
}

func (c *svgCanvas) transform(format string, values ...any) {
	fmt.Fprintf(&c.out, `<g transform="`+format+`">`, values...)
	c.groups++
}

const elementEnd = "/>\n"

func (c *svgCanvas) Fill(p vg.Path) {
	c.filled = c.pathData(p)
	fmt.Fprintf(&c.out, `<path d="%s" fill="%s"`+elementEnd, c.filled, c.colour)
	c.filledEnd = c.out.Len()
}

func (c *svgCanvas) Stroke(p vg.Path) {
	if c.width <= 0 {
		return
	}
	if data := c.pathData(p); c.filledEnd == c.out.Len() && bytes.Equal(data, c.filled) {
		c.out.Truncate(c.filledEnd - len(elementEnd))
	} else {
		fmt.Fprintf(&c.out, `<path d="%s" fill="none"`, data)
	}
	fmt.Fprintf(&c.out, ` stroke="%s" stroke-width="%s"`, c.colour, decimal(c.width))
	if len(c.dashes) > 0 {
		var lengths []string
		for _, length := range c.dashes {
			lengths = append(lengths, decimal(length))
		}
		fmt.Fprintf(&c.out, ` stroke-dasharray="%s"`, strings.Join(lengths, " "))
	}
	c.out.WriteString(elementEnd)
}

// pathData gives each point from the one before, in whole hundredths so that no error adds up.
func (c *svgCanvas) pathData(path vg.Path) (data []byte) {
	var at, start [2]int64
	var command byte
	for _, step := range withoutNeedlessPoints(path) {
		if step.Type == vg.CloseComp {
			data, at, command = append(data, 'z'), start, 'z'
			continue
		}
		next := [...]byte{vg.MoveComp: 'm', vg.LineComp: 'l', vg.CurveComp: 'c'}[step.Type]
		if next != command || next == 'm' {
			data, command = append(data, next), next
		}
		var to [2]int64
		for _, p := range append(slices.Clip(step.Control), step.Pos) {
			to = [2]int64{hundredths(p.X), hundredths(c.height - p.Y)}
			for k := range to {
				if last := data[len(data)-1]; last != command && to[k] >= at[k] {
					data = append(data, ' ')
				}
				data = appendHundredths(data, to[k]-at[k])
			}
		}
		at = to
		if command == 'm' {
			start = at
		}
	}
	return data
}

// withoutNeedlessPoints leaves out those points of a line that lie within a fiftieth of a point of what remains.
func withoutNeedlessPoints(path vg.Path) (kept vg.Path) {
	const tolerance, mostInARow = 0.02, 32
	from := 0 // the last that was kept
	for i, step := range path {
		needless := step.Type == vg.LineComp && i+1 < len(path) && path[i+1].Type == vg.LineComp && i-from <= mostInARow
		for k := from + 1; needless && k <= i; k++ {
			needless = distanceToSegment(path[k].Pos, path[from].Pos, path[i+1].Pos) <= tolerance
		}
		if !needless {
			kept, from = append(kept, step), i
		}
	}
	return kept
}

func distanceToSegment(p, from, to vg.Point) float64 {
	along, off := to.Sub(from), p.Sub(from)
	if length := along.Dot(along); length > 0 {
		off = off.Sub(along.Scale(min(max(off.Dot(along)/length, 0), 1)))
	}
	return math.Sqrt(float64(off.Dot(off)))
}

func hundredths(v vg.Length) int64 { return int64(math.Round(100 * v.Points())) }

func appendHundredths(text []byte, n int64) []byte {
	if n < 0 {
		text, n = append(text, '-'), -n
	}
	if n >= 100 || n == 0 {
		text = strconv.AppendInt(text, n/100, 10)
	}
	if n%100 != 0 {
		text = append(text, '.', byte('0'+n%100/10))
	}
	if n%10 != 0 {
		text = append(text, byte('0'+n%10))
	}
	return text
}

func decimal(v vg.Length) string { return string(appendHundredths(nil, hundredths(v))) }

func (c *svgCanvas) FillString(f font.Face, at vg.Point, s string) {
	// A browser drops spaces at the ends, and would stretch the rest to their width.
	inner := strings.TrimLeft(s, " ")
	at.X += advance(f, s[:len(s)-len(inner)])
	s = strings.TrimRight(inner, " ")
	fmt.Fprintf(&c.out, `<text x="%s" y="%s" font-size="%s"`, decimal(at.X), decimal(c.height-at.Y), decimal(f.Font.Size))
	if c.colour != "#000000" {
		fmt.Fprintf(&c.out, ` fill="%s"`, c.colour)
	}
	if len(s) > 2 { // a shorter one cannot be far off
		fmt.Fprintf(&c.out, ` textLength="%s" lengthAdjust="spacingAndGlyphs"`, decimal(advance(f, s)))
	}
	c.out.WriteByte('>')
	xml.EscapeText(&c.out, []byte(s))
	c.out.WriteString("</text>\n")
}

func (c *svgCanvas) DrawImage(vg.Rectangle, image.Image) { panic("a figure may hold no image") }
