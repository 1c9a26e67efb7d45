// Package journal keeps a run's folder while the run goes, so that nothing is lost however
// it ends: the trace, and for each method a log of its rows and its last two checkpoints.
package journal

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"syscall"

	"github.com/gofrs/flock"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// A Folder is a run's output folder, held against other writers.
type Folder struct {
	dir   string
	lock  *flock.Flock
	trace *rowFile

	replacesRun bool // it held an earlier run's files
}

var (
	topFiles = []string{record.ConfigFile, record.SummaryFile, record.TraceFile, record.SolutionFile, record.ScalingFile, record.NetworkFile,
		record.NodesFile, record.SpansFile, record.TimelineFile, record.ReportFile}
	checkpointName = regexp.MustCompile(`^([0-9]+\.(rows|state|earlier\.state)|origins\.json)$`)
)

// Vacant returns an error unless a new run may write to dir.
func Vacant(dir string, force bool) error {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return usage.Errorf("--out %s is a file, not a folder", dir)
	}
	if _, err := os.Lstat(filepath.Join(dir, record.SweepFile)); err == nil {
		return usage.Errorf("%s holds a sweep: give another --out", dir)
	}
	for _, name := range topFiles {
		if _, err := os.Lstat(filepath.Join(dir, name)); err == nil && !force {
			return usage.Errorf("%s already holds a %s: give another --out, or --force to replace the run there, or finish it with sim resume", dir, name)
		}
	}
	return nil
}

// SpareInput refuses a run in dir that would change the file or folder that a flag names.
func SpareInput(dir, flag, path string) error {
	var names []string
	(&Folder{dir: dir}).eachOfRun(func(path string) error {
		name, err := filepath.Rel(dir, path)
		names = append(names, name)
		return err
	})
	return record.SpareInput(dir, names, flag, path)
}

// Create takes dir for a new run. It hides an earlier run's files, and no others.
func Create(dir string, force bool) (*Folder, error) {
	f, err := Open(dir)
	if err != nil {
		return nil, err
	}
	if err = Vacant(dir, force); err == nil {
		err = f.eachOfRun(Hide)
	}
	if err != nil {
		f.Undo()
		f.Close()
		return nil, err
	}
	entries, _ := os.ReadDir(dir)
	f.replacesRun = slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return isHidden(e.Name()) })
	return f, nil
}

// eachOfRun calls do with the path of each file of a run. Checkpoints come first, so that they are never
// found beside another run's settings.
func (f *Folder) eachOfRun(do func(path string) error) error {
	err := f.each(record.CheckpointDir, checkpointName.MatchString, do)
	for _, name := range topFiles {
		if err == nil {
			err = do(f.Path(name))
		}
	}
	return err
}

// Open takes dir as it is.
func Open(dir string) (*Folder, error) {
	if err := os.MkdirAll(filepath.Join(dir, record.CheckpointDir), 0o777); err != nil {
		if record.IsFull(err) {
			return nil, err
		}
		return nil, usage.Errorf("cannot write to %s: %w", dir, err)
	}
	f := &Folder{dir: dir, lock: flock.New(filepath.Join(dir, record.CheckpointDir, "lock"), flock.SetPermissions(0o666))}
	// Some network file systems have no locks. That is no reason to refuse the run.
	if free, err := f.lock.TryLock(); err == nil && !free {
		return nil, usage.Errorf("another sim is writing to %s", dir)
	}
	if err := f.removeLeftovers(); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// SetAside keeps the files of a run of that format under other names, so that the run can start again.
func (f *Folder) SetAside(format int) error {
	for _, name := range topFiles {
		if err := record.KeepCopy(f.Path(name), format); err != nil {
			return err
		}
	}
	return f.each(record.CheckpointDir, checkpointName.MatchString, func(path string) error {
		return record.Rename(path, path+record.KeptSuffix(format))
	})
}

// each calls do with the path of each file in a subfolder whose name matches.
func (f *Folder) each(sub string, match func(name string) bool, do func(path string) error) error {
	entries, err := os.ReadDir(f.Path(sub))
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) {
		return nil
	}
	for _, e := range entries {
		if err == nil && match(e.Name()) {
			err = do(filepath.Join(f.dir, sub, e.Name()))
		}
	}
	return err
}

func removeFile(path string) error {
	if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// Path returns the path of a file in the folder.
func (f *Folder) Path(name string) string { return filepath.Join(f.dir, name) }

// StartTrace begins trace.csv anew, and hides the files that went with the old one's end. A
// resumed run fills it again from the methods' logs.
func (f *Folder) StartTrace() error {
	if err := cmp.Or(Hide(f.Path(record.SolutionFile)), Hide(f.Path(record.NodesFile)), Hide(f.Path(record.TraceFile))); err != nil {
		return err
	}
	if err := record.WriteBytes(f.Path(record.TraceFile), []byte(record.TraceHeader)); err != nil {
		return err
	}
	file, err := os.OpenFile(f.Path(record.TraceFile), os.O_WRONLY|os.O_APPEND, 0)
	if err == nil {
		f.trace = newRowFile(file)
	}
	return err
}

// Append adds a row to the trace.
func (f *Folder) Append(row record.Row) error { return incomplete(f.trace.append(row)) }

// Flush writes the rows that Append has held back.
func (f *Folder) Flush() error { return incomplete(f.trace.flush()) }

// Sync makes sure that the whole trace is on the disk.
func (f *Folder) Sync() error { return incomplete(f.trace.sync()) }

func incomplete(err error) error {
	if err != nil {
		return fmt.Errorf("the trace is incomplete: %w", err)
	}
	return nil
}

func (f *Folder) closeTrace() {
	if f.trace != nil {
		f.trace.close()
		f.trace = nil
	}
}

// Close removes the files that are still hidden, and lets go of the folder. A run that ends well has called Sync.
func (f *Folder) Close() {
	f.closeTrace()
	f.removeLeftovers()
	f.lock.Close()
}
