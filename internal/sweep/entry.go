package sweep

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/shell"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/store/version"
)

// Failed is the status of each method in a run that ended with an error.
const Failed record.Status = "failed"

// An entry is the file of one finished run.
type entry struct {
	Format  int      `json:"format"`
	Version string   `json:"version"`
	Sweep   string   `json:"sweep"`
	Run     string   `json:"run"` // in words
	Cell    int      `json:"cell"`
	Seed    uint64   `json:"seed"`
	Command string   `json:"command"` // repeats this run alone
	Methods []string `json:"methods"`
	Error   string   `json:"error,omitempty"`
	// Rows are lines of the run's trace: each method's first, its first to reach --eps, and
	// its last. JSON's own numbers could not tell an infinite gap from NaN.
	Rows    []string        `json:"rows,omitempty"`
	Summary *record.Summary `json:"summary,omitempty"`
}

func (s *Sweep) entryPath(dir string, r Run) string {
	return filepath.Join(dir, CellsDir, fmt.Sprintf("%04d-seed%d.json", r.Cell, s.Seed(r)))
}

// perform does one run. Its error means that the run was cut short, and must not be kept.
func perform(ctx context.Context, runner *experiment.Runner, c experiment.Config, labels []string) (e *entry, err error) {
	defaults := experiment.DefaultConfig()
	e = &entry{
		Format: record.Format, Version: version.String(), Methods: labels,
		Command: "sim run " + shell.Join(settings.Of(&c).Flags(settings.Of(&defaults))...),
	}
	defer func() {
		if cause := recover(); cause != nil { // in an objective or a topology that a user wrote
			e.Error, err = fmt.Sprint("panic: ", cause), ctx.Err()
		}
	}()
	var rows []record.Row
	var keep, reached bool // whether the last of rows is to stay, and whether its method has reached --eps
	summary, err := runner.Run(ctx, c, func(row record.Row) {
		if row.Iteration == 0 {
			reached = false
		} else if !keep {
			rows = rows[:len(rows)-1]
		}
		first := !reached && c.Eps > 0 && row.Gap <= c.Eps
		rows, keep, reached = append(rows, row), first || row.Iteration == 0, reached || first
	})
	if ctx.Err() != nil {
		return nil, ctx.Err()
	} else if err != nil {
		e.Error = err.Error()
		return e, nil
	}
	e.Summary, e.Command, e.Methods = summary, summary.Command, summary.Methods
	for _, row := range rows {
		e.Rows = append(e.Rows, strings.TrimSuffix(string(record.AppendRow(nil, row)), "\n"))
	}
	return e, nil
}

// A Result is what is kept in memory of a finished run.
type Result struct {
	Run
	Version  string
	Error    string // empty unless it failed
	Eps      float64
	Problem  record.Problem
	Outcomes []Outcome
	Notes    []string
}

// An Outcome is how one method fared in one run.
type Outcome struct {
	Method  string
	Status  record.Status
	Start   float64     // the objective at iteration 0
	Last    record.Row  // unless it failed
	Reached *record.Row // the first row whose gap is at most --eps
}

// readResult returns nil for a run that has no sound file, and why if it has an unsound one.
func (s *Sweep) readResult(dir, id string, r Run) (result *Result, damage, err error) {
	var e entry
	path := s.entryPath(dir, r)
	switch err := record.ReadJSON(path, &e); {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil, nil
	case record.IsLaterFormat(err):
		return nil, nil, err
	case err != nil:
		return nil, err, nil
	case e.Sweep != id || e.Seed != s.Seed(r) || e.Cell != r.Cell:
		return nil, usage.Errorf("%s is from another sweep or another cell", path), nil
	}
	result = &Result{Run: r, Version: e.Version, Error: e.Error}
	if e.Error != "" {
		for _, label := range e.Methods {
			result.Outcomes = append(result.Outcomes, Outcome{Method: label, Status: Failed})
		}
	} else if !result.fill(&e) {
		return nil, usage.Errorf("%s is damaged: its rows do not match its summary", path), nil
	}
	return result, nil, nil
}

func (r *Result) fill(e *entry) (sound bool) {
	rows := map[string][]record.Row{}
	err := record.ReadTrace(strings.NewReader(strings.Join(e.Rows, "\n")+"\n"), "", func(row record.Row) {
		rows[row.Method] = append(rows[row.Method], row)
	})
	if err != nil || e.Summary == nil || len(e.Summary.Runs) != len(e.Methods) || len(e.Methods) == 0 {
		return false
	}
	r.Eps, r.Problem, r.Notes = e.Summary.Eps, e.Summary.Problem, e.Summary.Notes
	for _, run := range e.Summary.Runs {
		own := rows[run.Method]
		if len(own) == 0 || own[len(own)-1].Iteration != run.Iterations {
			return false
		}
		o := Outcome{Method: run.Method, Status: run.Status, Start: own[0].Objective, Last: own[len(own)-1]}
		for _, row := range own {
			if o.Reached == nil && r.Eps > 0 && row.Gap <= r.Eps {
				o.Reached = &row
			}
		}
		r.Outcomes = append(r.Outcomes, o)
		for _, note := range run.Notes {
			r.Notes = append(r.Notes, run.Method+": "+note)
		}
	}
	return true
}
