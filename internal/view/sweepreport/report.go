// Package sweepreport turns the runs in a sweep's folder into tables, figures and a page.
package sweepreport

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/cores"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/sweep"
	"github.com/gossiplab/gossiplab/internal/view/figure"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

// A Report is what the page says in words and numbers, for the terminal to say too.
type Report struct {
	Headline      []string // sentences
	Warnings      []string // of what would mislead
	Table         Table
	Notes, Faults []string
	Missing       string // such as "4 runs", or empty
}

// Build merges the runs in dir into results.csv, and writes the rest of the report.
func Build(ctx context.Context, dir string, o report.Options) (*Report, error) {
	all, err := new(sweep.Collector).Collect(ctx, dir)
	if err != nil {
		return nil, err
	}
	s := newStudy(all)
	if err := s.choose(o); err != nil {
		return nil, err
	}
	r := &Report{Notes: s.notes(), Faults: s.faults()}
	if len(all.Missing) > 0 {
		r.Missing = report.Counted(len(all.Missing), all.TaskNoun())
	}
	draw, writeMedians := s.gallery, s.writeMedians
	if all.Breaking == nil {
		r.Headline, r.Warnings, r.Table = []string{s.headline()}, s.warnings(), s.table()
	} else {
		r.Headline, r.Warnings, r.Table = s.answers(), s.searchWarnings(), s.searchTable()
		draw, writeMedians = s.searchGallery, s.writeSearchMedians
	}
	latex := r.Table.latex()
	var figures gallery
	path := func(name string) string { return filepath.Join(dir, name) }
	pieces := []func(context.Context) error{
		func(ctx context.Context) error {
			if len(all.Finished) > 0 {
				figures = draw()
			}
			if s.err != nil {
				return s.err
			}
			return writeFigures(ctx, dir, figures.all(), s.choice.Plain)
		},
		func(ctx context.Context) error {
			return record.WriteFile(path(sweep.CurvesFile), func(w io.Writer) error { return all.WriteCurves(ctx, w) })
		},
		func(context.Context) error { return record.WriteFile(path(sweep.ResultsFile), all.WriteCSV) },
		func(context.Context) error { return record.WriteFile(path(sweep.MediansFile), writeMedians) },
		func(context.Context) error { return record.WriteBytes(path(sweep.TableFile), []byte(latex)) },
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
	page, err := s.page(r, figures, latex)
	if err != nil {
		return nil, err
	}
	return r, record.WriteBytes(filepath.Join(dir, record.ReportFile), page)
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
	return sweep.RemoveFigures(dir, func(name string) bool { return tidy && !current[strings.TrimSuffix(name, filepath.Ext(name))] })
}

//go:embed page.html
var pageTemplate string

// mostRows bounds the page's table.
const mostRows = 2000

func (s *study) page(r *Report, figures gallery, latex string) ([]byte, error) {
	swatches := make([]template.HTML, len(s.methods))
	for i := range swatches {
		swatches[i] = template.HTML(figure.SVG(s.styles[i]))
	}
	t, err := template.New("").Funcs(template.FuncMap{
		"svg":    func(d *drawing) template.HTML { return template.HTML(d.svg) }, // package figure escapes all its text
		"swatch": func(i int) template.HTML { return swatches[i] },
		"short":  report.Short,
	}).Parse(pageTemplate)
	if err != nil {
		return nil, err
	}
	var shared []sweep.Axis
	for _, key := range slices.Sorted(maps.Keys(s.Settings)) {
		if values := s.Settings[key]; !slices.Equal(values, []string{"false"}) {
			shared = append(shared, sweep.Axis{Key: key, Values: values})
		}
	}
	rows, version := r.Table.Rows[:min(len(r.Table.Rows), mostRows)], ""
	if len(rows) < len(r.Table.Rows) {
		latex = ""
	}
	if len(s.Finished) > 0 {
		version = s.Finished[0].Version
	}
	shown := s.choice.Quantity(s.judged)
	var body bytes.Buffer
	err = t.Execute(&body, map[string]any{
		"Report": r, "Rows": rows, "Figures": figures, "LaTeX": latex, "Shared": shared, "Varied": s.Axes, "Searched": s.Breaking, "Hold": s.holds(),
		"Events": s.impacts != nil && s.Breaking == nil, "Judged": s.judged, "Targeted": len(s.eps) > 0, "Shown": shown, "Meaning": s.terms.Meaning(shown), "Floor": s.floor(shown), "Seeds": s.Seeds, "Version": version,
	})
	if err != nil {
		return nil, err
	}
	return report.Frame("sweep", template.HTML(body.String()))
}
