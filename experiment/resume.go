package experiment

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"slices"

	"github.com/gossiplab/gossiplab/internal/input/configfile"
	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/journal"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// Resume finishes the run whose files are in c.Out, from its checkpoints, and gives the
// trace that an unbroken run would have. The run's own settings are read from the folder.
// Of c it takes only Pace, Checkpoint, Timeline, Jobs, MaxMemory, and Iters and Until, which if set extend the run.
// It calls onRow and returns as Run does.
func (r *Runner) Resume(ctx context.Context, c Config, onRow func(Row)) (*Result, error) {
	saved, err := savedConfig(ctx, c.Out)
	if err != nil {
		return nil, err
	}
	if reason := unresumable(&saved); reason != "" {
		return nil, usage.Errorf("cannot resume %s: %s", c.Out, reason)
	}
	folder, err := journal.Open(c.Out)
	if err != nil {
		return nil, err
	}
	defer folder.Close()
	before, err := record.ReadSummary(c.Out)
	if record.IsLaterFormat(err) {
		return nil, err
	} else if err != nil {
		before = &Result{} // killed before it was written, or damaged: the checkpoints hold the same
	}
	budget := cmp.Or(max(saved.Iters, before.Iters), unlimited)
	saved.Iters, saved.Until = cmp.Or(c.Iters, saved.Iters), cmp.Or(c.Until, saved.Until)
	saved.Out, saved.Pace, saved.Checkpoint, saved.MaxMemory = c.Out, c.Pace, c.Checkpoint, c.MaxMemory
	saved.Timeline, saved.Jobs = c.Timeline, c.Jobs

	var notes []string
	s, err := r.prepare(ctx, saved, func(note string) { notes = append(notes, note) })
	if err != nil {
		return nil, err
	}
	s.folder, s.onNote = folder, r.OnNote
	reached, lacking, err := s.unchangedSince(before)
	if err != nil {
		return nil, err
	}
	// A checkpoint may be anywhere short of the row after its last.
	if least := min(budget, reached+s.config.Every); saved.Iters != 0 && saved.Iters < least {
		return nil, usage.Errorf("--iters %d is below what the run has reached: give %d or more", saved.Iters, least)
	}
	if until := saved.Until.Seconds(); before.Format != 0 && until != 0 && (until < before.Until || before.Until == 0) {
		return nil, usage.Errorf("resuming can only extend a run's own --until, and %s does not: start a new run", saved.Until)
	}
	finished := len(before.Runs) == len(s.methods) && !slices.ContainsFunc(before.Runs, func(o Outcome) bool { return o.Status == record.Interrupted })
	if lacking && finished && cmp.Or(c.Iters, budget) == cmp.Or(before.Iters, unlimited) && saved.Until.Seconds() == before.Until {
		return before, nil // starting again could only lose something
	}
	if lacking && finished {
		notes = append(notes, "some checkpoints are gone, so those methods start again")
	}
	for _, note := range notes {
		s.tell(note)
	}
	return s.run(ctx, onRow)
}

func savedConfig(ctx context.Context, dir string) (Config, error) {
	c, path := DefaultConfig(), filepath.Join(dir, record.ConfigFile)
	if _, err := os.Stat(path); err != nil {
		return c, usage.Errorf("%s holds no run to resume: it has no %s", dir, record.ConfigFile)
	}
	entries, err := configfile.Read(ctx, path)
	if err != nil {
		return c, err
	}
	if len(entries) == 0 {
		return c, usage.Errorf("%s is damaged: it holds no settings", path)
	}
	return c, settings.Of(&c).Apply(path, dir, entries)
}

// unchangedSince refuses, before any file is touched, to go on from other data or settings.
// It returns the furthest row of any checkpoint, and whether some method has no sound one.
func (s *setup) unchangedSince(before *Result) (reached int, lacking bool, err error) {
	switch {
	case before.Format == 0:
	case !s.sameData(before.Problem.Digest):
		return 0, false, s.otherData()
	case before.Network.Digest != s.network.Digest:
		return 0, false, changed("network")
	case !slices.EqualFunc(before.Methods, s.methods, func(label string, m *method) bool { return label == m.label }):
		return 0, false, usage.Errorf("cannot resume: the run had the methods %q, but its config.yaml now gives others", before.Methods)
	}
	for i, m := range s.methods {
		var sound *journal.Checkpoint
		for saved, damage := range s.folder.Checkpoints(i) {
			if record.IsLaterFormat(damage) {
				return 0, false, damage
			} else if damage == nil {
				sound = saved
				break
			}
		}
		if sound == nil {
			lacking = true
			continue
		}
		if err := s.matches(m, sound); err != nil {
			return 0, false, err
		}
		reached = max(reached, sound.Run.Iterations)
	}
	return reached, lacking, nil
}
