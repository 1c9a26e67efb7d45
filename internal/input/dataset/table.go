package dataset

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/table"
	"github.com/gossiplab/gossiplab/internal/input/text"
)

// A dataTable is a table with a role for each column.
type dataTable struct {
	*table.Table
	label    int
	site     int // -1 if there is none
	features []int
	margins  []int    // columns with neither a name nor, so far, a value
	ignored  []string // those of --ignore-columns that it has
	mark     byte     // for decimals
}

func readTable(ctx context.Context, f *text.File, r Request) (*Dataset, error) {
	t := &dataTable{site: -1}
	var err error
	if isARFF(f) {
		t.Table, err = arffTable(ctx, f)
	} else {
		t.Table, err = table.OfNumbers(ctx, f, cmp.Or(r.model.label, r.Label))
	}
	if err != nil {
		return nil, err
	}
	if t.Table == nil {
		return nil, notATable(ctx, f)
	}
	if err := t.assignColumns(r); err != nil {
		return nil, err
	}
	if t.mark = map[string]byte{"point": '.', "comma": ','}[r.Decimal]; t.mark == 0 {
		t.mark, err = t.DecimalMark(append([]int{t.label}, t.features...), "say which is for decimals, with --decimal point or --decimal comma")
	}
	if err != nil {
		return nil, err
	}
	d, err := t.read(r)
	if err != nil {
		return nil, err
	}
	if d.Rows() == 1 && t.Separator == text.Blanks && t.Headings == nil {
		return nil, f.Errorf(t.Body[0].Line, "one row of plain numbers is no table, and LIBSVM rows have index:value pairs")
	}
	t.noteCounter()
	t.noteCommentedRows()
	return d, nil
}

func notATable(ctx context.Context, f *text.File) error {
	for _, err := range f.Rows(ctx, ',') {
		if err != nil {
			return err
		}
	}
	for number, line := range f.Lines() {
		return f.Errorf(number, "%s is neither a LIBSVM row (a label, then index:value pairs) nor a row of a table with a label and features", text.Quote(line))
	}
	return f.Empty("rows")
}

func (t *dataTable) read(r Request) (*Dataset, error) {
	d := &Dataset{Features: len(t.features), Start: []int{0}}
	var labels, sites table.Distinct
	skipped, grouped := 0, false
	for row, err := range t.Rows() {
		if err != nil {
			return nil, err
		}
		if j := t.firstMissing(row); j >= 0 {
			if !r.SkipIncomplete {
				return nil, t.missingCell(row, j)
			}
			skipped++
			continue
		}
		for _, j := range t.margins {
			if row.Cells[j] != "" {
				return nil, t.File.Errorf(row.Line, "%s is empty until this row: --ignore-columns %d drops it", t.Describe(j), j+1)
			}
		}
		for index, j := range t.features {
			cell := row.Cells[j]
			value, ok := text.LocalNumber(cell, t.mark)
			if !ok {
				value, ok = table.Truth(cell)
			}
			if !ok {
				return nil, t.badCell(cell, row.Line, j)
			}
			if value != 0 {
				d.add(index, value)
			}
			if !grouped && max(value, -value) >= 1000 && strings.IndexByte(cell, '.'+','-t.mark) >= 0 {
				grouped = true
				t.File.Notef("%s on line %d was read as %v, with a mark between thousands", text.Quote(cell), row.Line, value)
			}
		}
		if t.site >= 0 {
			d.Site = append(d.Site, sites.ID(row.Cells[t.site], row.Line))
		}
		if err := d.endRow(float64(labels.ID(row.Cells[t.label], row.Line))); err != nil {
			return nil, t.File.Errorf(row.Line, "%v", err)
		}
	}
	switch {
	case d.Rows() == 0 && skipped > 0:
		return nil, t.File.Errorf(0, "all %d rows have an empty or NA cell: drop the column that holds them with --ignore-columns", skipped)
	case d.Rows() == 0:
		return nil, t.File.Errorf(0, "the table has a header but no rows")
	case skipped > 0:
		t.File.Notef("%d of %d rows had an empty or NA cell, and were dropped", skipped, skipped+d.Rows())
	}
	d.columns = t.columns()
	d.Names = d.columns.features
	d.numberSites(sites.Cells)
	return d, t.resolveLabels(d, labels, r.Positive != "")
}

func (t *dataTable) firstMissing(row text.Row) int {
	for _, j := range t.features {
		if cell := row.Cells[j]; (cell == "" || cell[0]-'0' > 9) && text.IsMissing(cell) {
			return j
		}
	}
	if text.IsMissing(row.Cells[t.label]) {
		return t.label
	}
	if t.site >= 0 && row.Cells[t.site] == "" { // NA may be a country
		return t.site
	}
	return -1
}

func (t *dataTable) missingCell(row text.Row, j int) error {
	what, other := "is empty", ""
	if row.Cells[j] != "" {
		what = "holds " + text.Quote(row.Cells[j])
	}
	if j != t.label && j != t.site {
		other = fmt.Sprintf(", and --ignore-columns %d the column", j+1)
	}
	return t.File.Errorf(row.Line, "%s %s: --skip-incomplete drops such rows%s", t.Describe(j), what, other)
}

func (t *dataTable) badCell(cell string, line, j int) error {
	if text.LooksNumeric(cell) {
		return t.File.Errorf(line, "%s holds %s, but numbers are being read with %q for decimals: use one mark throughout, and give it with --decimal", t.Describe(j), text.Quote(cell), string(t.mark))
	}
	advice := fmt.Sprintf("--ignore-columns %d drops the column, and --label %d makes it the label", j+1, j+1)
	if t.Headings == nil && line == t.Body[0].Line {
		advice += "; if this line is the header, give --label by name"
	}
	return t.File.Errorf(line, "%s holds %s, which is not a finite number: %s", t.Describe(j), text.Quote(cell), advice)
}

// noteCounter points out a first feature that only numbers the rows.
func (t *dataTable) noteCounter() {
	j := t.features[0]
	first, _ := text.Number(t.Body[0].Cell(j))
	for r, row := range t.Body {
		if v, _ := text.Number(row.Cell(j)); v != first+float64(r) {
			return
		}
	}
	if len(t.Body) >= 5 {
		t.File.Notef("%s counts the rows, and is used as a feature; --ignore-columns %d drops it", t.Describe(j), j+1)
	}
}

// noteCommentedRows points out rows that may begin with '#' only because their first cell does.
func (t *dataTable) noteCommentedRows() {
	if !strings.Contains(t.File.Content, "#") {
		return
	}
	for number, line := range t.File.AllLines() {
		if number < cmp.Or(t.First, t.Body[0].Line) || line[0] != '#' || strings.HasPrefix(line, "#N/A") {
			continue
		}
		if cells := t.Split("_" + line); len(cells) == t.Width && slices.ContainsFunc(cells, text.LooksNumeric) {
			t.File.Notef("line %d looks like a row, but lines that begin with # are comments; quote a first cell that begins so", number)
			return
		}
	}
}
