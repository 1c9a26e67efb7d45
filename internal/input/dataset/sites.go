package dataset

import (
	"fmt"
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

// union keeps a in order as it adds the names that only b has.
func union(a, b []string, compare func(a, b string) int) []string {
	for _, name := range b {
		if at, found := slices.BinarySearchFunc(a, name, compare); !found {
			a = slices.Insert(a, at, name)
		}
	}
	return a
}

// take appends the rows of another file, matching LIBSVM's features by the index as written.
// Indices that d does not have are dropped. d has all of part's Classes, and got
// its columns from the file called first.
func (d *Dataset) take(part *Dataset, first string) error {
	differ := func(how string) error {
		return usage.Errorf("%s does not go with %s: %s; give both the same columns, in the same format", part.Name, first, how)
	}
	switch {
	case part.indexed != d.indexed:
		return differ("only one of them is a LIBSVM file")
	case (part.Classes == nil) != (d.Classes == nil):
		return usage.Errorf("%s has labels that are numbers beside files whose labels are text, or the reverse: write them alike", part.Name)
	case d.indexed:
	case part.Features != d.Features:
		return differ(fmt.Sprintf("they have %d and %d features", part.Features, d.Features))
	}
	classes := text.Places(part.Classes, d.Classes)
	for r, label := range part.Label {
		for k := part.Start[r]; k < part.Start[r+1]; k++ {
			if j := int(part.Index[k]) + part.base - d.base; 0 <= j && j < d.Features {
				d.add(j, part.Value[k])
			}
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

// takeNotes adds the notes on another file, but for those that were made on an earlier one.
func (d *Dataset) takeNotes(part *Dataset) {
	for _, note := range part.Notes {
		if _, what, _ := strings.Cut(note, ": "); !slices.ContainsFunc(d.Notes, func(said string) bool { return strings.HasSuffix(said, what) }) {
			d.Notes = append(d.Notes, note)
		}
	}
}

// numberSites turns each row's cell, numbered as it came, into its site.
func (d *Dataset) numberSites(cells []string) {
	for _, cell := range cells {
		d.Sites = append(d.Sites, strings.Clone(cell))
	}
	slices.SortFunc(d.Sites, compareNames)
	sites := text.Places(cells, d.Sites)
	for r, id := range d.Site {
		d.Site[r] = int32(sites[id])
	}
}
