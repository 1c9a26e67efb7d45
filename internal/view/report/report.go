// Package report turns the files in a run's folder into a page and figures, either once
// when the run has ended or again and again while it goes.
package report

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/view/figure"
	"github.com/gossiplab/gossiplab/internal/view/page"
)

const (
	networkFigure  = "network"
	nodesFigure    = "nodes"
	timelineFigure = "timeline"
)

// Remove takes away what Write has written to dir, as far as it can, by calling remove on each file.
func Remove(dir string, remove func(path string) error) {
	remove(filepath.Join(dir, record.ReportFile))
	own := allFigureFiles()
	entries, _ := os.ReadDir(filepath.Join(dir, record.FiguresDir))
	for _, entry := range entries {
		name := filepath.Join(record.FiguresDir, entry.Name())
		if slices.Contains(own, suffixes.ReplaceAllString(name, "$1")) {
			remove(filepath.Join(dir, name))
		}
	}
}

// suffixes matches what Choice.Suffix adds to a file's name, and captures the extension.
var suffixes = regexp.MustCompile(`(?:--[xy]-[\d.e-]+to[\d.e-]*|--log-x|--only-[\da-f]{8})+(\.svg|\.pdf)$`)

// allFigureFiles returns the paths that a whole figure may have, relative to the run's folder.
func allFigureFiles() []string {
	files := slices.Concat(figureFiles(networkFigure), figureFiles(nodesFigure), figureFiles(timelineFigure))
	for q := range quantities {
		for _, x := range Costs {
			files = append(files, figureFiles(plot{judge.Quantity(q), x}.name())...)
		}
	}
	return files
}

func figureFiles(name string) []string {
	base := filepath.Join(record.FiguresDir, name)
	return []string{base + ".svg", base + ".pdf"}
}

// A Report is a run's folder that has been read and judged.
type Report struct {
	folder folder
	view   *view
	chosen []drawing // the plots that the options of Write chose
}

// Read reads the run in dir. It gives up when ctx ends, so an interrupted run needs a context of its own.
func Read(ctx context.Context, dir string) (*Report, error) {
	r := &Report{folder: folder{dir: dir}}
	if err := r.folder.read(ctx); err != nil {
		return nil, err
	}
	if err := r.folder.checkAgreement(); err != nil {
		return nil, err
	}
	r.view = newView(&r.folder)
	return r, nil
}

// OfSummary is a Report with no trace, for when there is no time to read it. It cannot be written.
func OfSummary(s *record.Summary) *Report { return &Report{view: newView(&folder{summary: s})} }

// Summary returns the run's summary.
func (r *Report) Summary() *record.Summary { return r.view.Summary }

// Headline returns the sentences that open the result.
func (r *Report) Headline() []string { return r.view.Headline }

// Plots returns the paths of the plots that the options of Write chose, as PDF, relative to the run's folder.
func (r *Report) Plots() (paths []string) {
	for _, d := range r.chosen {
		paths = append(paths, figureFiles(d.Name)[1])
	}
	return paths
}

// EventTable returns what each event did to each method.
func (r *Report) EventTable() EventTable { return r.view.EventTable() }

// PrecisionFloor returns the precision floor of an error.
func (r *Report) PrecisionFloor(q judge.Quantity) float64 { return r.view.floor(q) }

// Verdict returns a method's verdict, which a summary from an earlier release does not have.
func (r *Report) Verdict(label string) record.Verdict {
	for _, m := range r.view.Methods {
		if m.Label == label {
			return m.Verdict
		}
	}
	return ""
}

// Write writes report.html and its figures, which no option changes, and also the figures that the options
// choose. With no options it removes the figures of an earlier Write that no longer apply.
func (r *Report) Write(ctx context.Context, o Options) error {
	v, dir := r.view, r.folder.dir
	if len(o.Cells) > 0 {
		return usage.Errorf("--cell is for a sweep, and %s holds a run", dir)
	}
	choice, err := o.read(v.Summary.Methods, measureNames)
	if err != nil {
		return err
	}
	if err := choice.Check(v.Timed, v.measured(choice.Quantity(v.Judged))); err != nil {
		return err
	}
	for _, m := range v.begun() {
		if err := choice.CheckCost(m.curve.First()); err != nil {
			return err
		}
	}
	if err := os.MkdirAll(filepath.Join(dir, record.FiguresDir), 0o777); err != nil {
		return fmt.Errorf("making the folder for figures: %w", err)
	}

	group, ctx := errgroup.WithContext(ctx)
	drawings := v.draw(&r.folder, Choice{}).figures()
	var stale []string
	if choice.Plain {
		stale = allFigureFiles()
	} else {
		chosen := newView(&r.folder).draw(&r.folder, choice)
		r.chosen = chosen.Plots
		for _, d := range chosen.figures() {
			if !slices.ContainsFunc(drawings, func(whole drawing) bool { return whole.Name == d.Name }) {
				drawings = append(drawings, d)
			}
		}
	}
	write := func(name string, content func() ([]byte, error)) {
		stale = slices.DeleteFunc(stale, func(s string) bool { return s == name })
		group.Go(func() error {
			data, err := content()
			if err != nil {
				return fmt.Errorf("drawing %s: %w", name, err)
			} else if ctx.Err() != nil {
				return ctx.Err()
			}
			return record.WriteBytes(filepath.Join(dir, name), data)
		})
	}
	for _, d := range drawings {
		names := figureFiles(d.Name)
		write(names[0], func() ([]byte, error) { return d.svg(), nil })
		write(names[1], func() ([]byte, error) { return figure.PDF(d.figure) })
	}
	var whole page.Page
	group.Go(func() (err error) { whole, err = v.page(); return err })
	if err := group.Wait(); err != nil {
		return err
	}
	for _, name := range stale {
		if err := os.Remove(filepath.Join(dir, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("removing an earlier figure: %w", err)
		}
	}
	// Last, so that whoever finds the page finds its figures too.
	return record.WriteBytes(filepath.Join(dir, record.ReportFile), whole.HTML())
}

// A drawing is a figure that is drawn once, for both the page and its own file.
type drawing struct {
	Name, Caption string
	figure        figure.Figure
	svg           func() []byte
}

func newDrawing(name, caption string, f figure.Figure) drawing {
	return drawing{name, caption, f, sync.OnceValue(func() []byte { return figure.SVG(f) })}
}
