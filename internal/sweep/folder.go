package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strconv"

	"github.com/gofrs/flock"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/input/configfile"
	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// The names in a sweep's folder, beside those that it shares with a run's.
const (
	ResultsFile  = "results.csv"
	CurvesFile   = "curves.csv"
	MediansFile  = "medians.csv"
	LevelsFile   = "levels.csv"
	BreakingFile = "breaking-points.csv"
	TableFile    = "table.tex"
	CellsDir     = "cells"
)

var (
	topFiles   = []string{ResultsFile, CurvesFile, MediansFile, LevelsFile, BreakingFile, TableFile, record.ReportFile, record.ConfigFile}
	runName    = regexp.MustCompile(`^[0-9]+-seed[0-9]+(-method[0-9]+-value[0-9]+)?\.json(\.format[0-9]+)?$`)
	figureName = regexp.MustCompile(`^(gap|node-gap|distance|accuracy|gradients|rounds|time|breaking|event-worst|event-recovery)` +
		`(-(gradients|epochs|rounds|messages|bytes|time|frontier)(-by-cell|-map)?|(-map)?(-[0-9]+)?)` +
		`(--[xy]-[\d.e-]+to[\d.e-]*|--log-x|--only-[\da-f]{8})*\.(svg|pdf)$`)
)

// IsFolder reports whether dir holds a sweep.
func IsFolder(dir string) bool { return exists(filepath.Join(dir, record.SweepFile)) }

// Read returns the sweep in dir.
func Read(dir string) (*Sweep, error) {
	var s Sweep
	path := filepath.Join(dir, record.SweepFile)
	if err := record.ReadJSON(path, &s); err != nil {
		return nil, err
	} else if s.Seeds < 1 || s.Settings["seed"] == nil {
		return nil, usage.Errorf("%s is damaged: it has no seeds", path)
	}
	return &s, s.checkShape()
}

// SpareInput refuses a sweep in dir that would change the file or folder that a flag names.
func SpareInput(dir, flag, path string) error {
	return record.SpareInput(dir, append([]string{record.SweepFile}, topFiles...), flag, path)
}

// peek returns the sweep in dir that s is to go on with, or nil if s is to start there anew.
func (s *Sweep) peek(dir string, force bool) (*Sweep, error) {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return nil, usage.Errorf("--out %s is a file, not a folder", dir)
	}
	for _, f := range s.Files {
		if err := SpareInput(dir, f.Setting, f.Path); err != nil {
			return nil, err
		}
	}
	for _, name := range []string{record.SummaryFile, record.TraceFile} {
		if exists(filepath.Join(dir, name)) {
			return nil, usage.Errorf("%s holds a run, not a sweep: give another --out", dir)
		}
	}
	if force {
		return nil, nil
	}
	for _, name := range topFiles {
		// In this order, because another shard writes sweep.json before any of these.
		if exists(filepath.Join(dir, name)) && !IsFolder(dir) {
			return nil, usage.Errorf("%s already holds a %s: give another --out, or --force to replace it", dir, name)
		}
	}
	if !IsFolder(dir) {
		return nil, nil
	}
	earlier, err := Read(dir)
	if err != nil {
		return nil, err
	}
	s.dropLaterDefaults(earlier)
	if difference := s.difference(earlier); difference != "" {
		return nil, usage.Errorf("%s holds a sweep %s: give another --out, or --force to replace it", dir, difference)
	} else if s.Seeds != 0 && s.Seeds < earlier.Seeds {
		return nil, usage.Errorf("--seeds %d is below the %d of the sweep in %s, which can only grow: give another --out, or --force to replace it", s.Seeds, earlier.Seeds, dir)
	}
	return earlier, nil
}

// enter makes the folder, and empties it under --force. The workers in a folder share a lock, and
// --force needs that lock alone. Some network file systems have no locks, which is no reason to refuse.
func (w *Worker) enter() error {
	if err := os.MkdirAll(filepath.Join(w.Dir, CellsDir), 0o777); record.IsFull(err) {
		return err
	} else if err != nil {
		return usage.Errorf("cannot write to %s: %w", w.Dir, err)
	}
	w.lock = flock.New(filepath.Join(w.Dir, CellsDir, "lock"), flock.SetPermissions(0o666))
	busy := usage.Errorf("another sim is writing to %s", w.Dir)
	if w.Force {
		if free, err := w.lock.TryLock(); err == nil && !free {
			return busy
		}
		if err := cmp.Or(erase(w.Dir), w.lock.Unlock()); err != nil {
			return err
		}
	}
	if free, err := w.lock.TryRLock(); err == nil && !free {
		return busy
	}
	return nil
}

// Close lets go of the folder.
func (w *Worker) Close() {
	if w.lock != nil {
		w.lock.Close()
	}
}

// claim makes dir the folder of s. Of the shards that start at once, one creates sweep.json and the
// rest compare with it.
func (s *Sweep) claim(dir string) error {
	path := filepath.Join(dir, record.SweepFile)
	if !exists(path) {
		if err := createJSON(path, s); err != nil {
			return err
		}
	}
	there, err := s.peek(dir, false)
	switch {
	case err != nil:
		return err
	case there == nil:
		return fmt.Errorf("%s was removed while the sweep started", path)
	case there.Seeds < s.Seeds, there.Format < s.Format:
		if err := record.WriteJSON(path, s); err != nil {
			return err
		}
	case exists(filepath.Join(dir, record.ConfigFile)):
		return nil
	}
	return record.WriteFile(filepath.Join(dir, record.ConfigFile), s.writeConfig)
}

// createJSON writes a whole file, unless one of that name appears first.
func createJSON(path string, value any) error {
	draft := filepath.Join(filepath.Dir(path), fmt.Sprintf(".draft.%016x.tmp", rand.Uint64()))
	if err := record.WriteJSON(draft, value); err != nil {
		return err
	}
	defer os.Remove(draft)
	if err := os.Link(draft, path); err == nil || errors.Is(err, fs.ErrExist) {
		return nil
	}
	return record.Rename(draft, path) // a file system without links
}

// erase removes a sweep's files and no others. sweep.json goes last, to mark what is left.
func erase(dir string) error {
	err := cmp.Or(
		removeAll(filepath.Join(dir, CellsDir), func(name string) bool { return runName.MatchString(name) || record.IsTemporary(name) }),
		RemoveFigures(dir, func(string) bool { return true }),
		removeAll(dir, record.IsTemporary),
	)
	for _, name := range append(topFiles[:len(topFiles):len(topFiles)], record.SweepFile) {
		if err == nil {
			err = removeAll(dir, func(found string) bool { return found == name })
		}
	}
	return err
}

// RemoveFigures removes those of a sweep's figures whose file names are stale.
func RemoveFigures(dir string, stale func(name string) bool) error {
	return removeAll(filepath.Join(dir, record.FiguresDir), func(name string) bool { return figureName.MatchString(name) && stale(name) })
}

func removeAll(dir string, match func(name string) bool) error {
	entries, err := os.ReadDir(dir)
	for _, e := range entries {
		if match(e.Name()) && (err == nil || errors.Is(err, fs.ErrNotExist)) {
			err = os.Remove(filepath.Join(dir, e.Name()))
		}
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

func (s *Sweep) writeConfig(w io.Writer) error {
	var entries []configfile.Entry
	for _, setting := range settings.Of(&experiment.Config{}) {
		if values := s.Settings[setting.Key]; values != nil {
			entries = append(entries, configfile.Entry{Key: setting.Key, Values: s.located(setting.Key, values), List: setting.IsList()})
		}
	}
	vary := configfile.Entry{Key: "vary", Sub: []configfile.Entry{}}
	for _, a := range s.Axes {
		vary.Sub = append(vary.Sub, configfile.Entry{Key: a.Key, Values: s.located(a.Key, a.Values), List: true})
	}
	entries = append(entries, vary, configfile.Entry{Key: "seeds", Values: []string{strconv.Itoa(s.Seeds)}})
	if s.Breaking != nil {
		entries = append(entries, configfile.Entry{Key: "breaking-point", Values: []string{s.Breaking.String()}})
	}
	return configfile.Write(w, "The settings of this sweep. To repeat it: sim sweep --config config.yaml", entries)
}
