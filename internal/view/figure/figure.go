// Package figure draws plots for print with gonum/plot, as SVG and as PDF. It knows nothing
// of runs or files. The same figure always gives the same bytes.
package figure

import (
	"bytes"
	"fmt"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Column is the width of a plot: one column of a two-column paper, so that its text has the
// size of a caption's without scaling.
const Column = 3.4 * vg.Inch

// A Figure is anything that SVG and PDF can write. Its text goes through the typesetter,
// whose fonts depend on the format.
type Figure interface {
	size(t typesetter) (width, height vg.Length)
	draw(c draw.Canvas, t typesetter)
}

// SVG returns the figure as one svg element, which is both a file and a part of a page.
func SVG(f Figure) []byte {
	t := typesetter{viewerFonts: true}
	c := &svgCanvas{Canvas: vgsvg.New(f.size(t))}
	f.draw(draw.New(c), t)
	var plain bytes.Buffer
	c.WriteTo(&plain) // writing to a Buffer cannot fail

	// vgsvg has no setting for these attributes. It escapes < and " in text, so no label
	// can be mistaken for the places where they go.
	_, body, _ := bytes.Cut(plain.Bytes(), []byte("<svg "))
	// If a viewer lacks our font, font-size-adjust scales its substitute until the digits are as wide as
	// ours, half an em. textLength then stretches each text to the width we measured, by a few percent.
	out := []byte(`<svg stroke-linejoin="round" xml:space="preserve" style="font-size-adjust:ch-width 0.5" `)
	for i, part := range bytes.Split(body, []byte("<text ")) {
		if i > 0 {
			out = fmt.Appendf(out, `<text textLength="%.2f" lengthAdjust="spacingAndGlyphs" `, c.widths[i-1].Points())
			part = bytes.Replace(part, []byte(`"font-family:Liberation Serif;`), []byte(`"font-family:Liberation Serif,Times New Roman,Times,serif;`), 1)
		}
		out = append(out, part...)
	}
	return out
}

type svgCanvas struct {
	*vgsvg.Canvas
	widths []vg.Length // of each text element
}

func (c *svgCanvas) FillString(f font.Face, at vg.Point, s string) {
	c.widths = append(c.widths, advance(f, s))
	c.Canvas.FillString(f, at, s)
}
