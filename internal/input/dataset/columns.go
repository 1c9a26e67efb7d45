package dataset

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/text"
)

// columns are a file's headings, by their roles. The other files of a data set follow those of the first.
type columns struct {
	file        string
	label, site string
	features    []string // nil if the file has no headings
	all         []string
	ignored     []string // the values of --ignore-columns that the file has
}

func (t *dataTable) columns() columns {
	c := columns{file: filepath.Base(t.File.Name), ignored: t.ignored}
	if t.Headings == nil {
		return c
	}
	for _, heading := range t.Headings[:t.Width] {
		c.all = append(c.all, strings.Clone(heading))
	}
	c.label, c.site = c.all[t.label], text.Row{Cells: c.all}.Cell(t.site)
	for _, j := range t.features {
		c.features = append(c.features, c.all[j])
	}
	return c
}

// findIgnored marks the columns of --ignore-columns. A value is a list unless it is a heading. Of
// several files, only one need have the column.
func (t *dataTable) findIgnored(r Request) ([]bool, error) {
	ignored := make([]bool, t.Width)
	for _, value := range r.IgnoreColumns {
		names := strings.Split(value, ",")
		if text.Matching(t.Headings, value) != nil {
			names = []string{value}
		}
		for _, name := range names {
			j, err := t.Column("--ignore-columns", name)
			if err == nil {
				ignored[j] = true
				t.ignored = append(t.ignored, strings.Split(name, ",")...)
			} else if !r.forTest && !r.inFolder || text.Matching(t.Headings, name) != nil {
				return nil, err
			}
		}
	}
	return ignored, nil
}

func (t *dataTable) assignColumns(r Request) error {
	ignored, err := t.findIgnored(r)
	if err != nil {
		return err
	}
	if t.Headings != nil && r.model.features != nil {
		return t.follow(r, ignored)
	}
	if r.Site != "" {
		j, err := t.Column("--partition column:name", r.Site)
		if err == nil {
			t.site, ignored[j] = j, true
		} else if !r.forTest {
			return err
		}
	}
	if err := t.findLabel(r.Label, ignored); err != nil {
		return err
	}
	for j := range t.Width {
		if j != t.label && !ignored[j] && !t.setAside(j) {
			t.features = append(t.features, j)
		}
	}
	if len(t.features) == 0 {
		return t.File.Errorf(0, "no column is left for features: a table needs one beside the label")
	}
	return nil
}

func (t *dataTable) findLabel(name string, ignored []bool) (err error) {
	if name == "" {
		for t.label = t.Width - 1; t.label > 0 && ignored[t.label]; {
			t.label--
		}
		if t.File.Array == nil || !t.File.Array.Labelled {
			t.File.Notef("the label is the last column in use, %s; --label names another", t.Describe(t.label))
		}
		return nil
	}
	switch t.label, err = t.Column("--label", name); {
	case err != nil:
		return err
	case t.label == t.site:
		return t.File.Errorf(0, "%s is given to both --label and --partition: for nodes that each hold one class, use --partition sorted", t.Describe(t.label))
	case ignored[t.label]:
		return t.File.Errorf(0, "%s is given to both --label and --ignore-columns", t.Describe(t.label))
	}
	return nil
}

// setAside reports whether a column is an empty margin, or holds the names of the rows.
func (t *dataTable) setAside(j int) bool {
	switch {
	case t.Heading(j) == "" && !slices.ContainsFunc(t.Body, func(r text.Row) bool { return r.Cell(j) != "" }):
		t.margins = append(t.margins, j)
	case j == 0 && t.HasRowNames():
		t.File.Notef("column 1 has no name, so it was taken for row names and left out; name it to make it a feature")
	default:
		return false
	}
	return true
}

// follow gives each column the role that its heading has in the first file. Test rows may have more columns.
func (t *dataTable) follow(r Request, ignored []bool) error {
	model := r.model
	wanted := append([]string{model.label}, model.features...)
	if model.site != "" && !r.forTest {
		wanted = append(wanted, model.site)
	}
	at := text.Places(wanted, t.Headings)
	if k := slices.Index(at, -1); k >= 0 {
		return t.File.Errorf(0, "it has no column %s, which %s has, but only %s: give both the same headings", text.Quote(wanted[k]), model.file, text.List(t.Headings, text.Quote))
	}
	t.label, t.features = at[0], at[1:1+len(model.features)]
	if model.site != "" && !r.forTest {
		t.site = at[len(at)-1]
	}
	for j, k := range text.Places(t.Headings, wanted) {
		switch {
		case k >= 0, ignored[j], t.setAside(j), text.Matching(model.all, t.Headings[j]) != nil && text.Matching(wanted, t.Headings[j]) == nil:
		case r.forTest:
			t.File.Notef("%s is not in %s, and was left out", t.Describe(j), model.file)
		default:
			return t.File.Errorf(0, "%s is not in %s: give both the same columns, or leave it out with --ignore-columns", t.Describe(j), model.file)
		}
	}
	return nil
}
