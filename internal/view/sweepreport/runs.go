package sweepreport

import (
	"fmt"
	"html/template"
	"math"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/sweep"
	"github.com/gossiplab/gossiplab/internal/view/figure"
	"github.com/gossiplab/gossiplab/internal/view/page"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

// A cell is the runs that the page lists together.
type cell struct {
	name string
	runs []*result
}

// listName names the cell with a group's runs. Methods share their runs, but each has its own searches.
func (s *study) listName(g *group) string {
	if s.Breaking == nil {
		return s.cellName(g)
	}
	return strings.Join(append([]string{s.labels[g.method]}, s.settings(g)...), " ")
}

func (s *study) cells() (cells []*cell) {
	byName := map[string]*cell{}
	for _, g := range s.groups {
		if name := s.listName(g); byName[name] == nil {
			byName[name] = &cell{name: name}
			cells = append(cells, byName[name])
		}
	}
	for _, r := range s.Finished {
		c := byName[s.listName(s.groupOf(r, 0))]
		c.runs = append(c.runs, r)
	}
	for _, c := range cells {
		slices.SortStableFunc(c.runs, func(a, b *result) int { return a.Repeat - b.Repeat })
	}
	return cells
}

// groupOf returns the group of a run's i-th outcome.
func (s *study) groupOf(r *result, i int) *group {
	groups := s.inCell[r.Cell]
	return groups[min(r.Method+i, len(groups)-1)]
}

// runName tells a run from the others of its method and cell.
func (s *study) runName(r *result) string {
	if s.Breaking == nil {
		return fmt.Sprint("seed ", s.Seed(r.Run))
	}
	return fmt.Sprintf("%s, seed %d", s.named(s.amount(r)), s.Seed(r.Run))
}

// A runLine is what the page says of one run.
type runLine struct {
	Name, Ending, Command string
	Failed                bool
	Notes                 []string
}

// A runList is the lines of one batch.
type runList struct {
	Name  string
	Lines []runLine
}

func (s *study) runLine(r *result) runLine {
	line := runLine{Name: capital(s.runName(r)), Command: r.Command, Failed: r.Error != "", Ending: "failed: " + r.Error}
	if line.Failed {
		return line
	}
	var endings []string
	for i, o := range r.Outcomes {
		var one tally
		one.count(o.Verdict, 1)
		g, final := s.groupOf(r, i), finalOf(s.judged)
		ending := g.label + strings.TrimPrefix(one.endings("reached ε"), "1")
		if err := final.of(o); err < math.Inf(1) {
			ending += fmt.Sprintf(" (%s %s)", s.judged, g.number(final, err, err))
		}
		endings = append(endings, ending)
	}
	line.Ending = strings.Join(endings, "; ")
	for _, n := range r.Notes {
		line.Notes = append(line.Notes, n.String())
	}
	return line
}

// A batch is the runs of a cell whose curves share a plot: those of a few seeds, or those of one search.
type batch []*result

// batchName is the same for the runs of a batch. It does not depend on which runs have finished.
func (s *study) batchName(r *result) string {
	const mostCurves = 12
	if s.Breaking != nil {
		return fmt.Sprint("seed ", s.Seed(r.Run))
	}
	seeds := max(mostCurves/len(s.labels), 1)
	first := r.Repeat - r.Repeat%seeds
	last := min(first+seeds, s.Seeds) - 1
	if first == last {
		return s.runName(r)
	}
	return fmt.Sprintf("seeds %d to %d", s.Seed(sweep.Run{Repeat: first}), s.Seed(sweep.Run{Repeat: last}))
}

func (s *study) batches(runs []*result) (batches []batch) {
	for i, r := range runs {
		if i == 0 || s.batchName(r) != s.batchName(runs[i-1]) {
			batches = append(batches, nil)
		}
		batches[len(batches)-1] = append(batches[len(batches)-1], r)
	}
	return batches
}

// A detail is how much of the runs' curves a page has room for.
type detail struct {
	Points, Seeds int // the most points of a curve, and the seeds that have curves
	Thinned       bool
}

func (s *study) detail() detail {
	const (
		mostPoints  = 200     // about all that a run's file keeps
		leastPoints = 16      // still shows a curve's shape
		allPoints   = 200_000 // about a megabyte of the page
	)
	perSeed := s.curveCount()/s.Seeds + 1
	seeds := min(max(allPoints/(leastPoints*perSeed), 1), s.Seeds)
	points := max(allPoints/(seeds*perSeed), leastPoints)
	return detail{Points: points, Seeds: seeds, Thinned: points < mostPoints}
}

func (s *study) curveCount() (curves int) {
	for _, r := range s.Finished {
		curves += len(r.Outcomes)
	}
	return curves
}

// thin returns the points that a curve keeps.
func (d detail) thin(points []figure.Point) []figure.Point {
	if !d.Thinned {
		return points
	}
	points = evenly(points, d.Points)
	for i := range points {
		points[i].Y = spec.Rounded(points[i].Y)
	}
	return points
}

// runsOfCells leads from each cell to its runs. The chart and the list have one switch of the cell, which the
// links in page.html also set. They are apart because one chart for all the cells takes far less room than one for each.
func (s *study) runsOfCells(d detail) template.HTML {
	cells := s.cells()
	which := switchOf("Cell", cells, func(c *cell) string { return c.name })
	lists := page.Picker{ID: "runs-lists", Switches: []page.Switch{which}, View: func(picked []int) template.HTML {
		var lists []runList
		for _, b := range s.batches(cells[picked[0]].runs) {
			list := runList{Name: s.batchName(b[0])}
			for _, r := range b {
				list.Lines = append(list.Lines, s.runLine(r))
			}
			lists = append(lists, list)
		}
		return fill("runs", lists)
	}}
	return s.runsChart(cells, which, d).HTML() + lists.HTML()
}

func (s *study) runsChart(cells []*cell, which page.Switch, d detail) page.Chart {
	seeds := page.Switch{Label: "Runs"}
	byName := make([]map[string]batch, len(cells))
	for i, c := range cells {
		byName[i] = map[string]batch{}
		for _, b := range s.batches(c.runs) {
			b = slices.DeleteFunc(b, func(r *result) bool { return r.Repeat >= d.Seeds })
			if len(b) == 0 {
				continue
			}
			name := s.batchName(b[0])
			byName[i][name] = b
			if !slices.Contains(seeds.Options, name) {
				seeds.Options = append(seeds.Options, name)
			}
		}
	}
	if seeds.Options == nil { // the first seeds are all missing
		seeds.Options = []string{"none"}
	}
	m := s.menuFor(s.curveCount() * 2 * chartSteps)
	view := func(picked []int) page.View {
		y, x := m.ys[picked[2]], m.xs[picked[3]]
		return page.View{Name: "runs-" + report.FileOf(y) + "-" + x.Name, Plot: s.runsPlot(byName[picked[0]][seeds.Options[picked[1]]], y, x, d)}
	}
	return page.Chart{ID: "runs-chart", Switches: append([]page.Switch{which, seeds}, s.switches(m)...), View: view}
}

func (s *study) runsPlot(b batch, y judge.Quantity, x *report.Cost, d detail) figure.Lines {
	plot := s.emptyPlot(y, x)
	for k, r := range b {
		for i, trace := range s.tracesOf(r) {
			g := s.groupOf(r, i)
			curve := figure.Series{Label: g.label + ", " + s.runName(r), Style: s.styles[g.method], Points: d.thin(pointsOf(trace, y, x))}
			curve.Runaway = r.Outcomes[i].Verdict == record.VerdictDiverged
			if s.Breaking != nil {
				curve.Label, curve.Style = s.named(s.amount(r)), figure.Nth(k)
			}
			plot.Series = append(plot.Series, curve)
		}
	}
	return plot
}
