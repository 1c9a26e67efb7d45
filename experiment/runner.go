package experiment

import (
	"context"
	"fmt"

	"github.com/gossiplab/gossiplab/internal/input/dataset"
	"github.com/gossiplab/gossiplab/internal/store/journal"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/metrics"
	"github.com/gossiplab/gossiplab/network"
	"github.com/gossiplab/gossiplab/problem"
)

// A Runner runs experiments. Its zero value is ready, and several goroutines may use one at
// once. It keeps the last few data sets, optima and networks, so runs that share them read
// and solve them once; use a new Runner after changing a file.
type Runner struct {
	// Metrics, if set, is given each method's live counters.
	Metrics *metrics.Collector
	// OnNote, if set, is told each warning or piece of advice as it arises.
	OnNote func(note string)
	// OnProgress, if set, is told how far a download, a search or a method has got.
	OnProgress func(task string, done, total int64)

	datasets  cache[*dataset.Dataset]
	digests   cache[string]
	problems  cache[*problem.Problem]
	sequences cache[*network.Sequence]
}

// Run runs each method of c in turn, and calls onRow, if not nil, with each row of the
// trace. If ctx ends while methods are running, it returns both the result so far and ctx's
// error, and the files in c.Out are whole.
func (r *Runner) Run(ctx context.Context, c Config, onRow func(Row)) (*Result, error) {
	if c.Out != "" {
		if err := journal.Vacant(c.Out, c.Force); err != nil {
			return nil, err
		}
	}
	s, err := r.prepare(ctx, c, r.OnNote)
	if err != nil {
		return nil, err
	}
	if c.Out != "" {
		if s.folder, err = journal.Create(c.Out, c.Force); err != nil {
			return nil, err
		}
		defer s.folder.Close()
	}
	return s.run(ctx, onRow)
}

// Check returns the error with which Run would refuse c, without running anything.
func (r *Runner) Check(ctx context.Context, c Config) error {
	_, err := r.prepare(ctx, c, nil)
	return err
}

func (r *Runner) progress(task string, done, total int64) {
	if r.OnProgress != nil {
		r.OnProgress(task, done, total)
	}
}

// run runs the methods in turn and keeps the folder's files up to date.
func (s *setup) run(ctx context.Context, onRow func(Row)) (*Result, error) {
	result, err := s.begin()
	if err != nil {
		return nil, err
	}
	for _, m := range s.methods {
		for len(m.searches) > 0 && ctx.Err() == nil {
			if err := s.search(ctx, m); err != nil && ctx.Err() == nil {
				return nil, err
			}
			if result, err = s.begin(); err != nil {
				return nil, err
			}
		}
		if len(m.searches) > 0 {
			m.traits.Step = 0
		}
	}
	if s.folder != nil {
		if err := s.folder.StartTrace(); err != nil {
			return nil, err
		}
	}
	var solutions [][]float64
	var advice []Outcome
	nodes := []byte(record.NodesHeader)
	for i, m := range s.methods {
		d := &driver{setup: s, method: m, index: i, onRow: onRow}
		if err := d.run(ctx); err != nil {
			return nil, fmt.Errorf("%s: %w", m.label, err)
		}
		s.adviseWait(ctx, m, &d.outcome)
		advice = append(advice, Outcome{Method: m.label, Notes: d.outcome.Notes[len(m.notes):]})
		result.Runs, solutions = append(result.Runs, d.outcome), append(solutions, d.mean)
		nodes = append(nodes, d.nodes...)
		if err := s.update(ctx, result, solutions, nodes); err != nil {
			return nil, err
		}
	}
	for _, note := range record.GatherNotes(advice) {
		s.tell(note)
	}
	for _, o := range result.Runs {
		if o.Status == record.Interrupted {
			return result, ctx.Err()
		}
	}
	return result, nil
}
