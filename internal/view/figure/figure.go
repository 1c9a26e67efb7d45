// Package figure draws plots for print with gonum/plot, as SVG and as PDF. It knows nothing
// of runs or files. The same figure always gives the same bytes.
package figure

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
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
