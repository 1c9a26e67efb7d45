package report

import (
	"fmt"
	"math"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/view/figure"
)

// A cost is what a method has spent by some row.
type cost struct {
	axis figure.Axis
	of   func(record.Row) float64
}

var (
	gradients = cost{figure.Axis{Label: "Gradient evaluations per node", Whole: true}, func(r record.Row) float64 { return float64(r.Gradients) }}
	rounds    = cost{figure.Axis{Label: "Communication rounds", Whole: true}, func(r record.Row) float64 { return float64(r.Rounds) }}
	seconds   = cost{figure.Axis{Label: "Virtual time (s)"}, func(r record.Row) float64 { return r.Time }}
)

var plots = [...]struct {
	name, caption string
	y             quantity
	x             *cost
}{
	{"gap-gradients", "Gap against computation", gap, &gradients},
	{"gap-rounds", "Gap against communication", gap, &rounds},
	{"consensus-rounds", "Consensus error against communication", consensus, &rounds},
	{"gap-time", "Gap against virtual time", gap, &seconds},
}

// precisionFloor returns the least gap that means anything: the rounding in f*, or the
// bound on its error. Where f* is about zero, as for a system that can be solved exactly,
// f is a sum of squares of residuals that are each rounded to 1e-16 of where they began.
func precisionFloor(p record.Problem, methods []*method) float64 {
	floor := 1e-16 * math.Abs(p.FStar)
	for _, m := range methods {
		if start := math.Abs(m.curve.first.Objective); start < math.Inf(1) {
			floor = max(floor, 1e-32*start)
		}
	}
	if p.FStarError != nil {
		floor = max(floor, *p.FStarError)
	}
	if floor == 0 {
		return 1e-32
	}
	return floor
}

func (v *view) drawPlots() {
	for _, p := range plots {
		if p.x == &seconds && !v.Timed {
			continue
		}
		lines := figure.Lines{X: p.x.axis, Empty: "No iteration has finished"}
		for _, m := range v.Methods {
			if m.curve.rows > 0 {
				lines.Series = append(lines.Series, m.series(p.y, p.x))
			}
		}
		if p.y == gap {
			lines.Y = figure.Axis{Label: "Gap", Formula: "f(x\u0304) − f*", Log: true, Floor: v.Floor, FloorLabel: "precision floor"}
			lines.Rules = []figure.Rule{{Y: v.Eps, Label: "target"}}
		} else {
			lines.Y = figure.Axis{Label: "Consensus error", Formula: "‖X − X\u0304‖^2", Log: true, Floor: belowAll(lines.Series), FloorLabel: "exactly zero"}
		}
		v.Plots = append(v.Plots, newDrawing(p.name, p.caption, lines))
	}
}

func (m *method) series(y quantity, x *cost) figure.Series {
	s := figure.Series{Label: m.Label, Style: m.style, Runaway: m.runaway()}
	if m.Status == string(record.Diverged) {
		s.Label += " (diverged)"
	}
	for _, row := range m.curve.outline(y) {
		// Nodes start from one point, which says nothing of the method.
		if y != consensus || row.Iteration > 0 || row.Consensus != 0 {
			s.Points = append(s.Points, figure.Point{X: x.of(row), Y: y.of(&row)})
		}
	}
	return s
}

// belowAll returns where to draw a zero on a log axis: a decade under every other value.
func belowAll(series []figure.Series) float64 {
	least := math.Inf(1)
	for _, s := range series {
		for _, p := range s.Points {
			if p.Y > 0 {
				least = min(least, p.Y)
			}
		}
	}
	if math.IsInf(least, 1) {
		return 1e-32
	}
	return max(least/10, math.SmallestNonzeroFloat64)
}

func (v *view) drawNetwork(p *record.Picture) {
	if p == nil || len(p.Frames) == 0 || p.Shown == 0 {
		return
	}
	var all figure.Networks
	var earlier map[[2]int]bool
	for _, frame := range p.Frames {
		n := figure.Network{Caption: fmt.Sprintf("Round %d", frame.Round+1), Directed: p.Directed, Nodes: places(p, frame)}
		if v.Network.Static {
			n.Caption = "Every round"
		}
		present := map[[2]int]bool{}
		for _, e := range frame.Edges {
			if !p.Directed {
				e = [2]int{min(e[0], e[1]), max(e[0], e[1])}
			}
			if present[e] = true; earlier == nil || earlier[e] {
				n.Edges = append(n.Edges, e)
			} else {
				n.Fresh, v.FreshLinks = append(n.Fresh, e), true
			}
		}
		earlier, all = present, append(all, n)
		v.Rounds = append(v.Rounds, newDrawing("", n.Caption, figure.Networks{n}))
	}
	v.Picture, v.network = p, []drawing{newDrawing(networkFigure, "", all)}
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
