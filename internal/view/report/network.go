package report

import (
	"fmt"
	"slices"

	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/view/figure"
)

func (v *view) drawNetwork(f *folder, c Choice) {
	p := f.picture
	if p == nil || len(p.Frames) == 0 || p.Shown == 0 {
		return
	}
	slow := make([]bool, p.Shown)
	for i := range slow {
		slow[i] = f.straggles(i)
	}
	v.Stragglers = slices.Contains(slow, true)
	var all figure.Networks
	var earlier map[[2]int]bool
	for _, frame := range p.Frames {
		n := figure.Network{Caption: fmt.Sprintf("Round %d", frame.Round+1), Directed: p.Directed, Nodes: places(p, frame), Marked: slow}
		if v.Network.Static {
			n.Caption = "Every round"
		}
		present := map[[2]int]bool{}
		for _, e := range frame.Edges {
			if !p.Directed {
				e = [2]int{min(e[0], e[1]), max(e[0], e[1])}
			}
			present[e] = true
			if earlier == nil || earlier[e] {
				n.Edges = append(n.Edges, e)
			} else {
				n.Fresh, v.FreshLinks = append(n.Fresh, e), true
			}
		}
		earlier, all = present, append(all, n)
		v.Rounds = append(v.Rounds, newDrawing(fmt.Sprint(networkFigure, "-", frame.Round+1), "", figure.Networks{n}))
	}
	v.Picture, v.others = p, append(v.others, newDrawing(networkFigure, "", all))
	v.shadeNodes(f, c, all[0])
}

// shadeNodes draws the first graph once for each method, with the nodes' distances at its end.
func (v *view) shadeNodes(f *folder, c Choice, n figure.Network) {
	n.Scale = v.Terms.Axis(judge.Distance, v.floor(judge.Distance))
	n.Scale.Label = "Distance"
	const mostLinks = 200 // more would only grey the ground
	if len(n.Edges) > mostLinks {
		n.Edges = nil
	}
	var all figure.Networks
	for _, m := range v.Ended() {
		n.Caption, n.Values = m.Label, nil
		for i := range n.Nodes {
			if d := f.nodes[m.Label][i].Distance; d.Known {
				n.Values = append(n.Values, d.Value)
			}
		}
		if len(n.Values) != len(n.Nodes) || m.Verdict == record.VerdictDiverged {
			continue
		}
		v.Shaded = append(v.Shaded, newDrawing(fmt.Sprint(nodesFigure, "-", slices.Index(v.Methods, m)+1), "", figure.Networks{n}))
		if c.Draws(m.Label) {
			all = append(all, n)
		}
	}
	if all != nil {
		v.others = append(v.others, newDrawing(nodesFigure+c.subsetSuffix(), "", all))
	}
}

// places keeps nodes that have no positions still from round to round.
func places(p *record.Picture, frame record.Frame) []figure.Point {
	switch {
	case len(frame.Positions) > 0:
		nodes := make([]figure.Point, len(frame.Positions))
		for i, at := range frame.Positions {
			nodes[i] = figure.Point{X: at[0], Y: at[1]}
		}
		return nodes
	case len(p.Frames) == 1:
		return figure.Layout(p.Shown, frame.Edges)
	}
	return figure.Circle(p.Shown)
}
