package figure

import (
	"math"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Networks is pictures of graphs, each half a Column wide, in rows of four.
type Networks []Network

// A Network is one graph. Its edges index Nodes.
type Network struct {
	Caption  string
	Nodes    []Point // in the unit square
	Directed bool
	Edges    [][2]int
	Fresh    [][2]int // more edges, drawn to stand out
	Marked   []bool   // by node, if any: those drawn as squares
	// Values, one for each node, shade them by a Scale of this graph's own.
	Values []float64
	Scale  Axis
}

const (
	networkSide   = Column / 2
	captionHeight = 1.5 * tickSize
	networksInRow = 4
)

func (n Networks) rowHeight() vg.Length {
	if len(n) > 0 && n[0].Values != nil {
		return networkSide + captionHeight + scaleHeight
	}
	return networkSide + captionHeight
}

func (n Networks) size(typesetter) (width, height vg.Length) {
	count := max(len(n), 1)
	return vg.Length(min(count, networksInRow)) * networkSide, vg.Length((count-1)/networksInRow+1) * n.rowHeight()
}

func (n Networks) draw(c draw.Canvas, t typesetter) {
	fillBackground(c)
	for i, network := range n {
		at := c
		at.Min.X = vg.Length(i%networksInRow) * networkSide
		at.Max.X = at.Min.X + networkSide
		at.Max.Y = c.Max.Y - vg.Length(i/networksInRow)*n.rowHeight()
		at.Min.Y = at.Max.Y - networkSide - captionHeight
		style := t.style(tickSize, text.XCenter, text.YTop)
		at.FillText(style, vg.Point{X: at.Center().X, Y: at.Max.Y - margin}, elideMiddle(style, t.sanitize(network.Caption), networkSide-2*margin))
		at.Max.Y -= captionHeight
		at.SetLineStyle(draw.LineStyle{Color: gridGrey, Width: frameWidth})
		at.Stroke(draw.Crop(at, margin, -margin, margin, -margin).Path())
		var shades *colourScale
		if network.Values != nil {
			shades = newColourScale(network.Scale, network.Values)
			shades.maxTicks = 3
			shades.draw(draw.Crop(at, 0, 0, 0, -networkSide+margin), t, at.Center().X)
		}
		network.draw(draw.Crop(at, 10, -10, 10, -10), shades)
	}
}

func (n Network) draw(c draw.Canvas, shades *colourScale) {
	nodes := make([]vg.Point, len(n.Nodes))
	for i, p := range n.Nodes {
		nodes[i] = vg.Point{X: c.X(p.X), Y: c.Y(p.Y)}
	}
	radius := vg.Length(min(2.2, 12/math.Sqrt(float64(len(nodes)))))
	if shades != nil {
		radius *= 1.6
	}
	// Thinner lines keep a dense graph from filling in.
	width := vg.Length(min(0.7, 3.5/math.Sqrt(float64(len(n.Edges)+len(n.Fresh)))))
	n.drawEdges(c, nodes, n.Edges, draw.LineStyle{Color: rgb(0x999999), Width: width}, radius)
	n.drawEdges(c, nodes, n.Fresh, draw.LineStyle{Color: Nth(0).colour(), Width: width}, radius)
	for i, p := range nodes {
		shape, fill := polygon{16, 1, 0}, rgb(0x222222)
		if n.Marked != nil && n.Marked[i] {
			shape, fill = polygon{4, 1.7, 45}, Nth(1).colour()
		}
		edge := draw.LineStyle{Color: fill, Width: radius / 8}
		if shades != nil {
			fill = shades.colourOf(n.Values[i])
		}
		if shape.corners == 4 {
			edge.Width = radius / 3
		}
		c.SetColor(fill)
		c.Fill(shape.path(p, radius))
		c.SetLineStyle(edge)
		c.Stroke(shape.path(p, radius))
	}
}

func (n Network) drawEdges(c draw.Canvas, nodes []vg.Point, edges [][2]int, style draw.LineStyle, radius vg.Length) {
	var path vg.Path
	for _, e := range edges {
		from, to := nodes[e[0]], nodes[e[1]]
		path.Move(from)
		path.Line(to)
		back := from.Sub(to)
		if length := vg.Length(math.Sqrt(float64(back.Dot(back)))); n.Directed && length > 0 {
			back = back.Scale(radius / length)
			tip, side := to.Add(back), vg.Point{X: -back.Y, Y: back.X}.Scale(0.55)
			base := tip.Add(back.Scale(1.6))
			path.Move(base.Add(side))
			path.Line(tip)
			path.Line(base.Sub(side))
		}
	}
	if len(path) > 0 {
		c.SetLineStyle(style)
		c.Stroke(path)
	}
}
