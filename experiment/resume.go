package experiment

import (
	"context"
	"os"
	"path/filepath"
	"slices"

	"github.com/gossiplab/gossiplab/internal/configfile"
	"github.com/gossiplab/gossiplab/internal/journal"
	"github.com/gossiplab/gossiplab/internal/record"
	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/usage"
)

// Resume finishes the run whose files are in c.Out, from its checkpoints, and gives the
// trace that an unbroken run would have. The run's own settings are read from the folder.
// Of c it takes only Pace, Checkpoint, MaxMemory and Iters, which if set extends the run.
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
	if most := max(saved.Iters, before.Iters); c.Iters != 0 && c.Iters < most {
		return nil, usage.Errorf("--iters %d is below the run's own %d: resuming can only extend a run", c.Iters, most)
	}
	saved.Iters = max(saved.Iters, c.Iters)
	saved.Out, saved.Pace, saved.Checkpoint, saved.MaxMemory = c.Out, c.Pace, c.Checkpoint, c.MaxMemory

	var notes []string
	s, err := r.prepare(ctx, saved, func(note string) { notes = append(notes, note) })
	if err != nil {
		return nil, err
	}
	s.folder, s.onNote, s.digest = folder, r.OnNote, s.data.Digest()
	if err := s.unchangedSince(before); err != nil {
		return nil, err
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
	return c, settings.Of(&c).Apply(path, dir, entries)
}

// unchangedSince refuses, before any file is touched, to go on from other data or settings.
func (s *study) unchangedSince(before *Result) error {
	if before.Format != 0 && before.Problem.Digest != s.digest {
		return changed("data")
	}
	if before.Format != 0 && before.Network.Digest != s.network.Digest {
		return changed("network")
	}
	if before.Format != 0 && !slices.EqualFunc(before.Methods, s.methods, func(label string, m *method) bool { return label == m.label }) {
		return usage.Errorf("cannot resume: the run had the methods %q, but its config.yaml now gives others", before.Methods)
	}
	for i, m := range s.methods {
		for saved, damage := range s.folder.Checkpoints(i) {
			if record.IsLaterFormat(damage) {
				return damage
			} else if damage != nil {
				continue
			}
			if err := s.matches(m, saved); err != nil {
				return err
			}
			break
		}
	}
	return nil
}
