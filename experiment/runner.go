package experiment

import (
	"context"
	"fmt"

	"github.com/gossiplab/gossiplab/internal/input/dataset"
	"github.com/gossiplab/gossiplab/internal/memo"
	"github.com/gossiplab/gossiplab/internal/store/journal"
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

	datasets  memo.Cache[*dataset.Dataset]
	digests   memo.Cache[string]
	problems  memo.Cache[*problem.Problem]
	sequences memo.Cache[*network.Sequence]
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

func cacheKey(parts ...any) string { return fmt.Sprintf("%#v", parts) }
