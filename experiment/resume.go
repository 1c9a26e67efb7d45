package experiment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/configfile"
	"github.com/gossiplab/gossiplab/internal/script"
	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/journal"
	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
	"github.com/gossiplab/gossiplab/internal/wire"
)

// Resume finishes the run whose files are in c.Out, from its checkpoints, and gives the
// trace that an unbroken run would have. The run's own settings are read from the folder.
// Of c it takes only Pace, Checkpoint, Timeline, Jobs and MaxMemory, and also Iters and Until,
// which if set extend the run. It calls onRow and returns as Run does.
func (r *Runner) Resume(ctx context.Context, c Config, onRow func(Row)) (*Result, error) {
	saved, err := savedConfig(ctx, c.Out)
	if err != nil {
		return nil, err
	}
	if reason := whyUnresumable(&saved); reason != "" {
		return nil, usage.Errorf("cannot resume %s: %s", c.Out, reason)
	}
	folder, err := journal.Open(c.Out)
	if err != nil {
		return nil, err
	}
	defer folder.Close()
	oldSummary, err := record.ReadSummary(c.Out)
	if record.IsLaterFormat(err) {
		return nil, err
	} else if err != nil {
		oldSummary = &Result{} // killed before it was written, or damaged: the checkpoints hold the same
	}
	storedIters := cmp.Or(max(saved.Iters, oldSummary.Iters), unlimited) // the budget that the run had so far

	// From here on, saved has the budget that is now asked for.
	saved.Out = c.Out
	settings.Of(&saved).Take(settings.Of(&c), settings.Resume)

	if err := spareInputs(&saved); err != nil {
		return nil, err
	}
	s, err := r.prepare(ctx, saved)
	if err != nil {
		return nil, err
	}
	s.folder = folder
	if err := s.checkSameRun(oldSummary); err != nil {
		return nil, err
	}
	checkpoints, err := s.readCheckpoints()
	if err != nil {
		return nil, err
	}
	s.recallOrigins(oldSummary, checkpoints)
	outdated := s.outdatedFormat(oldSummary, checkpoints)
	if outdated != 0 {
		clear(checkpoints)
	}
	if err := checkBudget(&s.config, saved.Iters, storedIters, oldSummary, checkpoints); err != nil {
		return nil, err
	}
	interrupted := func(o Outcome) bool { return o.Status == record.Interrupted }
	finished := len(oldSummary.Runs) == len(s.methods) && !slices.ContainsFunc(oldSummary.Runs, interrupted)
	sameBudget := cmp.Or(c.Iters, storedIters) == cmp.Or(oldSummary.Iters, unlimited) && saved.Until.Seconds() == oldSummary.Until
	checkpointsGone := finished && outdated == 0 && slices.Contains(checkpoints, nil)
	if checkpointsGone && sameBudget {
		return oldSummary, nil // starting again could only lose something
	}
	s.tellPrepared()
	if outdated != 0 {
		if err := folder.SetAside(outdated); err != nil {
			return nil, err
		}
		s.tell(fmt.Sprintf("an earlier release began this run, and its deadline timing gave wrong times, so the run is done again from its start; the earlier files stay in %s, as *%s",
			c.Out, record.KeptSuffix(outdated)))
	}
	if checkpointsGone {
		s.tell("some checkpoints are gone, so those methods start again")
	}
	if err := folder.KeepSummary(); err != nil {
		return nil, err
	}
	result, err := s.run(ctx, onRow)
	if result == nil { // the results are again as they were, and the checkpoints keep what was gained
		err = errors.Join(err, folder.Undo())
	}
	return result, err
}

// outdatedFormat returns the format of a deadline run that an earlier release stored. Its checkpoints have
// each node at another virtual time, so it cannot go on from them. For any other run it returns 0.
func (s *setup) outdatedFormat(oldSummary *Result, checkpoints []*journal.Checkpoint) int {
	format := cmp.Or(oldSummary.Format, record.Format)
	for _, saved := range checkpoints {
		if saved != nil {
			format = min(format, saved.Format)
		}
	}
	if s.network.model.Timing == wire.Deadline && format < record.FormatOfInstants {
		return format
	}
	return 0
}

func savedConfig(ctx context.Context, dir string) (Config, error) {
	c := DefaultConfig()
	path := filepath.Join(dir, record.ConfigFile)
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
	err = settings.Of(&c).Apply(path, dir, entries)
	return c, err
}

// whyUnresumable says why a run with these settings cannot be resumed. It is empty if it can.
func whyUnresumable(c *Config) string {
	if keys := piped(c); len(keys) > 0 {
		return "its --" + keys[0] + " came from standard input"
	}
	if strings.HasPrefix(c.Timing, "realtime") {
		return "its timing was realtime, which no seed fixes"
	}
	return ""
}

func (s *setup) resumable() bool { return s.folder != nil && whyUnresumable(&s.config) == "" }

// checkBudget refuses a budget that is less than the run has used. iters is the --iters that is now
// asked for, or 0, and storedIters is the one that the run had.
func checkBudget(c *Config, iters, storedIters int, oldSummary *Result, checkpoints []*journal.Checkpoint) error {
	least := 0
	for _, saved := range checkpoints {
		if saved != nil { // it may be anywhere short of the row after its last
			least = max(least, saved.Run.Iterations+c.Every, saved.Progress+1)
		}
	}
	least = min(least, storedIters)
	if iters != 0 && iters < least {
		return usage.Errorf("--iters %d is too few, because the run may have got as far as iteration %d: give that or more", iters, least)
	}
	if until := c.Until.Seconds(); oldSummary.Format != 0 && until != 0 && (until < oldSummary.Until || oldSummary.Until == 0) {
		return usage.Errorf("resuming can only extend a run's own --until, and %s does not: start a new run", c.Until)
	}
	return nil
}

// checkSameRun refuses to go on with other data, another network or other methods than the summary has.
func (s *setup) checkSameRun(oldSummary *Result) error {
	if oldSummary.Format == 0 { // there is no summary
		return nil
	}
	if err := s.problem.checkDigest(oldSummary.Problem.Digest); err != nil {
		return err
	}
	if oldSummary.Network.Digest != s.network.graphs.Digest {
		return changed("network")
	}
	if !slices.EqualFunc(oldSummary.Methods, s.methods, func(label string, m *method) bool { return label == m.Label }) {
		return usage.Errorf("cannot resume: the run had the methods %q, but its config.yaml now gives others", oldSummary.Methods)
	}
	return s.checkScripts(oldSummary)
}

func changed(what string) error {
	return usage.Errorf("cannot resume: the %s has changed since the run began; restore the file, or start a new run", what)
}

// readCheckpoints returns each method's newest sound checkpoint, with its state unread, or nil if it has
// none. It refuses one that was made under other settings.
func (s *setup) readCheckpoints() ([]*journal.Checkpoint, error) {
	checkpoints := make([]*journal.Checkpoint, len(s.methods))
	for i, m := range s.methods {
		for saved, damage := range s.folder.Checkpoints(i) {
			if record.IsLaterFormat(damage) {
				return nil, damage
			} else if damage != nil {
				continue
			}
			if err := s.checkFingerprint(m, saved.Settings); err != nil {
				return nil, err
			}
			checkpoints[i] = saved
			break
		}
	}
	return checkpoints, nil
}

// fingerprint holds all that a checkpoint of m depends on. Files count by content, so they
// may move, and the budget may grow.
func (s *setup) fingerprint(m *method) map[string]string {
	f := map[string]string{}
	for _, setting := range settings.Of(&s.config) {
		if !setting.Is(settings.Local | settings.Path | settings.Resume) {
			f[setting.Key] = strings.Join(setting.Values(), ",")
		}
	}
	f["data"] = s.problem.constants.Digest
	f["network"] = s.network.graphs.Digest
	f["algo"] = m.identity()
	return f
}

// checkFingerprint refuses a checkpoint that was made under other settings. Settings that were added
// since it was written are not in it, and had their defaults.
func (s *setup) checkFingerprint(m *method, saved map[string]string) error {
	now := s.fingerprint(m)
	if saved["network"] != now["network"] {
		return changed("network")
	}
	if err := s.problem.checkDigest(saved["data"]); err != nil {
		return err
	}
	for _, setting := range settings.Of(new(DefaultConfig())) {
		key := setting.Key
		was, stored := saved[key]
		if !stored && now[key] != "" {
			was = strings.Join(setting.Values(), ",")
		}
		if was != now[key] && key != "data" {
			return usage.Errorf("cannot resume: the run had %s %q, but its config.yaml now gives %q", key, was, now[key])
		}
	}
	return nil
}

// recallOrigins restores what config.yaml does not hold, since it has every setting resolved: which options the user
// gave, the notes, and the mixing rate that a default needed. Earlier releases kept some of that in the checkpoints.
func (s *setup) recallOrigins(oldSummary *Result, checkpoints []*journal.Checkpoint) {
	origins := s.folder.ReadOrigins()
	if origins.Network != nil {
		s.notes = origins.Notes
	}
	if known := cmp.Or(origins.Network, &oldSummary.Network); known.Tau > 0 {
		s.network.mixing.CompareAndSwap(nil, &graph.Mixing{Tau: known.Tau, Lambda: known.Lambda, Exact: known.LambdaExact})
	}
	for i, m := range s.methods {
		if origin, ok := origins.Methods[m.identity()]; ok {
			if given, err := script.Parse(spec.Rename(origin.Given, m.Given.Name)); err == nil {
				m.Given = given
			}
			m.tuned, m.Notes = origin.Tuned, origin.Notes
		} else if saved := checkpoints[i]; saved != nil && len(saved.Run.Notes) > 0 {
			m.tuned, m.Notes = saved.Run.Tuned, note.FromTexts(note.Text, saved.Run.Notes...)
		}
	}
}
