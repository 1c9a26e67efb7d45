package figure

import (
	"bytes"
	"image"
	"image/color"
	"math"
	"time"

	"codeberg.org/go-fonts/liberation/liberationserifregular"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// PDF returns the figure as a page of its own size, with the letters that it uses embedded.
func PDF(f Figure) ([]byte, error) {
	var t typesetter
	width, height := f.size(t)
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}})
	doc.SetCatalogSort(true)
	doc.SetCreationDate(time.Unix(0, 0).UTC())
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	doc.SetLineJoinStyle("round")
	doc.AddPage()
	c := &pdfCanvas{doc: doc, height: height.Points()}
	vg.Initialize(c)
	f.draw(draw.NewCanvas(c, width, height), t)
	var out bytes.Buffer
	err := doc.Output(&out)
	return out.Bytes(), err
}

// pdfCanvas is a vg.Canvas over fpdf. It stands in for vgpdf, which garbles text outside
// ASCII (the minus sign too), embeds 200 kB of font in each file, and needs a temporary
// folder. It has only the upright font, and no arcs or images: figures use none.
type pdfCanvas struct {
	doc     *fpdf.Fpdf
	height  float64
	hasFont bool
}

func (c *pdfCanvas) SetLineWidth(w vg.Length) { c.doc.SetLineWidth(w.Points()) }

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	dashes := make([]float64, len(pattern))
	for i, d := range pattern {
		dashes[i] = d.Points()
	}
	c.doc.SetDashPattern(dashes, offset.Points())
}

// SetColor ignores transparency, which some publishers refuse.
func (c *pdfCanvas) SetColor(clr color.Color) {
	n := color.NRGBAModel.Convert(clr).(color.NRGBA)
	r, g, b := int(n.R), int(n.G), int(n.B)
	c.doc.SetDrawColor(r, g, b)
	c.doc.SetFillColor(r, g, b)
	c.doc.SetTextColor(r, g, b)
}

func (c *pdfCanvas) Push() { c.doc.TransformBegin() }
func (c *pdfCanvas) Pop()  { c.doc.TransformEnd() }

func (c *pdfCanvas) Rotate(angle float64) {
	sin, cos := math.Sincos(angle)
	c.doc.Transform(fpdf.TransformMatrix{A: cos, B: sin, C: -sin, D: cos})
}

func (c *pdfCanvas) Translate(by vg.Point) {
	c.doc.Transform(fpdf.TransformMatrix{A: 1, D: 1, E: by.X.Points(), F: by.Y.Points()})
}

func (c *pdfCanvas) Scale(x, y float64) { c.doc.Transform(fpdf.TransformMatrix{A: x, D: y}) }

func (c *pdfCanvas) Stroke(p vg.Path) { c.paint(p, "D") }
func (c *pdfCanvas) Fill(p vg.Path)   { c.paint(p, "F") }

// flipY converts a point to fpdf's coordinates, since fpdf measures down from the top.
func (c *pdfCanvas) flipY(p vg.Point) (x, y float64) { return p.X.Points(), c.height - p.Y.Points() }

func (c *pdfCanvas) paint(path vg.Path, style string) {
	for _, step := range path {
		x, y := c.flipY(step.Pos)
		switch {
		case step.Type == vg.MoveComp:
			c.doc.MoveTo(x, y)
		case step.Type == vg.LineComp:
			c.doc.LineTo(x, y)
		case step.Type == vg.CloseComp:
			c.doc.ClosePath()
		case step.Type == vg.CurveComp && len(step.Control) == 2:
			x0, y0 := c.flipY(step.Control[0])
			x1, y1 := c.flipY(step.Control[1])
			c.doc.CurveBezierCubicTo(x0, y0, x1, y1, x, y)
		default:
			c.doc.SetErrorf("a figure's paths may hold only lines and cubic curves")
		}
	}
	c.doc.DrawPath(style)
}

func (c *pdfCanvas) FillString(f font.Face, at vg.Point, s string) {
	if !c.hasFont {
		// fpdf overwrites the font's bytes when it subsets the font, so it gets a copy.
		c.doc.AddUTF8FontFromBytes("LiberationSerif", "", bytes.Clone(liberationserifregular.TTF))
		c.hasFont = true
	}
	c.doc.SetFont("LiberationSerif", "", f.Font.Size.Points())
	x, y := c.flipY(at)
	c.doc.Text(x, y, s)
}

func (c *pdfCanvas) DrawImage(vg.Rectangle, image.Image) {
	c.doc.SetErrorf("a figure may hold no image")
}
