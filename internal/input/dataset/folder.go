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
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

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

var (
	// clutter is what systems, editors and authors leave beside data, in lower case.
	clutter = regexp.MustCompile(`^[.~]|~$|^#.*#$|^readme|^(thumbs\.db|desktop\.ini|__macosx|__pycache__|_?(success|done)|_(temporary|(common_)?metadata|(started|committed)_\d+))$|` +
		`^((\w+[-_])?licen[cs]e(-[a-z0-9-]+)?|copying|copyright|notice|citation|changelog|authors|manifest|checksums?|(md5|sha\d+)sums?)(\.(txt|md|rst|cff|bib|html))?$|` +
		`\.(\w+[-_])?(bak|bkp|backup|old|orig|save|swp|tmp|crc|md5|sha\d+|lock|py|ipynb|identifier)\d*$`)
	// copyMark is what people and file managers add to the name of a copy.
	copyMark = regexp.MustCompile(`(?i)^(copy of|copy|backup|bak|old|orig)[-_. ]+|[-_. ]+(copy|kopie|backup|bak|old|orig)[-_ \d]*$| ?\((\d+|.*copy.*)\)$`)
	// noSite is the name of a file that holds test rows, or the rows of all the sites.
	noSite = regexp.MustCompile(`(?i)^(test|valid|validation|holdout|all|combined|merged)([-_ ]?(data|set|rows|sites))?$`)
	// testMark ends the name of a site's own test rows.
	testMark = regexp.MustCompile(`(?i)([-_. ])(test|val|valid|validation|holdout)$`)
	endings  = regexp.MustCompile(`(?i)(.)(\.[a-z][a-z0-9]*)?(\.gz|\.bz2|\.xz)?$`)
	numerals = regexp.MustCompile(`[0-9]+`)
)

// A siteFile is one node's file. It has the name of that file, or of the subfolder that holds it.
type siteFile struct{ name, path string }

// Files lists the paths of a folder's files of data, in the order of their sites.
func Files(folder string) ([]string, error) {
	sites, _, err := listSites(folder, "")
	var paths []string
	for _, s := range sites {
		paths = append(paths, s.path)
	}
	return paths, err
}

// entries lists the files and subfolders of a folder, besides clutter and the file or folder at other.
func entries(folder, other string) (files, folders, skipped []string, err error) {
	all, err := os.ReadDir(folder)
	if err != nil {
		return nil, nil, nil, usage.Errorf("%w", err)
	}
	otherInfo, _ := os.Stat(other)
	for _, e := range all {
		path := filepath.Join(folder, e.Name())
		switch info, err := os.Stat(path); {
		case clutter.MatchString(strings.ToLower(e.Name())), os.SameFile(info, otherInfo):
			skipped = append(skipped, e.Name())
		case err != nil, info.Mode().IsRegular():
			files = append(files, path)
		default:
			folders = append(folders, path)
		}
	}
	return files, folders, skipped, nil
}

// listSites finds one file for each node, in the folder or in subfolders of their own.
func listSites(folder, other string) (sites []siteFile, skipped []string, err error) {
	files, folders, skipped, err := entries(folder, other)
	if err != nil {
		return nil, nil, err
	}
	for _, path := range files {
		sites = append(sites, siteFile{stem(path), path})
	}
	for _, path := range folders {
		inner, deeper, more, err := entries(path, other)
		if err != nil || len(files) > 0 || len(inner) != 1 || len(deeper) > 0 {
			return nil, nil, usage.Errorf("%s is not a file, and a folder of data holds either one file for each node, or a subfolder with one file for each: move it out, or name a file", path)
		}
		sites = append(sites, siteFile{filepath.Base(path), inner[0]})
		skipped = append(skipped, more...)
	}
	if len(sites) == 0 {
		return nil, nil, usage.Errorf("the folder %s has no files: put one in it for each node", folder)
	}
	slices.SortFunc(sites, func(a, b siteFile) int { return compareNames(a.name, b.name) })
	return sites, skipped, nil
}

// checkNames refuses a file that is named like a copy of another, such as "site2 (1).csv" or
// "site2.csv.1", or like rows that are no site's.
func checkNames(sites []siteFile, forTest bool) error {
	byName, byFile := map[string]string{}, map[string]string{}
	for _, s := range sites {
		byName[s.name] = s.path
		byFile[s.path] = s.path
	}
	for _, s := range sites {
		var original string
		if copyMark.MatchString(s.name) {
			original = byName[copyMark.ReplaceAllString(s.name, "")]
		}
		for path := s.path; original == "" && filepath.Ext(path) != ""; {
			path = strings.TrimSuffix(path, filepath.Ext(path))
			original = byFile[path]
		}
		if original != "" {
			return usage.Errorf("%s looks like a copy of %s: move it out, or rename it if it is a node of its own", s.path, original)
		}
		trained := cmp.Or(byName[testMark.ReplaceAllString(s.name, "")], byName[testMark.ReplaceAllString(s.name, "${1}train")])
		if !forTest && len(sites) > 1 && (noSite.MatchString(s.name) || trained != "" && trained != s.path) {
			return usage.Errorf("by its name, %s is not one node's data: move it out, give it to --test, or rename it if it is a node", s.path)
		}
	}
	return nil
}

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
	other := r.Test
	if IsShare(other) || IsBuiltIn(other) && r.forTest {
		other = ""
	}
	sites, skipped, err := listSites(r.Data, other)
	if err = cmp.Or(err, checkNames(sites, r.forTest)); err != nil {
		return nil, err
	}
	d := &Dataset{Start: []int{0}}
	if d.Source, err = filepath.Abs(r.Data); err != nil {
		return nil, err
	}
	d.Name = filepath.Base(d.Source)
	if skipped != nil {
		d.Notes = append(d.Notes, fmt.Sprintf("%s: these were not read as sites: %s", r.Data, text.List(skipped, text.Quote)))
	}
	parts := make([]*Dataset, len(sites))
	r.inFolder = true
	for i, s := range sites {
		r.Data = s.path
		parts[i], err = loadFile(ctx, r)
		if usage.Is(err) {
			return nil, usage.Errorf("%w; if the file is no node's data, move it out of the folder", err)
		} else if err != nil {
			return nil, err
		}
		part := parts[i]
		if stem(s.path) != s.name {
			part.Name = filepath.Join(s.name, part.Name)
		}
		if r.model.features == nil && (i == 0 || part.Features == d.Features) {
			r.model = part.columns
		}
		d.takeNotes(part)
		if i == 0 {
			d.Features, d.indexed, d.base = part.Features, part.indexed, part.base
		} else if d.indexed {
			end := max(d.base+d.Features, part.base+part.Features)
			d.base = min(d.base, part.base)
			d.Features = end - d.base
		}
		d.Classes = union(d.Classes, part.Classes, cmp.Compare)
		if part.Sites == nil {
			part.Sites, part.Site = []string{s.name}, make([]int32, part.Rows())
			if slices.Contains(d.Sites, part.Sites[0]) {
				return nil, usage.Errorf("%s and %s would both be the node %s: remove or rename one", sites[i-1].path, s.path, text.Quote(s.name))
			}
		}
		d.Sites = union(d.Sites, part.Sites, compareNames)
	}
	d.columns, d.Names = r.model, r.model.features
	for _, name := range strings.FieldsFunc(strings.Join(r.IgnoreColumns, ","), func(c rune) bool { return c == ',' }) {
		if !r.forTest && !slices.ContainsFunc(parts, func(part *Dataset) bool { return slices.Contains(part.columns.ignored, name) }) {
			return nil, usage.Errorf("--ignore-columns %s is no column of any file in %s", text.Quote(name), d.Name)
		}
	}
	for _, part := range parts {
		if err := d.take(part, parts[0].Name); err != nil {
			return nil, err
		}
		at := text.Places(part.Sites, d.Sites)
		for _, site := range part.Site {
			d.Site = append(d.Site, int32(at[site]))
		}
	}
	return d, checkLabels(parts, r.ManyClasses)
}
