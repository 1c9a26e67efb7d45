package figure

import (
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Style is a series' colour and its pattern (dashes and marker), each numbered from 0. There are 6 dashes
// and 5 markers, and these are coprime, so the first 30 patterns can be told apart without colour.
type Style struct{ Colour, Pattern int }

// Nth returns the style of a plot's series i.
func Nth(i int) Style { return Style{i, i} }

// colours begin with Okabe and Ito's set for the colour-blind, less the yellow that fades on
// white, and with grey for the black that is lost on a dark screen.
var colours = [...]uint32{
	0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0x6B6B6B, 0xE69F00, 0x56B4E9,
	0x9460C8, 0x999933, 0xEE3377, 0x9C6644, 0x33BBB0, 0xCC2222, 0x992255, 0x66AA22,
	0x2F6B2F, 0xFF8F80, 0xDD33DD,
}

// Hex returns the colour as #RRGGBB.
func (s Style) Hex() string { return fmt.Sprintf("#%06X", colours[s.Colour%len(colours)]) }

var dashes = [6][]vg.Length{nil, {4.5, 1.8}, {1.1, 1.3}, {5, 1.4, 1.1, 1.4}, {2.4, 1.4}, {7, 1.3, 1.1, 1.3, 1.1, 1.3}}

// Dashes returns the lengths of the line's dashes and gaps, for a line of width 1.
func (s Style) Dashes() (lengths []float64) {
	for _, length := range s.line().Dashes {
		lengths = append(lengths, length.Points())
	}
	return lengths
}

// Marker returns the corners of the marker, for a line of width 1, with y upwards. It is filled
// for patterns 0 to 4, hollow for 5 to 9, and so on.
func (s Style) Marker() (corners [][2]float64, hollow bool) {
	shape := s.marker(vg.Point{})
	for _, step := range shape[:len(shape)-1] {
		corners = append(corners, [2]float64{math.Round(100*step.Pos.X.Points()) / 100, math.Round(100*step.Pos.Y.Points()) / 100})
	}
	return corners, s.hollow()
}

func (s Style) marker(at vg.Point) vg.Path { return markers[s.Pattern%len(markers)].path(at, 1.8) }
func (s Style) hollow() bool               { return s.Pattern/len(markers)%2 == 1 }

// markers are regular polygons of about equal weight. Corner 0 is at the top, before rotation.
var markers = [5]polygon{{20, 1, 0}, {4, 1.25, 45}, {3, 1.4, 0}, {4, 1.3, 0}, {3, 1.4, 180}}

var (
	gridGrey = rgb(0xE4E4E4)
	noteGrey = rgb(0x555555)
)

func rgb(v uint32) color.Color { return color.RGBA{uint8(v >> 16), uint8(v >> 8), uint8(v), 0xFF} }

func (s Style) colour() color.Color { return rgb(colours[s.Colour%len(colours)]) }

// tint mixes that share of the colour with white. It is used in place of transparency.
func (s Style) tint(share float64) color.Color {
	c := s.colour().(color.RGBA)
	mix := func(v uint8) uint8 { return uint8(255 - share*float64(255-v)) }
	return color.RGBA{mix(c.R), mix(c.G), mix(c.B), 0xFF}
}

func (s Style) line() draw.LineStyle {
	return draw.LineStyle{Color: s.colour(), Width: 1, Dashes: dashes[s.Pattern%len(dashes)]}
}

func (s Style) drawMarker(c draw.Canvas, at vg.Point) {
	shape := s.marker(at)
	c.SetColor(s.colour())
	if s.hollow() {
		c.SetColor(color.White)
	}
	c.Fill(shape)
	c.SetLineStyle(draw.LineStyle{Color: s.colour(), Width: 0.6})
	c.Stroke(shape)
}

type polygon struct {
	corners      int
	radius, turn float64 // relative to a circle's; in degrees
}

func (p polygon) path(centre vg.Point, radius vg.Length) vg.Path {
	path := make(vg.Path, p.corners, p.corners+1)
	for i := range path {
		sin, cos := math.Sincos(2 * math.Pi * (p.turn/360 + float64(i)/float64(p.corners)))
		corner := vg.Point{X: vg.Length(p.radius * sin), Y: vg.Length(p.radius * cos)}
		path[i] = vg.PathComp{Type: vg.LineComp, Pos: centre.Add(corner.Scale(radius))}
	}
	path[0].Type = vg.MoveComp
	path.Close()
	return path
}

// swatchWidth is enough for two repeats of the longest dash pattern.
const swatchWidth vg.Length = 26

// A Style is also a Figure: the short line that stands for it in a legend or a table.
func (s Style) size(typesetter) (width, height vg.Length) { return swatchWidth, 8 }

func (s Style) draw(c draw.Canvas, _ typesetter) {
	c.StrokeLine2(s.line(), c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
	s.drawMarker(c, c.Center())
}
