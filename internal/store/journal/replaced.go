package journal

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

// A file that a run replaces stays beside the new one under a hidden name, until the Folder is closed. So a
// run that fails can put it back, and needs no room on the disk to do that.

const hiddenSuffix = ".replaced-by-sim"

// subfolders are those in which a run replaces files, in the order in which they are put back.
var subfolders = []string{record.FiguresDir, ".", record.CheckpointDir}

func hiddenPath(path string) string {
	return filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+hiddenSuffix)
}

func isHidden(name string) bool {
	return strings.HasPrefix(name, ".") && strings.HasSuffix(name, hiddenSuffix)
}

// Hide takes away a file of a run's folder, if it is there. Call it only while that Folder is open.
func Hide(path string) error {
	info, err := os.Lstat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case info.IsDir(): // which is not ours, and stays unless it is empty
		return os.Remove(path)
	}
	return record.Rename(path, hiddenPath(path))
}

// KeepSummary lets Undo bring back the summary. It stays in place meanwhile, for it says what the run began with.
func (f *Folder) KeepSummary() error {
	content, err := os.ReadFile(f.Path(record.SummaryFile))
	if err != nil {
		return nil // there is nothing to bring back
	}
	return record.WriteBytes(hiddenPath(f.Path(record.SummaryFile)), content)
}

// Undo puts back the files that were hidden. If they are an earlier run's, it first removes those of this one.
func (f *Folder) Undo() error {
	f.closeTrace()
	var err error
	if f.replacesRun {
		err = f.eachOfRun(removeFile)
	}
	for _, sub := range subfolders {
		err = cmp.Or(err, f.each(sub, isHidden, func(path string) error {
			name := strings.TrimSuffix(filepath.Base(path)[1:], hiddenSuffix)
			return record.Rename(path, filepath.Join(filepath.Dir(path), name))
		}))
	}
	return err
}

// removeLeftovers removes the hidden files, and those that a kill left half written.
func (f *Folder) removeLeftovers() (err error) {
	isLeftover := func(name string) bool { return isHidden(name) || record.IsTemporary(name) }
	ofScripts, _ := fs.Glob(os.DirFS(f.dir), "scripts/*")
	for _, sub := range append(ofScripts, subfolders...) {
		err = cmp.Or(err, f.each(sub, isLeftover, removeFile))
	}
	return err
}
