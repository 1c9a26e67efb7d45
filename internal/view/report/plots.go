package report

import (
	"cmp"
	"slices"

	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/view/figure"
)

// A plot is one quantity against one cost.
type plot struct {
	y judge.Quantity
	x *Cost
}

func (p plot) name() string { return FileOf(p.y) + "-" + p.x.Name }

func (v *view) plots(c Choice) []plot {
	shown, x := c.Quantity(v.Judged), cmp.Or(c.X, Rounds)
	all := []plot{{shown, Gradients}, {shown, Rounds}, {judge.Consensus, Rounds}, {shown, Time}}
	if c.X != nil {
		all = []plot{{shown, x}, {judge.Consensus, x}}
	}
	if shown > judge.Distance {
		all = []plot{{shown, x}}
	} else if v.measured(judge.Accuracy) {
		all = append(all, plot{judge.Accuracy, cmp.Or(c.X, Gradients)})
	}
	return slices.DeleteFunc(all, func(p plot) bool { return p.x == Time && !v.Timed })
}

// measured reports whether some method has q before its last row.
func (v *view) measured(q judge.Quantity) bool {
	return slices.ContainsFunc(v.Methods, func(m *method) bool {
		rows := m.outline(q)
		return len(rows) > 1 || len(rows) == m.curve.Rows() && len(rows) > 0
	})
}

func (v *view) floor(q judge.Quantity) (floor float64) {
	for _, m := range v.Methods {
		floor = max(floor, q.PrecisionFloor(v.Problem, m.curve.First()))
		if m.Run != nil {
			floor = max(floor, q.PrecisionFloor(record.ProblemAtEnd(v.Problem, m.Run), m.curve.First()))
		}
	}
	return floor
}

func (v *view) drawPlots(c Choice) {
	for _, p := range v.plots(c) {
		lines := v.lines(p, c)
		v.Cut = v.Cut || lines.Cut()
		v.Plots = append(v.Plots, newDrawing(p.name()+c.Suffix(), p.y.Title()+" against "+p.x.Words, lines))
	}
}

func (v *view) lines(p plot, c Choice) figure.Lines {
	lines := c.Lines(v.Terms, p.y, p.x, v.floor(p.y))
	lines.Empty = "No iteration has finished"
	drawn := where(v.begun(), func(m *method) bool { return c.Draws(m.Label) })
	for _, m := range drawn {
		lines.Series = append(lines.Series, m.series(p))
		lines.Empty = "Nothing lies in this range"
	}
	v.markEvents(&lines, p, drawn)
	if p.y == v.Judged {
		lines.Rules = []figure.Rule{{Y: v.Eps, Label: "target"}}
	}
	return lines
}

// outline returns the rows to plot for q. The chart asks for them once for each cost.
func (m *method) outline(q judge.Quantity) []record.Row {
	if m.outlines[q] == nil {
		m.outlines[q] = m.curve.Outline(q)
	}
	return m.outlines[q]
}

func (m *method) series(p plot) figure.Series {
	diverged := m.Verdict == record.VerdictDiverged
	s := figure.Series{Label: m.Label, Style: m.style, Runaway: diverged && p.y != judge.Accuracy}
	if diverged && m.complete() {
		s.Label += " (diverged)"
	}
	rows := m.outline(p.y)
	s.Points = make([]figure.Point, 0, len(rows))
	for i := range rows {
		row := &rows[i]
		// Nodes start from one point, which says nothing of the method.
		if p.y != judge.Consensus || row.Iteration > 0 || row.Consensus != 0 {
			s.Points = append(s.Points, figure.Point{X: p.x.Of(*row), Y: p.y.Of(row)})
		}
	}
	return s
}
