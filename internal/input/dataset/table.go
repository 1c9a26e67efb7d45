package dataset

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/text"
)

// A table is a layout with a role for each column.
type table struct {
	*layout
	label    int
	site     int // -1 if there is none
	features []int
	margins  []int // columns with neither a name nor, so far, a value
	mark     byte  // for decimals
}

func readTable(ctx context.Context, f *text.File, r Request) (*Dataset, error) {
	var l *layout
	var err error
	if isARFF(f) {
		l, err = arffLayout(ctx, f)
	} else {
		l, err = findLayout(f, r.Label)
	}
	if err != nil {
		return nil, err
	}
	if l == nil {
		return nil, notATable(ctx, f)
	}
	t := &table{layout: l, site: -1}
	if err := t.assignColumns(r); err != nil {
		return nil, err
	}
	if t.mark, err = t.decimalMark(ctx, r.Decimal); err != nil {
		return nil, err
	}
	d, err := t.read(ctx, r)
	if err != nil {
		return nil, err
	}
	if d.Rows() == 1 && t.separator == text.Blanks && t.header == nil {
		return nil, f.Errorf(t.firstLine, "one row of plain numbers is no table, and LIBSVM rows have index:value pairs")
	}
	t.noteCounter(d)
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

func (t *table) assignColumns(r Request) (err error) {
	ignored := make([]bool, t.width)
	for _, name := range r.IgnoreColumns {
		j, err := t.column("--ignore-columns", name)
		if err != nil {
			return err
		}
		ignored[j] = true
	}
	if r.Site != "" {
		j, err := t.column("--partition column:name", r.Site)
		if err == nil {
			t.site, ignored[j] = j, true
		} else if !r.forTest {
			return err
		}
	}
	if r.Label != "" {
		if t.label, err = t.column("--label", r.Label); err != nil {
			return err
		}
		if t.label == t.site {
			return t.file.Errorf(0, "%s is given to both --label and --partition: for nodes that each hold one class, use --partition sorted", t.describe(t.label))
		} else if ignored[t.label] {
			return t.file.Errorf(0, "%s is given to both --label and --ignore-columns", t.describe(t.label))
		}
	} else {
		for t.label = t.width - 1; t.label > 0 && ignored[t.label]; {
			t.label--
		}
		t.file.Notef("the label is the last column in use, %s; --label names another", t.describe(t.label))
	}
	for j := range t.width {
		unnamed := t.header == nil || t.header[j] == ""
		switch {
		case j == t.label || ignored[j]:
		case unnamed && !slices.ContainsFunc(t.sample, func(r text.Row) bool { return j < len(r.Cells) && r.Cells[j] != "" }):
			t.margins = append(t.margins, j)
		case j == 0 && t.header != nil && text.HeadsRowNames(t.header[0]):
			t.file.Notef("column 1 has no name, so it was taken for row names and left out; name it to make it a feature")
		default:
			t.features = append(t.features, j)
		}
	}
	if len(t.features) == 0 {
		return t.file.Errorf(0, "no column is left for features: a table needs one beside the label")
	}
	return nil
}

// rows yields the data rows, each with a cell for every column.
func (t *table) rows(ctx context.Context) iter.Seq2[text.Row, error] {
	return func(yield func(text.Row, error) bool) {
		for row, err := range t.file.Rows(ctx, t.separator) {
			if err == nil && row.Line < t.firstLine {
				continue
			}
			if err == nil && !t.fits(row) {
				err = t.wrongWidth(row)
			}
			if !yield(row, err) || err != nil {
				return
			}
		}
	}
}

// decimalMark goes by the first number that only one mark can read.
func (t *table) decimalMark(ctx context.Context, option string) (byte, error) {
	switch {
	case option == "comma":
		return ',', nil
	case option == "point", t.separator == ',' && !strings.Contains(t.file.Content, `"`):
		return '.', nil
	}
	var doubt string // the first number that the two marks read differently
	var doubtLine int
	var commas bool
	whole, pointed := make([]bool, t.width), make([]bool, t.width)
	columns := append([]int{t.label}, t.features...)
	for row, err := range t.rows(ctx) {
		if err != nil {
			return 0, err
		}
		for _, j := range columns {
			cell := row.Cells[j]
			if !strings.ContainsAny(cell, ".,") {
				whole[j] = whole[j] || text.IsNumber(cell)
				continue
			}
			_, point := text.LocalNumber(cell, '.')
			_, comma := text.LocalNumber(cell, ',')
			switch pointed[j] = pointed[j] || point; {
			case point && !comma:
				return '.', nil
			case comma && !point:
				t.file.Notef("numbers were read with a decimal comma, as in %s on line %d", text.Quote(cell), row.Line)
				return ',', nil
			case point && (doubt == "" || !commas && strings.Contains(cell, ",")):
				doubt, doubtLine, commas = cell, row.Line, strings.Contains(cell, ",")
			}
		}
	}
	// Three decimals throughout a column are common. Points between thousands go with
	// semicolons, and with smaller numbers that have none.
	mixed := slices.ContainsFunc(columns, func(j int) bool { return whole[j] && pointed[j] })
	if commas || doubt != "" && (t.separator == ';' || mixed && t.separator != ',') {
		return 0, t.file.Errorf(doubtLine, "the mark in %s could be for decimals or for thousands: say which is for decimals, with --decimal point or --decimal comma", text.Quote(doubt))
	}
	if doubt != "" && t.separator != ',' {
		t.file.Notef("the point in %s on line %d was read as a decimal point; --decimal comma makes it a mark for thousands", text.Quote(doubt), doubtLine)
	}
	return '.', nil
}

func (t *table) read(ctx context.Context, r Request) (*Dataset, error) {
	d := &Dataset{Features: len(t.features), Start: []int{0}}
	labels, sites := labelColumn{ids: map[string]int{}}, labelColumn{ids: map[string]int{}}
	skipped, grouped := 0, false
	for row, err := range t.rows(ctx) {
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
				return nil, t.file.Errorf(row.Line, "%s is empty until this row: --ignore-columns %d drops it", t.describe(j), j+1)
			}
		}
		for index, j := range t.features {
			cell := row.Cells[j]
			value, ok := text.LocalNumber(cell, t.mark)
			if !ok {
				value, ok = truth(cell)
			}
			if !ok {
				return nil, t.badCell(row, j)
			}
			if value != 0 {
				d.add(index, value)
			}
			if !grouped && max(value, -value) >= 1000 && strings.IndexByte(cell, '.'+','-t.mark) >= 0 {
				grouped = true
				t.file.Notef("%s on line %d was read as %v, with a mark between thousands", text.Quote(cell), row.Line, value)
			}
		}
		if t.site >= 0 {
			d.Site = append(d.Site, int32(sites.id(row.Cells[t.site], row.Line)))
		}
		if err := d.endRow(labels.id(row.Cells[t.label], row.Line)); err != nil {
			return nil, t.file.Errorf(row.Line, "%v", err)
		}
	}
	switch {
	case d.Rows() == 0 && skipped > 0:
		return nil, t.file.Errorf(0, "all %d rows have an empty or NA cell: drop the column that holds them with --ignore-columns", skipped)
	case d.Rows() == 0:
		return nil, t.file.Errorf(0, "the table has a header but no rows")
	case skipped > 0:
		t.file.Notef("%d of %d rows had an empty or NA cell, and were dropped", skipped, skipped+d.Rows())
	}
	if t.header != nil {
		for _, j := range t.features {
			d.Names = append(d.Names, strings.Clone(t.header[j]))
		}
	}
	d.numberSites(sites.cells)
	return d, t.resolveLabels(d, labels, r.Positive != "")
}

func (t *table) firstMissing(row text.Row) int {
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

func (t *table) missingCell(row text.Row, j int) error {
	what, other := "is empty", ""
	if row.Cells[j] != "" {
		what = "holds " + text.Quote(row.Cells[j])
	}
	if j != t.label && j != t.site {
		other = fmt.Sprintf(", and --ignore-columns %d the column", j+1)
	}
	return t.file.Errorf(row.Line, "%s %s: --skip-incomplete drops such rows%s", t.describe(j), what, other)
}

func (t *table) badCell(row text.Row, j int) error {
	cell := text.Quote(row.Cells[j])
	if text.LooksNumeric(row.Cells[j]) {
		return t.file.Errorf(row.Line, "%s holds %s, but numbers are being read with %q for decimals: use one mark throughout, and give it with --decimal", t.describe(j), cell, string(t.mark))
	}
	advice := fmt.Sprintf("--ignore-columns %d drops the column, and --label %d makes it the label", j+1, j+1)
	if t.header == nil && row.Line == t.firstLine {
		advice += "; if this line is the header, give --label by name"
	}
	return t.file.Errorf(row.Line, "%s holds %s, which is not a finite number: %s", t.describe(j), cell, advice)
}

// noteCounter points out a first feature that only numbers the rows.
func (t *table) noteCounter(d *Dataset) {
	first := func(r int) float64 {
		if k := d.Start[r]; k < d.Start[r+1] && d.Index[k] == 0 {
			return d.Value[k]
		}
		return 0
	}
	for r := range d.Rows() {
		if first(r) != first(0)+float64(r) {
			return
		}
	}
	j := t.features[0]
	if d.Rows() >= 5 {
		t.file.Notef("%s counts the rows, and is used as a feature; --ignore-columns %d drops it", t.describe(j), j+1)
	}
}

// noteCommentedRows points out rows that may begin with '#' only because their first cell does.
func (t *table) noteCommentedRows() {
	if !strings.Contains(t.file.Content, "#") {
		return
	}
	number := 0
	for line := range strings.Lines(t.file.Content) {
		number++
		if number < t.firstLine || !strings.HasPrefix(line, "#") || strings.HasPrefix(line, "#N/A") {
			continue
		}
		if rows := (&text.File{Content: "_" + line}).Sample(t.separator); len(rows) == 1 && t.fits(rows[0]) && slices.ContainsFunc(rows[0].Cells, text.LooksNumeric) {
			t.file.Notef("line %d looks like a row, but lines that begin with # are comments; quote a first cell that begins so", number)
			return
		}
	}
}
