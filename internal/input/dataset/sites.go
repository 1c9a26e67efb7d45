package dataset

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/text"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// ByColumn is the partition that the reader must know of, since its column is no feature.
var ByColumn = spec.Kind{Name: "column", Doc: "one node for each value of a table's column", Options: []spec.Option{
	{Name: "name", Doc: "the column, by name or number", Type: spec.Text, Required: true},
}}

// SiteColumn is the column that a SPEC for --partition names, if it names one.
func SiteColumn(partition string) string {
	name, options, _ := strings.Cut(partition, ":")
	if s, err := ByColumn.Parse(options); err == nil && strings.EqualFold(strings.TrimSpace(name), ByColumn.Name) {
		return s.Text("name")
	}
	return ""
}

// IsFolder reports whether a value of --data is a folder. A built-in name is not, even beside a
// folder of that name, which may well hold its results.
func IsFolder(data string) bool {
	info, err := os.Stat(data)
	return err == nil && info.IsDir() && !IsBuiltIn(data)
}

// TakesFolder reports whether a setting with that value would read a folder, if there were one.
func TakesFolder(key, value string) bool {
	return key == "data" && !IsBuiltIn(value) || key == "test" && !IsShare(value)
}

// Files lists the paths of a folder's files in the order of their names, less those that systems
// and editors leave about.
func Files(folder string) ([]string, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, usage.Errorf("%w", err)
	}
	var paths []string
	for _, e := range entries {
		name, path := strings.ToLower(e.Name()), filepath.Join(folder, e.Name())
		if name[0] == '.' || name[0] == '~' || strings.HasSuffix(name, "~") || name == "thumbs.db" || name == "desktop.ini" || name == "__macosx" || strings.HasPrefix(name, "readme") {
			continue
		}
		if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
			return nil, usage.Errorf("%s is not a file, and a folder of data holds only one file for each node: move it out, or name a file", path)
		}
		paths = append(paths, path)
	}
	if len(paths) == 0 {
		return nil, usage.Errorf("the folder %s has no files: put one in it for each node", folder)
	}
	slices.SortFunc(paths, func(a, b string) int { return compareNames(stem(a), stem(b)) })
	return paths, nil
}

var (
	endings  = regexp.MustCompile(`(?i)(.)(\.[a-z][a-z0-9]*)?(\.gz|\.bz2|\.xz)?$`)
	numerals = regexp.MustCompile(`[0-9]+`)
)

// stem is a file's name without its endings.
func stem(path string) string { return endings.ReplaceAllString(filepath.Base(path), "$1") }

// compareNames puts site2 before site10.
func compareNames(a, b string) int {
	x, isX := text.Number(a)
	y, isY := text.Number(b)
	if isX && isY {
		return cmp.Or(cmp.Compare(x, y), cmp.Compare(a, b))
	} else if isX {
		return -1
	} else if isY {
		return +1
	}
	pad := func(digits string) string { return fmt.Sprintf("%024s", digits) }
	return cmp.Or(cmp.Compare(numerals.ReplaceAllStringFunc(a, pad), numerals.ReplaceAllStringFunc(b, pad)), cmp.Compare(a, b))
}

// loadFolder reads each file as one site, unless a column says otherwise.
func loadFolder(ctx context.Context, r Request) (*Dataset, error) {
	paths, err := Files(r.Data)
	if err != nil {
		return nil, err
	}
	d := &Dataset{Start: []int{0}}
	if d.Source, err = filepath.Abs(r.Data); err != nil {
		return nil, err
	}
	d.Name = filepath.Base(d.Source)
	parts, said := make([]*Dataset, len(paths)), map[string]bool{}
	for i, path := range paths {
		r.Data = path
		if parts[i], err = loadFile(ctx, r); err != nil {
			return nil, err
		}
		part := parts[i]
		for _, note := range part.Notes {
			if what := strings.TrimPrefix(note, path); !said[what] {
				said[what], d.Notes = true, append(d.Notes, note)
			}
		}
		if i == 0 {
			d.Features, d.Names, d.indexed, d.base = part.Features, part.Names, part.indexed, part.base
		} else if d.indexed {
			end := max(d.base+d.Features, part.base+part.Features)
			d.base = min(d.base, part.base)
			d.Features = end - d.base
		}
		if d.Names == nil && part.Features == d.Features {
			d.Names = part.Names
		}
		d.Classes = union(d.Classes, part.Classes, cmp.Compare)
		if part.Sites == nil {
			part.Sites, part.Site = []string{stem(path)}, make([]int32, part.Rows())
			if slices.Contains(d.Sites, part.Sites[0]) {
				return nil, usage.Errorf("%s and %s would both be the node %s: remove or rename one", paths[i-1], path, text.Quote(stem(path)))
			}
		}
		d.Sites = union(d.Sites, part.Sites, compareNames)
	}
	for _, part := range parts {
		if err := d.take(part, parts[0].Name); err != nil {
			return nil, err
		}
		sites := places(part.Sites, d.Sites)
		for _, site := range part.Site {
			d.Site = append(d.Site, int32(sites[site]))
		}
	}
	return d, nil
}

// union keeps a in order as it adds the names that only b has.
func union(a, b []string, compare func(a, b string) int) []string {
	for _, name := range b {
		if at, found := slices.BinarySearchFunc(a, name, compare); !found {
			a = slices.Insert(a, at, name)
		}
	}
	return a
}

// places gives each name's index among all, or -1. A name that is repeated takes the next of its kind.
func places(names, all []string) []int {
	free := map[string][]int{}
	for i, name := range all {
		free[name] = append(free[name], i)
	}
	at := slices.Repeat([]int{-1}, len(names))
	for i, name := range names {
		if left := free[name]; len(left) > 0 {
			at[i], free[name] = left[0], left[1:]
		}
	}
	return at
}

// take appends the rows of another file, matching LIBSVM's features by the index as written and a
// table's by name. Indices that d does not have are dropped. d has all of part's Classes, and got
// its columns from the file called first.
func (d *Dataset) take(part *Dataset, first string) error {
	differ := func(how string) error {
		return usage.Errorf("%s does not go with %s: %s; give both the same columns, in the same format", part.Name, first, how)
	}
	column := func(j int32) int { return int(j) + part.base - d.base }
	switch {
	case part.indexed != d.indexed:
		return differ("only one of them is a LIBSVM file")
	case (part.Classes == nil) != (d.Classes == nil):
		return usage.Errorf("%s has labels that are numbers beside files whose labels are text, or the reverse: write them alike", part.Name)
	case d.indexed:
	case part.Features != d.Features:
		return differ(fmt.Sprintf("they have %d and %d features", part.Features, d.Features))
	case part.Names != nil && d.Names != nil:
		at := places(part.Names, d.Names)
		if j := slices.Index(at, -1); j >= 0 {
			return differ(fmt.Sprintf("%s has no feature %s (if that is the label, name it with --label)", first, text.Quote(part.Names[j])))
		}
		column = func(j int32) int { return at[j] }
	}
	classes := places(part.Classes, d.Classes)
	for r, label := range part.Label {
		start := len(d.Index)
		for k := part.Start[r]; k < part.Start[r+1]; k++ {
			if j := column(part.Index[k]); 0 <= j && j < d.Features {
				d.add(j, part.Value[k])
			}
		}
		if !slices.IsSorted(d.Index[start:]) {
			_ = sortRow(d.Index[start:], d.Value[start:]) // no two columns have one place
		}
		if d.Classes != nil {
			label = float64(classes[int(label)])
		}
		if err := d.endRow(label); err != nil {
			return usage.Errorf("%s: %w", part.Name, err)
		}
	}
	return nil
}

// numberSites turns each row's cell, numbered as it came, into its site.
func (d *Dataset) numberSites(cells []string) {
	for _, cell := range cells {
		d.Sites = append(d.Sites, strings.Clone(cell))
	}
	slices.SortFunc(d.Sites, compareNames)
	sites := places(cells, d.Sites)
	for r, id := range d.Site {
		d.Site[r] = int32(sites[id])
	}
}
