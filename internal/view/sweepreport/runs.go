package sweepreport

import (
	"fmt"
	"html/template"
	"math"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/view/figure"
	"github.com/gossiplab/gossiplab/internal/view/page"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

// A cell is the runs that have one place on the study's axes.
type cell struct {
	name string
	runs []*result
}

func (s *study) cells() (cells []*cell) {
	byName := map[string]*cell{}
	for _, g := range s.groups {
		if name := s.cellName(g); byName[name] == nil {
			byName[name] = &cell{name: name}
			cells = append(cells, byName[name])
		}
	}
	for _, r := range s.Finished {
		c := byName[s.cellName(s.inCell[r.Cell][0])]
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

// A batch is the runs whose curves share a plot.
type batch []*result

// mostInBatch is how many curves a batch takes, unless one run has more.
const mostInBatch = 12

// batches shares out a cell's runs. A search is a batch of its own.
func (s *study) batches(runs []*result) (batches []batch) {
	curves := 0
	for i, r := range runs {
		full := curves+len(r.Outcomes) > mostInBatch
		if i > 0 && s.Breaking != nil {
			before := runs[i-1]
			full = r.Repeat != before.Repeat || s.groupOf(r, 0) != s.groupOf(before, 0)
		} else if i > 0 {
			full = full && r.Repeat != runs[i-1].Repeat
		}
		if i == 0 || full {
			batches, curves = append(batches, nil), 0
		}
		batches[len(batches)-1] = append(batches[len(batches)-1], r)
		curves += len(r.Outcomes)
	}
	return batches
}

func (s *study) batchName(b batch) string {
	first, last := s.Seed(b[0].Run), s.Seed(b[len(b)-1].Run)
	switch {
	case s.Breaking != nil:
		return fmt.Sprintf("%s, seed %d", s.groupOf(b[0], 0).label, first)
	case first == last:
		return fmt.Sprint("seed ", first)
	}
	return fmt.Sprintf("seeds %d to %d", first, last)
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

// runsPicker leads from each cell to its runs.
func (s *study) runsPicker(d detail) page.Picker {
	m, cells := s.menuFor(s.curveCount()*2*chartSteps), s.cells()
	view := func(picked []int) template.HTML {
		c := cells[picked[0]]
		var lines []runLine
		for _, r := range c.runs {
			lines = append(lines, s.runLine(r))
		}
		drawn := slices.DeleteFunc(slices.Clone(c.runs), func(r *result) bool { return r.Repeat >= d.Seeds })
		var chart template.HTML
		if batches := s.batches(drawn); batches != nil {
			chart = s.runsChart(batches, m, d).HTML()
		}
		return fill("runs", map[string]any{"Chart": chart, "Lines": lines})
	}
	which := switchOf("Cell", cells, func(c *cell) string { return c.name }) // the links in page.html set it
	return page.Picker{ID: "runs-picker", Switches: []page.Switch{which}, View: view}
}

func (s *study) runsChart(batches []batch, m menu, d detail) page.Chart {
	view := func(picked []int) page.View {
		y, x := m.ys[picked[1]], m.xs[picked[2]]
		plot := s.emptyPlot(y, x)
		for k, r := range batches[picked[0]] {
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
		return page.View{Name: "runs-" + report.FileOf(y) + "-" + x.Name, Plot: plot}
	}
	return page.Chart{ID: "runs-chart", Switches: append([]page.Switch{switchOf("Runs", batches, s.batchName)}, s.switches(m)...), View: view}
}
