package figure

import (
	"math"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Networks is a row of pictures of graphs, each half a Column wide.
type Networks []Network

// A Network is one graph. Its edges index Nodes.
type Network struct {
	Caption  string
	Nodes    []Point // in the unit square
	Directed bool
	Edges    [][2]int
	Fresh    [][2]int // more edges, drawn to stand out
}

const (
	networkSide   = Column / 2
	captionHeight = 1.5 * tickSize
)

func (n Networks) size(typesetter) (width, height vg.Length) {
	return vg.Length(max(len(n), 1)) * networkSide, networkSide + captionHeight
}

func (n Networks) draw(c draw.Canvas, t typesetter) {
	onWhite(c)
	for i, network := range n {
		left := vg.Length(i) * networkSide
		c.FillText(t.style(tickSize, text.XCenter, text.YBottom), vg.Point{X: left + networkSide/2, Y: margin}, t.plain(network.Caption))
		c.Rectangle = vg.Rectangle{Min: vg.Point{X: left, Y: captionHeight}, Max: vg.Point{X: left + networkSide, Y: c.Max.Y}}
		c.SetLineStyle(draw.LineStyle{Color: gridGrey, Width: frameWidth})
		c.Stroke(draw.Crop(c, margin, -margin, margin, -margin).Path())
		network.draw(draw.Crop(c, 9, -9, 9, -9))
	}
}

func (n Network) draw(c draw.Canvas) {
	nodes := make([]vg.Point, len(n.Nodes))
	for i, p := range n.Nodes {
		nodes[i] = vg.Point{X: c.X(p.X), Y: c.Y(p.Y)}
	}
	radius := vg.Length(min(2.2, 12/math.Sqrt(float64(len(nodes)))))
	// Thinner lines keep a dense graph from filling in.
	width := vg.Length(min(0.7, 3.5/math.Sqrt(float64(len(n.Edges)+len(n.Fresh)))))
	n.link(c, nodes, n.Edges, draw.LineStyle{Color: rgb(0x999999), Width: width}, radius)
	n.link(c, nodes, n.Fresh, draw.LineStyle{Color: Nth(0).colour(), Width: width}, radius)
	c.SetColor(rgb(0x222222))
	for _, p := range nodes {
		c.Fill(polygon{16, 1, 0}.path(p, radius))
	}
}

func (n Network) link(c draw.Canvas, nodes []vg.Point, edges [][2]int, style draw.LineStyle, radius vg.Length) {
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
