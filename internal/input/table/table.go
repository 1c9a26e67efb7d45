// Package table turns text into a table with a title, headings, row names and units. Data,
// edges, contacts, weights and delays all take their columns and their numbers from it.
package table

import (
	"context"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/text"
)

// sampleCells bounds the rows that a layout is judged by.
const sampleCells = 1 << 20

// A Table is a file's rows and columns. All its rows are data until Begin says otherwise.
type Table struct {
	File      *text.File
	Separator byte
	Headings  []string   // nil if there are none
	Body      []text.Row // the first rows of data
	Whole     bool       // Body is all the rows
	First     int        // no line above this one holds data
	Width     int        // of a table of numbers, all of whose rows have that many cells

	ctx         context.Context
	ofNames     bool
	headingLine int
	reshape     func(cells []string) []string
}

// OfNames opens a table whose rows begin with so many cells that may be names, as edges and
// contacts do. What Python prints in brackets is one cell, and % also begins a comment.
func OfNames(ctx context.Context, f *text.File, cells int) *Table {
	t := &Table{File: f, Separator: declaredSeparator(f), Whole: true, ctx: ctx, ofNames: true}
	t.reshape = func(cells []string) []string { return cells }
	if t.Separator == 0 {
		t.Separator = separatorOfNames(f, cells)
	}
	held := 0
	for row, err := range t.Rows() {
		if err != nil || held > sampleCells && len(t.Body) > 4 {
			t.Whole = false // An error is met again when the rows are read.
			break
		}
		t.Body = append(t.Body, text.Row{Line: row.Line, Cells: slices.Clone(row.Cells)})
		held += len(row.Cells)
	}
	return t
}

// WithHeadings opens a table of numbers whose headings are known, and whose text is rows of CSV.
func WithHeadings(ctx context.Context, f *text.File, headings []string) *Table {
	return &Table{File: f, Separator: ',', Headings: headings, Body: f.Sample(','), Width: len(headings), ctx: ctx}
}

// Begin drops the first rows of the Body, which are a title and then any headings.
func (t *Table) Begin(above int, headings []string) {
	t.Headings = headings
	if above == 0 {
		return
	}
	last := t.Body[above-1].Line
	t.Body, t.First = t.Body[above:], last+1
	if headings != nil {
		t.headingLine = last
	}
}

// Reshape changes the cells of every row of a table of names, as by joining some or leaving some out.
func (t *Table) Reshape(change func(cells []string) []string) {
	t.reshape = change
	for k, row := range t.Body {
		t.Body[k].Cells = change(row.Cells)
	}
}

// NoteTitle says that the text above a line was not read as data.
func (t *Table) NoteTitle(line int) {
	t.File.Notef("the text above line %d was taken for a title or header, and skipped", line)
}

// Rows yields the rows of data. A row's cells are overwritten by the next.
func (t *Table) Rows() iter.Seq2[text.Row, error] { return t.From(t.First) }

// From yields the rows from a line on, and ends after an error.
func (t *Table) From(line int) iter.Seq2[text.Row, error] {
	return func(yield func(text.Row, error) bool) {
		for row, err := range t.File.Rows(t.ctx, t.Separator) {
			switch {
			case err != nil:
			case row.Line < line, t.ofNames && isRemark(row):
				continue
			case t.ofNames:
				row.Cells = t.reshape(bracketed(row.Cells, t.Separator))
			case !t.Fits(row):
				err = t.wrongWidth(row)
			}
			if !yield(row, err) || err != nil {
				return
			}
		}
	}
}

// Title returns what the file says about itself: its comments, and the lines above its headings.
func (t *Table) Title() (title []string) {
	for number, line := range t.File.AllLines() {
		if number < t.First && number != t.headingLine || line[0] == '#' || line[0] == '%' {
			title = append(title, strings.TrimLeft(line, "#% \t"))
		}
	}
	return title
}

// Comments returns the comments above the data, split as rows are.
func (t *Table) Comments() (comments [][]string) {
	for number, line := range t.File.AllLines() {
		if len(t.Body) == 0 || number >= t.Body[0].Line {
			break
		}
		if cells := t.Split(strings.TrimLeft(line, "#% \t")); cells != nil && (line[0] == '#' || line[0] == '%') {
			comments = append(comments, cells)
		}
	}
	return comments
}

// Split returns the cells that a line would have as a row, or nil.
func (t *Table) Split(line string) []string {
	if rows := (&text.File{Content: line}).Sample(t.Separator); len(rows) == 1 {
		return rows[0].Filled()
	}
	return nil
}

// HasRowNames reports whether the first column is headed as pandas and R head the names of rows.
func (t *Table) HasRowNames() bool { return len(t.Headings) > 0 && HeadsRowNames(t.Headings[0]) }

// Column finds the column that a flag names, by its heading or by its number from 1. Where there
// are no headings it takes them from the last comment above the data, as NumPy writes them.
func (t *Table) Column(flag, name string) (int, error) {
	name = strings.TrimSpace(name)
	number, err := strconv.Atoi(name)
	numbered := err == nil
	if !numbered && t.Headings == nil {
		t.Headings = t.commentedHeadings()
	}
	width := t.Width
	matches := text.Matching(t.Headings, name)
	if t.ofNames {
		width = max(len(t.Headings), len(t.Body[0].Cells))
	}
	switch {
	case len(matches) == 1 && !(numbered && t.ofNames): // pandas heads the columns of edges 0, 1, ….
		if numbered && number != matches[0]+1 {
			t.File.Notef("%s %s was taken as a name, that of column %d", flag, name, matches[0]+1)
		}
		return matches[0], nil
	case numbered && 1 <= number && number <= width:
		return number - 1, nil
	case numbered:
		return 0, t.File.Errorf(0, "%s %d is no column: they are numbered from 1 to %d", flag, number, width)
	case len(matches) > 1:
		return 0, t.File.Errorf(0, "%s %s could be column %d or %d: give the number", flag, text.Quote(name), matches[0]+1, matches[1]+1)
	case t.Headings == nil:
		return 0, t.File.Errorf(0, "%s %s is a name, but the table has no header: give a column number from 1 to %d", flag, text.Quote(name), width)
	}
	return 0, t.File.Errorf(0, "%s %s is no column: they are %s", flag, text.Quote(name), text.List(t.Headings, text.Quote))
}

func (t *Table) commentedHeadings() []string {
	comments := t.Comments()
	if len(comments) == 0 {
		return nil
	}
	switch last := comments[len(comments)-1]; {
	case t.ofNames, len(last) == t.Width && last[0] != "":
		return last
	case len(last) == t.Width: // The # is itself the first heading.
		return append([]string{"#"}, last[1:]...)
	case len(last) == t.Width-1 && (t.Separator == text.Blanks || t.Separator == '\t'):
		return append([]string{"#"}, last...)
	}
	return nil
}

// Heading is empty for a column that has none.
func (t *Table) Heading(j int) string { return text.Row{Cells: t.Headings}.Cell(j) }

// Describe names a column in a message.
func (t *Table) Describe(j int) string {
	name := "column " + strconv.Itoa(j+1)
	if t.Heading(j) != "" {
		name += " (" + text.Quote(t.Heading(j)) + ")"
	}
	return name
}

// EmptyOrBroken refuses a file with no rows of the things that it should hold.
func (t *Table) EmptyOrBroken(things string) error {
	for _, err := range t.From(0) {
		if err != nil {
			return err
		}
	}
	return t.File.Empty(things)
}
