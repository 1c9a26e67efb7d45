package table

import (
	"context"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/text"
)

// Truth reads True and False as pandas, R and spreadsheets write them.
func Truth(cell string) (value float64, ok bool) {
	if strings.EqualFold(cell, "true") {
		return 1, true
	}
	return 0, strings.EqualFold(cell, "false")
}

// IsValue reports whether a cell could be a feature's.
func IsValue(cell string) bool {
	_, ok := Truth(cell)
	return ok || text.LooksNumeric(cell)
}

func isText(cell string) bool { return !text.IsMissing(cell) && !IsValue(cell) }

// Count is the number of things of which something is true.
func Count[T any](things []T, is func(T) bool) (n int) {
	for _, thing := range things {
		if is(thing) {
			n++
		}
	}
	return n
}

// usualWidth is the width of the commonest kind of row, less any trailing separators.
func usualWidth(rows []text.Row) (width int) {
	tally, usual := map[int]int{}, 0
	for _, row := range rows {
		n := len(row.Cells)
		if len(row.Filled()) > 1 {
			tally[n]++
			if tally[n] > tally[usual] || tally[n] == tally[usual] && n > usual {
				usual = n
			}
		}
	}
	for _, row := range rows {
		if len(row.Cells) == usual {
			width = max(width, len(row.Filled()))
		}
	}
	return width
}

// OfNumbers opens a table whose columns mostly hold numbers, and finds its title and headings. The
// label is a heading that it may have. It returns nil for text that does not split into columns.
func OfNumbers(ctx context.Context, f *text.File, label string) (*Table, error) {
	t := &Table{File: f, Separator: separatorOfNumbers(f), ctx: ctx}
	t.Body = f.Sample(t.Separator)
	if f.Array != nil {
		t.Width = f.Array.Columns
		return t, nil
	}
	t.Width = usualWidth(t.Body)
	titles := slices.IndexFunc(t.Body, func(r text.Row) bool { return t.Width > 1 && !t.isTitle(r) })
	if titles < 0 {
		return nil, nil
	}
	rows, last := t.Body[titles:], t.Body[max(titles-1, 0)]
	// What was taken for the title's last line may be a header that does not fit the rows.
	switch {
	case t.isHeader(rows, label):
		t.Begin(titles+1, rows[0].Cells[:t.Width])
	case titles == 0:
	case len(last.Filled()) == t.Width-1 && t.Width > 2 && t.HaveRowNames(last.Line, rows):
		t.Begin(titles, append([]string{""}, last.Filled()...)) // R's write.table leaves out the first heading.
		titles--
	case Count(last.Cells, func(c string) bool { return c != "" }) > 1 && (t.Separator != text.Blanks || slices.ContainsFunc(last.Cells, text.IsNumber)):
		return nil, t.wrongWidth(last)
	default:
		t.Begin(titles, nil)
	}
	if titles > 0 {
		t.NoteTitle(rows[0].Line)
	}
	return t, nil
}

// Fits reports whether a row has a cell for each column, and nothing after them.
func (t *Table) Fits(row text.Row) bool {
	return len(row.Cells) >= t.Width && len(row.Filled()) <= t.Width
}

func (t *Table) wrongWidth(row text.Row) error {
	cells, advice := len(row.Cells), "complete the row, or begin it with # to leave it out"
	if cells > t.Width {
		cells, advice = len(row.Filled()), "put quotes around a cell that holds the separator"
	}
	return t.File.Errorf(row.Line, "the row has %d cells where the others have %d: %s", cells, t.Width, advice)
}

func (t *Table) isTitle(row text.Row) bool {
	filled := slices.DeleteFunc(slices.Clone(row.Cells), func(c string) bool { return c == "" })
	if !isText(filled[0]) {
		return false
	}
	if !t.Fits(row) {
		return true
	}
	// A spreadsheet pads its title, and any "Author, name" lines, to the table's width.
	return row.Cells[t.Width-1] == "" && 2*len(filled) <= t.Width && Count(filled, IsValue) == 0
}

// isHeader looks for words above columns of numbers. A row with a slip in one cell must not
// pass, or it would be dropped unseen.
func (t *Table) isHeader(rows []text.Row, label string) bool {
	row := rows[0]
	if !t.Fits(row) {
		return false
	}
	cells, below := row.Cells[:t.Width], rows[1:]
	if isText(label) && len(text.Matching(cells, label)) > 0 || !slices.ContainsFunc(below, t.Fits) && Count(cells, IsValue) == 0 {
		return true
	}
	words, numbers := OverNumbers(cells, below, IsValue)
	if words > numbers {
		if numbers > 0 {
			t.File.Notef("line %d was taken for the header, though some of its cells are numbers", row.Line)
		}
		return true
	}
	return t.isNumberedHeader(rows)
}

// isNumberedHeader knows the 0,1,2,… that pandas writes above columns with no names.
func (t *Table) isNumberedHeader(rows []text.Row) bool {
	row := rows[0]
	cells := row.Cells[:t.Width]
	if cells[0] == "" {
		cells = cells[1:]
	}
	run := Counting(cells)
	if run < 2 || len(rows) < 2 || Count(cells[run:], isText) < len(cells)-run {
		return false
	}
	// Among whole numbers, a short run could as well be data.
	fractions := slices.ContainsFunc(rows[1].Cells, func(c string) bool { return strings.ContainsAny(c, ".,") })
	if run > 4 || fractions && len(cells) > 2 {
		t.File.Notef("line %d counts 0, 1, … and was taken for the header; if it is data, add a header above it", row.Line)
		return true
	}
	t.File.Notef("line %d counts 0, 1, … and was read as data; if it is a header, begin it with #", row.Line)
	return false
}
