package report

import (
	"cmp"
	"slices"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/view/figure"
)

// A plot is one quantity against one cost.
type plot struct {
	y Quantity
	x *Cost
}

func (p plot) name() string { return p.y.File() + "-" + p.x.Name }

func (v *view) plots(c Choice) []plot {
	shown, x := c.Quantity(v.Judged), cmp.Or(c.X, Rounds)
	all := []plot{{shown, Gradients}, {shown, Rounds}, {Consensus, Rounds}, {shown, Time}}
	if c.X != nil {
		all = []plot{{shown, x}, {Consensus, x}}
	}
	if v.measured(Accuracy) {
		all = append(all, plot{Accuracy, cmp.Or(c.X, Gradients)})
	}
	return slices.DeleteFunc(all, func(p plot) bool { return p.x == Time && !v.Timed })
}

// measured reports whether some method has q before its last row.
func (v *view) measured(q Quantity) bool {
	return slices.ContainsFunc(v.Methods, func(m *method) bool {
		rows := m.curve.outline(q)
		return len(rows) > 1 || len(rows) == m.curve.rows && len(rows) > 0
	})
}

func (v *view) floor(q Quantity) (floor float64) {
	for _, m := range v.Methods {
		floor = max(floor, q.Floor(v.Problem, m.curve.first))
	}
	return floor
}

func (v *view) drawPlots(c Choice) {
	v.Shown = c.Quantity(v.Judged)
	v.ShownFloor = v.floor(v.Shown)
	for _, p := range v.plots(c) {
		lines := c.Lines(v.Terms, p.y, p.x, v.floor(p.y))
		lines.Empty = "No iteration has finished"
		for _, m := range v.Methods {
			if m.curve.rows > 0 && c.Draws(m.Label) {
				lines.Series, lines.Empty = append(lines.Series, m.series(p)), "Nothing lies in this range"
			}
		}
		if p.y == v.Judged {
			lines.Rules = []figure.Rule{{Y: v.Eps, Label: "target"}}
		}
		v.Cut = v.Cut || lines.Cut()
		v.Plots = append(v.Plots, newDrawing(p.name(), p.y.Title()+" against "+p.x.Words, lines))
	}
}

func (m *method) series(p plot) figure.Series {
	s := figure.Series{Label: m.Label, Style: m.style, Runaway: m.runaway() && p.y != Accuracy}
	if m.Status == string(record.Diverged) {
		s.Label += " (diverged)"
	}
	for _, row := range m.curve.outline(p.y) {
		// Nodes start from one point, which says nothing of the method.
		if p.y != Consensus || row.Iteration > 0 || row.Consensus != 0 {
			s.Points = append(s.Points, figure.Point{X: p.x.Of(row), Y: p.y.Of(&row)})
		}
	}
	return s
}
