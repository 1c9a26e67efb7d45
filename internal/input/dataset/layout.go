package dataset

import (
	"slices"
	"strconv"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/text"
)

// A layout is the shape of a table, worked out from its first rows.
type layout struct {
	file      *text.File
	separator byte
	width     int
	header    []string // nil if there is none
	firstLine int      // of the data
	sample    []text.Row
}

// truth reads True and False as pandas, R and spreadsheets write them.
func truth(cell string) (value float64, ok bool) {
	if strings.EqualFold(cell, "true") {
		return 1, true
	}
	return 0, strings.EqualFold(cell, "false")
}

// isValue reports whether a cell could be a feature's.
func isValue(cell string) bool {
	_, ok := truth(cell)
	return ok || text.LooksNumeric(cell)
}

func isWords(cell string) bool { return !text.IsMissing(cell) && !isValue(cell) }

func count[T any](things []T, is func(T) bool) (n int) {
	for _, thing := range things {
		if is(thing) {
			n++
		}
	}
	return n
}

// findSeparator takes the separator under which the rows look most like numbers, and among
// equals the one least likely to occur inside a cell.
func findSeparator(f *text.File) byte {
	if declared := f.DeclaredSeparator(); declared != 0 {
		return declared
	}
	best, bestGrade := byte(','), 0
	for _, separator := range []byte{'\t', ';', '|', ',', text.Blanks} {
		var split, someNumbers, allNumbers int
		// A title may have any shape, so rows count only from the first that has a number.
		rows := f.Sample(separator)
		rows = rows[max(0, slices.IndexFunc(rows, func(r text.Row) bool { return slices.ContainsFunc(r.Cells, isValue) })):]
		for _, row := range rows {
			cells := row.Filled()
			if len(cells) < 2 || strings.HasSuffix(cells[0], ",") || strings.HasSuffix(cells[0], ";") {
				continue
			}
			split++
			if slices.ContainsFunc(cells, isValue) {
				someNumbers++
			}
			if !slices.ContainsFunc(cells, isWords) {
				allNumbers++
			}
		}
		grade := count([]int{split, someNumbers, allNumbers}, func(n int) bool { return n > 0 && 2*n >= len(rows) && (n > 1 || len(rows) < 3) })
		if grade > bestGrade {
			best, bestGrade = separator, grade
		}
	}
	return best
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

// findLayout returns nil for text that does not split into columns.
func findLayout(f *text.File, label string) (*layout, error) {
	l := &layout{file: f, separator: findSeparator(f)}
	rows := f.Sample(l.separator)
	if l.width = usualWidth(rows); l.width < 2 {
		return nil, nil
	}
	titles := 0
	for titles < len(rows) && l.isTitle(rows[titles]) {
		titles++
	}
	if titles == len(rows) {
		return nil, nil
	}
	l.sample = rows[titles:]
	l.firstLine = l.sample[0].Line
	if first := l.sample[0]; l.isHeader(first, label) {
		l.header, l.sample, l.firstLine = first.Cells[:l.width], l.sample[1:], first.Line+1
	} else if titles > 0 {
		// What was taken for a title may be a header that does not fit the rows.
		switch last := rows[titles-1]; {
		case len(last.Filled()) == l.width-1 && l.width > 2 && text.HaveRowNames(l.sample):
			l.header = append([]string{""}, last.Filled()...) // as R's write.table leaves it
			titles--
		case count(last.Cells, func(c string) bool { return c != "" }) > 1 && (l.separator != text.Blanks || slices.ContainsFunc(last.Cells, text.IsNumber)):
			return nil, l.wrongWidth(last)
		}
	}
	if titles > 0 {
		f.Notef("the text above line %d was taken for a title, and skipped", rows[titles].Line)
	}
	return l, nil
}

func (l *layout) fits(row text.Row) bool {
	return len(row.Cells) >= l.width && len(row.Filled()) <= l.width
}

func (l *layout) wrongWidth(row text.Row) error {
	cells, advice := len(row.Cells), "complete the row, or begin it with # to leave it out"
	if cells > l.width {
		cells, advice = len(row.Filled()), "put quotes around a cell that holds the separator"
	}
	return l.file.Errorf(row.Line, "the row has %d cells where the others have %d: %s", cells, l.width, advice)
}

func (l *layout) isTitle(row text.Row) bool {
	filled := slices.DeleteFunc(slices.Clone(row.Cells), func(c string) bool { return c == "" })
	if !isWords(filled[0]) {
		return false
	}
	if !l.fits(row) {
		return true
	}
	// A spreadsheet pads its title, and any "Author, name" lines, to the table's width.
	return row.Cells[l.width-1] == "" && 2*len(filled) <= l.width && count(filled, isValue) == 0
}

// isHeader looks for words above columns of numbers. A row with a slip in one cell must not
// pass, or it would be dropped unseen.
func (l *layout) isHeader(row text.Row, label string) bool {
	if !l.fits(row) {
		return false
	}
	cells, below := row.Cells[:l.width], l.sample[1:]
	if isWords(label) && len(text.Matching(cells, label)) > 0 || !slices.ContainsFunc(below, l.fits) && count(cells, isValue) == 0 {
		return true
	}
	words, numbers := text.OverNumbers(cells, below, isValue)
	if words > numbers {
		if numbers > 0 {
			l.file.Notef("line %d was taken for the header, though some of its cells are numbers", row.Line)
		}
		return true
	}
	return l.isNumberedHeader(row)
}

// isNumberedHeader knows the 0,1,2,… that pandas writes above columns with no names.
func (l *layout) isNumberedHeader(row text.Row) bool {
	cells := row.Cells[:l.width]
	if cells[0] == "" {
		cells = cells[1:]
	}
	run := text.Counting(cells)
	if run < 2 || len(l.sample) < 2 || count(cells[run:], isWords) < len(cells)-run {
		return false
	}
	// Among whole numbers, a short run could as well be data.
	fractions := slices.ContainsFunc(l.sample[1].Cells, func(c string) bool { return strings.ContainsAny(c, ".,") })
	if run > 4 || fractions && len(cells) > 2 {
		l.file.Notef("line %d counts 0, 1, … and was taken for the header; if it is data, add a header above it", row.Line)
		return true
	}
	l.file.Notef("line %d counts 0, 1, … and was read as data; if it is a header, begin it with #", row.Line)
	return false
}

// commentedHeader is the comment just above the data, where NumPy's savetxt puts the names,
// if it has a name for each column.
func (l *layout) commentedHeader() []string {
	var above string
	number := 0
	for line := range strings.Lines(l.file.Content) {
		number++
		if number >= l.firstLine {
			break
		}
		if line = strings.TrimSpace(line); line != "" {
			above = line
		}
	}
	for _, candidate := range []string{strings.TrimLeft(above, "# "), `"#"` + strings.TrimPrefix(above, "#")} {
		if rows := (&text.File{Content: candidate}).Sample(l.separator); len(rows) == 1 && l.fits(rows[0]) && rows[0].Cells[0] != "" {
			return rows[0].Cells[:l.width]
		}
	}
	return nil
}

// column finds the column that a flag names, by name or by its number from 1.
func (l *layout) column(flag, name string) (int, error) {
	if _, err := strconv.Atoi(strings.TrimSpace(name)); err != nil && l.header == nil {
		l.header = l.commentedHeader()
	}
	return l.file.Column(flag, name, l.header, l.width)
}

// describe names a column in a message.
func (l *layout) describe(j int) string {
	name := "column " + strconv.Itoa(j+1)
	if l.header != nil && l.header[j] != "" {
		name += " (" + text.Quote(l.header[j]) + ")"
	}
	return name
}
