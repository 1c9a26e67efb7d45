package figure

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/palette"
	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A colourScale maps values to colours. Greater values are darker, also when printed in grey.
type colourScale struct {
	axis      Axis
	values    extent
	bounds    plot.Axis
	colourMap palette.ColorMap
	maxTicks  int
}

const scaleHeight vg.Length = 35

const scaleSteps = 64

func newColourScale(axis Axis, values []float64) *colourScale {
	s := &colourScale{axis: axis, values: emptyExtent(), bounds: plot.New().X, maxTicks: 6}
	for _, value := range values {
		s.values.include(axis.coordinate(value))
	}
	axis.setUp(&s.bounds, typesetter{}, s.values, s.maxTicks)
	// NewLuminance fails only if the colours do not rise in luminance, and these do.
	s.colourMap, _ = moreland.NewLuminance([]color.Color{rgb(0x14306B), rgb(0x2F7FB5), rgb(0x8CCBBE), rgb(0xFBF8D5)})
	s.colourMap.SetMax(1)
	return s
}

func (s *colourScale) at(share float64) color.Color {
	colour, _ := s.colourMap.At(1 - min(max(share, 0), 1))
	return colour
}

func (s *colourScale) colourOf(v float64) color.Color {
	return s.at(s.bounds.Norm(s.axis.coordinate(v)))
}
func (s *colourScale) height() vg.Length { return scaleHeight }

func (s *colourScale) draw(c draw.Canvas, t typesetter, middle vg.Length) {
	half := min(Column/2-20, c.Size().X/2-8)
	middle = min(middle, c.Max.X-half-8)
	c.Rectangle = vg.Rectangle{Min: vg.Point{X: middle - half, Y: c.Max.Y - scaleHeight}, Max: vg.Point{X: middle + half, Y: c.Max.Y - 3}}
	p := plot.New()
	p.BackgroundColor = nil
	s.axis.setUp(&p.X, t, s.values, s.maxTicks)
	p.HideY()
	p.Y.Padding = 0
	p.Draw(c)
	bar := p.DataCanvas(c)
	for i := range scaleSteps { // each step is painted to the right end, so that no seams show
		c.SetColor(s.at((float64(i) + 0.5) / scaleSteps))
		c.Fill(vg.Rectangle{Min: vg.Point{X: bar.X(float64(i) / scaleSteps), Y: bar.Min.Y}, Max: bar.Max}.Path())
	}
}
