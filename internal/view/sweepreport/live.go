package sweepreport

import (
	"context"
	"fmt"
	"html/template"
	"os"
	"path/filepath"
	"slices"

	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/sweep"
	"github.com/gossiplab/gossiplab/internal/view/figure"
	"github.com/gossiplab/gossiplab/internal/view/page"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

// Live returns the page of the sweep that w is working on. It has the finished runs of every shard,
// and those that w has under way.
func Live(w *sweep.Worker) *page.Live {
	l := &live{worker: w}
	return &page.Live{Dir: w.Folder, Stamp: l.stamp, Draw: l.draw}
}

type live struct {
	worker    *sweep.Worker
	collector sweep.Collector
	traces    traceCache

	// What the page says of the finished runs changes less often than the rest, so it is kept.
	study    *study
	sections template.HTML
	madeFrom string
}

// finishedStamp changes when a run finishes. The count is for file systems whose times are coarse.
func (l *live) finishedStamp(dir string) string {
	stamp := fmt.Sprint(l.worker.Written())
	if info, err := os.Stat(filepath.Join(dir, sweep.CellsDir)); err == nil {
		stamp += fmt.Sprint(" ", info.ModTime().UnixNano())
	}
	return stamp
}

func (l *live) stamp(dir string) string {
	return fmt.Sprint(l.finishedStamp(dir), " ", l.worker.Rows())
}

func (l *live) draw(ctx context.Context, dir string, scripted bool) (page.Page, error) {
	if stamp := fmt.Sprint(l.finishedStamp(dir), scripted); stamp != l.madeFrom {
		if err := l.drawFinished(ctx, dir, scripted); err != nil {
			return page.Page{}, err
		}
		l.madeFrom = stamp
	}
	s := l.study
	done := s.Tasks() - len(s.Missing)
	p := page.Page{Title: "sweep", Sections: l.sections, Resumable: true}
	p.Progress = fmt.Sprintf("%d of %s done", done, report.Counted(s.Tasks(), s.TaskNoun()))
	if done < s.Tasks() {
		data := map[string]any{"Words": p.Progress, "Done": done, "Total": s.Tasks()}
		if runs := l.worker.UnderWay(); runs != nil {
			data["Chart"] = s.underWayChart(runs).HTML()
		}
		p.Sections = fill("progress", data) + p.Sections
	}
	return p, nil
}

func (l *live) drawFinished(ctx context.Context, dir string, scripted bool) error {
	all, err := l.collector.Collect(ctx, dir)
	if err != nil {
		return err
	}
	s := newStudy(all)
	s.traces, s.unfinished = &l.traces, len(all.Missing) > 0
	for _, g := range s.groups {
		g.ToCome, g.Missing = g.Missing, 0
	}
	l.study, l.sections = s, s.sections(s.report(), s.gallery(), !scripted || !s.unfinished)
	return s.err
}

// underWayChart has the curves of the first few runs that have not finished.
func (s *study) underWayChart(runs []sweep.Partial) page.Chart {
	const mostRuns = 8
	y := judge.Measured(runs[0].Measure)
	var labels []string
	var traces [][]record.Row
	for _, r := range runs[:min(len(runs), mostRuns)] {
		for _, trace := range r.Traces {
			labels, traces = append(labels, trace[0].Method+" "+s.RunName(r.Run)), append(traces, trace)
		}
	}
	costs := []*report.Cost{report.Gradients, report.Rounds}
	if s.timed || slices.ContainsFunc(traces, func(trace []record.Row) bool { return trace[len(trace)-1].Time > 0 }) {
		costs = append(costs, report.Time)
	}
	view := func(picked []int) page.View {
		plot := s.emptyPlot(y, costs[picked[0]])
		for i, trace := range traces {
			plot.Series = append(plot.Series, figure.Series{Label: labels[i], Style: figure.Nth(i), Points: pointsOf(trace, y, costs[picked[0]])})
		}
		return page.View{Name: "under-way", Plot: plot}
	}
	return page.Chart{ID: "under-way-chart", Switches: []page.Switch{s.costSwitch(costs)}, View: view}
}
