//go:build unix

package main

import (
	"cmp"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/sweep"
)

// wallTimes finds them by a file's ending. On a page they are the last cells of a table.
var wallTimes = map[string]*regexp.Regexp{
	".json": regexp.MustCompile(`"seconds": [0-9.e+-]+`),
	".html": regexp.MustCompile(`<td>[0-9.]+ s</td></tr>`),
}

// results returns each file of an output folder but the checkpoints, without its wall times.
func results(dir string) (map[string]string, error) {
	files := map[string]string{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || path.Dir(name) == record.CheckpointDir {
			return err
		}
		if record.IsTemporary(entry.Name()) && sweep.IsFolder(dir) { // a resume leaves it, since it may be another shard's
			return nil
		}
		content, err := os.ReadFile(filepath.Join(dir, name))
		if wallTime := wallTimes[path.Ext(name)]; wallTime != nil {
			content = wallTime.ReplaceAll(content, nil)
		}
		files[name] = string(content)
		return err
	})
	return files, err
}

// difference names the files in which two output folders differ.
func difference(a, b string) error {
	want, err1 := results(a)
	got, err2 := results(b)
	if err := cmp.Or(err1, err2); err != nil {
		return err
	}
	all := maps.Clone(want)
	maps.Copy(all, got)
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(all)), func(name string) bool {
		wanted, inA := want[name]
		found, inB := got[name]
		return inA == inB && wanted == found
	})
	if len(names) == 0 {
		return nil
	}
	return fmt.Errorf("%s and %s differ in %s", a, b, strings.Join(names, ", "))
}
