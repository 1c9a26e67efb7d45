// Package sweepreport turns the runs in a sweep's folder into tables, figures and a page.
package sweepreport

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/cores"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/sweep"
	"github.com/gossiplab/gossiplab/internal/view/figure"
	"github.com/gossiplab/gossiplab/internal/view/page"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

// A Report is what the page says in words and numbers, for the terminal to say too.
type Report struct {
	Headline      []string // sentences
	Warnings      []string // of what would mislead
	Table         Table
	Notes, Faults []string
	Missing       string   // such as "4 runs", or empty
	Plots         []string // the paths of the plots that the options chose, from the sweep's folder
}

// Build merges the runs in dir into results.csv, and writes the rest of the report. The options add
// figures, and change nothing else.
func Build(ctx context.Context, dir string, o report.Options) (*Report, error) {
	all, err := new(sweep.Collector).Collect(ctx, dir)
	if err != nil {
		return nil, err
	}
	s := newStudy(all)
	chosen := *s
	if err := chosen.choose(o); err != nil {
		return nil, err
	}
	r, writeMedians := s.report(), s.writeMedians
	if all.Breaking != nil {
		writeMedians = s.writeSearchMedians
	}
	var figures gallery
	path := func(name string) string { return filepath.Join(dir, name) }
	pieces := []func(context.Context) error{
		func(ctx context.Context) error {
			figures = s.gallery()
			drawings := figures.all()
			if !chosen.choice.Plain {
				more := chosen.gallery()
				drawings = withOthers(drawings, more.all())
				r.Plots = more.plotFiles()
			}
			if err := cmp.Or(s.err, chosen.err); err != nil {
				return err
			}
			return writeFigures(ctx, dir, drawings, chosen.choice.Plain)
		},
		func(ctx context.Context) error {
			return record.WriteFile(path(sweep.CurvesFile), func(w io.Writer) error { return all.WriteCurves(ctx, w) })
		},
		func(context.Context) error { return record.WriteFile(path(sweep.ResultsFile), all.WriteCSV) },
		func(context.Context) error { return record.WriteFile(path(sweep.MediansFile), writeMedians) },
		func(context.Context) error { return record.WriteBytes(path(sweep.TableFile), []byte(r.Table.latex())) },
	}
	if all.Breaking != nil {
		pieces = append(pieces, func(context.Context) error {
			return record.WriteFile(path(sweep.BreakingFile), all.WriteBreakingPoints)
		})
	} else {
		pieces = append(pieces, func(context.Context) error { return record.WriteFile(path(sweep.LevelsFile), s.writeLevels) })
	}
	err = cores.Each(ctx, len(pieces), cores.Jobs{}, func(ctx context.Context, i int) error { return pieces[i](ctx) })
	if err != nil {
		return nil, err
	}
	sections := s.sections(r, figures, true)
	if s.err != nil {
		return nil, s.err
	}
	return r, record.WriteBytes(path(record.ReportFile), page.Page{Title: "sweep", Sections: sections}.HTML())
}

func (s *study) report() *Report {
	r := &Report{Notes: s.notes(), Faults: s.faults()}
	if len(s.Missing) > 0 {
		r.Missing = report.Counted(len(s.Missing), s.TaskNoun())
	}
	if s.Breaking == nil {
		r.Headline, r.Warnings, r.Table = []string{s.headline()}, s.warnings(), s.table()
	} else {
		r.Headline, r.Warnings, r.Table = s.answers(), s.searchWarnings(), s.searchTable()
	}
	return r
}

// withOthers adds the drawings whose names are new.
func withOthers(drawings, others []*drawing) []*drawing {
	for _, d := range others {
		if !slices.ContainsFunc(drawings, func(known *drawing) bool { return known.Name == d.Name }) {
			drawings = append(drawings, d)
		}
	}
	return drawings
}

// plotFiles returns the PDFs of the figures for which a chart gives a command.
func (g gallery) plotFiles() (paths []string) {
	for _, d := range slices.Concat(g.Breaking, g.Curves, g.Intervals) {
		paths = append(paths, filepath.Join(record.FiguresDir, d.Name+".pdf"))
	}
	return paths
}

func writeFigures(ctx context.Context, dir string, drawings []*drawing, tidy bool) error {
	if err := os.MkdirAll(filepath.Join(dir, record.FiguresDir), 0o777); err != nil {
		return fmt.Errorf("making the folder for figures: %w", err)
	}
	err := cores.Each(ctx, len(drawings), cores.Jobs{}, func(ctx context.Context, i int) error {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		d := drawings[i]
		base := filepath.Join(dir, record.FiguresDir, d.Name)
		d.svg = figure.SVG(d.grid)
		pdf, err := figure.PDF(d.grid)
		if err != nil {
			return fmt.Errorf("drawing %s: %w", d.Name, err)
		}
		return cmp.Or(record.WriteBytes(base+".svg", d.svg), record.WriteBytes(base+".pdf", pdf))
	})
	if err != nil {
		return err
	}
	current := map[string]bool{}
	for _, d := range drawings {
		current[d.Name] = true
	}
	return sweep.RemoveFigures(dir, func(name string) bool {
		isPart := strings.Contains(name, "--") // the reader asked for it, with options of sim report
		return tidy && !isPart && !current[strings.TrimSuffix(name, filepath.Ext(name))]
	})
}
