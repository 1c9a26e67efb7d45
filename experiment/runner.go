package experiment

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/gossiplab/gossiplab/internal/cores"
	"github.com/gossiplab/gossiplab/internal/input/dataset"
	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/journal"
	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire"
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

// Run runs the methods of c side by side, as far as cores and c.Jobs allow. It calls onRow, if not
// nil, with one row at a time in the order of the trace: all of the first method's, then all of the
// second's. If ctx ends while methods are running, it returns both the result so far and ctx's
// error, and the files in c.Out are whole.
func (r *Runner) Run(ctx context.Context, c Config, onRow func(Row)) (*Result, error) {
	if c.Out != "" {
		if err := cmp.Or(spareInputs(&c), journal.Vacant(c.Out, c.Force)); err != nil {
			return nil, err
		}
	}
	s, err := r.prepare(ctx, c)
	if err != nil {
		return nil, err
	}
	s.tellPrepared()
	if c.Out != "" {
		if s.folder, err = journal.Create(c.Out, c.Force); err != nil {
			return nil, err
		}
		defer s.folder.Close()
	}
	result, err := s.run(ctx, onRow)
	if s.folder != nil && usage.Is(err) { // some settings show what is wrong with them only as they run
		err = errors.Join(err, s.folder.Undo())
	}
	return result, err
}

// spareInputs refuses a run that would write over what it reads.
func spareInputs(c *Config) (err error) {
	for _, setting := range settings.Of(c).With(settings.Path) {
		for _, path := range setting.Values() {
			if setting.Key != "data" || !dataset.IsBuiltIn(path) {
				err = cmp.Or(err, journal.SpareInput(c.Out, setting.Key, path))
			}
		}
	}
	return err
}

// Check returns the error with which Run would refuse c, without running anything.
func (r *Runner) Check(ctx context.Context, c Config) error {
	_, err := r.prepare(ctx, c)
	return err
}

func (r *Runner) progress(task string, done, total int64) {
	if r.OnProgress != nil {
		r.OnProgress(task, done, total)
	}
}

// run makes the searches, runs the methods, and keeps the folder's files up to date.
func (s *setup) run(ctx context.Context, onRow func(Row)) (*Result, error) {
	out := &output{setup: s, onRow: onRow, endings: make([]*ending, len(s.methods))}
	out.recallSpans()
	if err := out.writeStartFiles(); err != nil {
		return nil, err
	}
	if err := s.searchAll(ctx, out); err != nil {
		return nil, err
	}
	if err := out.startTrace(); err != nil {
		return nil, err
	}
	err := cores.Each(ctx, len(s.methods), s.jobs(s.config.Pace > 0), func(ctx context.Context, i int) error {
		if err := s.runMethod(ctx, i, out); err != nil {
			return fmt.Errorf("%s: %w", s.methods[i].Label, err)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if err := out.finish(ctx); err != nil {
		return nil, err
	}
	closingNotes := func(i int) []note.Note { // an outcome has them after the notes that were told before the run
		return out.result.Runs[i].NoteFacts[len(s.methods[i].Notes):]
	}
	s.tellMethods(closingNotes)
	for _, o := range out.result.Runs {
		if o.Status == record.Interrupted {
			return out.result, ctx.Err()
		}
	}
	return out.result, nil
}

func (s *setup) runMethod(ctx context.Context, i int, out *output) (err error) {
	defer catch(&err, "the method")
	d := &driver{setup: s, method: s.methods[i], index: i, output: out}
	ending, err := d.run(ctx)
	if err != nil {
		return err
	}
	return out.end(i, ending)
}

// jobs says how many methods or searches may run at once. Paced methods mostly sleep, so they
// need no core of their own. Under realtime timing one method's work would delay another's nodes.
func (s *setup) jobs(paced bool) cores.Jobs {
	most := min(cmp.Or(s.config.Jobs, len(s.methods)), s.methodsThatFit())
	switch {
	case s.network.model.Timing == wire.Realtime:
		return cores.Jobs{Most: 1}
	case paced:
		return cores.Jobs{Least: most, Most: most}
	}
	return cores.Jobs{Most: most}
}
