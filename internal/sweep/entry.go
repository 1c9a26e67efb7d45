package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/shell"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/note"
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
	// Rows are lines of the run's trace, thinned; in format 1, to each method's first, its first to
	// reach --eps, and its last. JSON's own numbers could not tell an infinite gap from NaN.
	Rows    []string        `json:"rows,omitempty"`
	Levels  [][]Level       `json:"levels,omitempty"` // of each method; earlier releases kept none
	Summary *record.Summary `json:"summary,omitempty"`
}

func (s *Sweep) entryPath(dir string, r Run) string {
	name := fmt.Sprintf("%04d-seed%d", r.Cell, s.Seed(r))
	if s.Breaking != nil {
		name += fmt.Sprintf("-method%d-value%04d", r.Method, r.Rung)
	}
	return filepath.Join(dir, CellsDir, name+".json")
}

// perform does one run. Its error means that the run was cut short, and must not be kept.
func perform(ctx context.Context, runner *experiment.Runner, c experiment.Config, labels []string, rows *recorder) (e *entry, err error) {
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
	summary, err := runner.Run(ctx, c, rows.add)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	} else if err != nil {
		e.Error = err.Error()
		return e, nil
	}
	e.Summary, e.Command, e.Methods = summary, summary.Command, summary.Methods
	for _, curve := range rows.curves {
		e.Levels = append(e.Levels, levelsOf(curve, summary))
		for _, row := range curve.Sample() {
			e.Rows = append(e.Rows, strings.TrimSuffix(string(record.AppendRow(nil, row)), "\n"))
		}
	}
	return e, nil
}

// A Result is what is kept in memory of a finished run.
type Result struct {
	Run
	Format   int
	Version  string
	Error    string // empty unless it failed
	Eps      float64
	Measure  record.Measure
	Problem  record.Problem
	Outcomes []Outcome
	Notes    []note.Shared
	Command  string // repeats the run alone
	// RoughLevels says that the outcomes' Levels were read from thinned traces.
	RoughLevels bool
}

// An Outcome is how one method fared in one run.
type Outcome struct {
	Method string
	Status record.Status
	// The rest is there unless it failed.
	First, Last record.Row
	Reached     *record.Row // the first row from which its error stays at most --eps
	Levels      []Level     // nil for a run of format 1
	Verdict     record.Verdict
	FewRows     bool // the trace is too short to be sure of a stall
	Summary     record.Run
	Impact      Impact
	Defaults    map[string]string // the options that nobody gave, with the values that they took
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
	case e.Sweep != id || e.Seed != s.Seed(r) || e.Cell != r.Cell || s.Breaking != nil && e.Run != s.RunName(r):
		return nil, usage.Errorf("%s is from another sweep or another cell", path), nil
	}
	result = &Result{Run: r, Format: e.Format, Version: e.Version, Error: e.Error, Command: e.Command}
	if e.Error != "" {
		for _, label := range e.Methods {
			result.Outcomes = append(result.Outcomes, Outcome{Method: label, Status: Failed})
		}
	} else if !s.fill(result, &e) {
		return nil, usage.Errorf("%s is damaged: its rows do not match its summary", path), nil
	}
	return result, nil, nil
}

// traces returns each method's rows.
func (e *entry) traces() (traces [][]record.Row, sound bool) {
	rows := map[string][]record.Row{}
	err := record.ReadTrace(strings.NewReader(strings.Join(e.Rows, "\n")+"\n"), "", func(row record.Row) {
		if e.Format < record.FormatOfEvents && e.Summary != nil {
			row.Running = e.Summary.Problem.Nodes
		}
		rows[row.Method] = append(rows[row.Method], row)
	})
	if err != nil || e.Summary == nil || len(e.Summary.Runs) != len(e.Methods) || len(e.Methods) == 0 {
		return nil, false
	}
	for _, run := range e.Summary.Runs {
		own := rows[run.Method]
		if len(own) == 0 || own[len(own)-1].Iteration != run.Iterations {
			return nil, false
		}
		traces = append(traces, own)
	}
	return traces, true
}

func (s *Sweep) fill(r *Result, e *entry) (sound bool) {
	traces, sound := e.traces()
	if !sound {
		return false
	}
	r.Eps = e.Summary.Eps
	r.Measure = cmp.Or(e.Summary.Measure, record.Average)
	r.Problem = e.Summary.Problem
	r.Notes = record.AllNotes(e.Summary)
	for i, run := range e.Summary.Runs {
		curve := judge.NewCurve(r.Measure, r.Eps)
		for _, row := range traces[i] {
			curve.Add(row)
		}
		finding := curve.JudgeStored(r.Problem, &run)
		o := Outcome{
			Method: run.Method, Status: run.Status, Verdict: finding.Verdict, FewRows: finding.FewRows,
			First: curve.First(), Last: curve.Last(), Reached: curve.Target(), Summary: run,
		}
		if i < len(e.Levels) {
			o.Levels = e.Levels[i]
		} else if e.Format > 1 {
			o.Levels, r.RoughLevels = levelsOf(curve, e.Summary), true
		}
		o.Impact = s.at(r.Run).impactOn(&run, traces[i], e.Summary.Events)
		o.Defaults = s.at(r.Run).defaults(r.Cell, r.Method+i, o)
		r.Outcomes = append(r.Outcomes, o)
	}
	return true
}
