package graphfile

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/table"
	"github.com/gossiplab/gossiplab/internal/input/text"
)

// A matrix is a listing with a row and a column for each node.
type matrix struct {
	*listing
	n      int        // columns
	above  int        // the rows of its title and header
	body   []text.Row // its first rows
	lead   int        // 1 where each row begins with its label
	corner []string   // the header's cells above the labels
	header []string   // above the n columns; nil if there is none
	units  []string   // those that the header and the labels give
	labels []string   // of all the rows; nil if there are none

	rowOf    []int  // each column's row by name, or -1; nil if they go by place
	unpaired string // a name that only one side has
}

// findMatrix returns nil unless the rows are a block of numbers that makes less sense as edges.
func (l *listing) findMatrix() (*matrix, error) {
	if err := l.check(asMatrix); err != nil {
		return nil, err
	}
	title, width := l.matrixTitle()
	most := width + 1
	if title >= 0 && isName(l.Body[title].Cell(2)) { // A matrix with names need not be square.
		most *= 20
	}
	if title < 0 || len(l.Body)-title > most {
		return nil, nil
	}
	if kept := l.namedColumns(l.Body[title:], width); kept != nil {
		l.Reshape(func(cells []string) []string { return pick(cells, kept) })
		width = len(kept)
	}
	rows := l.Body[title:]
	var firsts []string
	for row, err := range l.From(rows[0].Line) {
		if firsts = append(firsts, row.Cell(0)); err != nil || len(firsts) > most {
			return nil, err
		}
	}
	for _, margins := range [][2]int{{1, 1}, {0, 0}, {1, 0}, {0, 1}} {
		top, lead := margins[0], margins[1]
		m := &matrix{listing: l, n: width - lead, above: title + top, body: rows[top:], lead: lead}
		if top == 0 && len(rows) > 1 && rows[0].Cells[0] == "" && rows[1].Cell(1) != "" {
			continue // This is the corner of a header, not of an empty diagonal.
		}
		if m.n < 2 || len(m.body) < 2 || l.file.Array != nil && top+lead > 0 || !m.labelled(rows[:top], firsts[top:]) {
			continue
		}
		if numeric := m.numeric(); !numeric && m.rowOf != nil && m.n > 3 && (m.unpaired == "" || !m.isNumber(m.labels[0])) {
			return m, nil // Its faulty entry is named when it is read.
		} else if !numeric {
			continue
		}
		if is, err := m.convinces(); is || err != nil {
			if title > 0 {
				l.NoteTitle(rows[0].Line)
			}
			return m, err
		}
	}
	return nil, nil
}

// pick leaves a row alone if it lacks one of the columns, as a title does.
func pick(cells []string, columns []int) (picked []string) {
	for _, j := range columns {
		if j >= len(cells) {
			return cells
		}
		picked = append(picked, cells[j])
	}
	return picked
}

// matrixTitle counts the rows above a matrix and its header, and the cells of its rows. The title is
// -1 if there can be no matrix.
func (l *listing) matrixTitle() (title, width int) {
	rows := l.Body
	// Blanks split a title into many cells, and a header's corner too.
	for l.Separator == text.Blanks && len(rows) > 2 && rows[0].Line <= 20 {
		first, last := rows[0].Cells, rows[len(rows)-1].Cells
		end := first[len(first)-1]
		ofDelays := Delays.rank(strings.Join(first, " ")) == 3 || table.IsUnit(end) && rows[0].Cell(len(first)-2) == "in"
		if !isName(end) || isMark(end) || len(first) <= len(last) && (namesEnds(first) || !ofDelays) {
			break
		}
		if slices.ContainsFunc(first, func(c string) bool { return c == last[0] || c == rows[1].Cells[0] }) {
			_, width = widths(rows[1:])
			return len(l.Body) - len(rows), width
		}
		rows = rows[1:]
	}
	_, width = widths(rows)
	title = slices.IndexFunc(rows, func(r text.Row) bool {
		return len(r.Cells) >= max(2, width-1) && (width < 4 || len(r.Filled()) > 2 || !isName(r.Cells[0]) || text.LooksNumeric(r.Cells[1]))
	})
	if title < 0 {
		return title, width
	}
	return title + len(l.Body) - len(rows), width
}

// namedColumns finds the column that repeats a matrix's headings, wherever it stands. It returns that
// column and then those of entries, without row numbers or remarks. It is nil if that changes nothing.
func (l *listing) namedColumns(rows []text.Row, width int) []int {
	header, body := rows[0].Cells, rows[1:]
	if len(header) < width || len(body) < 2 {
		return nil
	}
	headings := map[string]bool{}
	for j, heading := range header[:width] {
		headings[heading] = headings[heading] || isName(heading) && !l.isEntry(heading) && l.isEntry(body[0].Cell(j))
	}
	for k := range width {
		if !headings[body[0].Cell(k)] && !headings[body[1].Cell(k)] {
			continue
		}
		kept, labels, shared := []int{k}, distinct(body, k), 0
		for j, heading := range header[:width] {
			remark := every(body, j, func(c string) bool { return !l.isEntry(c) && !table.IsUnit(c) || c == "" })
			if labels[heading] && headings[heading] {
				shared++
			}
			if j != k && (labels[heading] || !remark && (j > 0 || !counts(body, j))) {
				kept = append(kept, j)
			}
		}
		if shared > 1 && (k > 0 || len(kept) < width) {
			return kept
		}
	}
	return nil
}

// entry reads a cell of a matrix, where a mark such as a dash stands for 0.
func (b *builder) entry(cell string) (float64, bool) {
	if v, ok := weight(cell, b.mark); ok {
		return v, true
	}
	if v, ok := b.unit.Delay(cell, b.mark); ok && b.wanted == Delays {
		return v, true
	}
	v, ok := table.Truth(cell)
	return v, ok || isMark(cell)
}

func (b *builder) isEntry(cell string) bool {
	_, ok := b.entry(cell)
	return ok
}

// isNumber is also true of a fraction, and of a delay with its unit.
func (m *matrix) isNumber(cell string) bool {
	return m.isEntry(cell) && strings.ContainsAny(cell, "0123456789") || text.LooksNumeric(cell)
}

func (m *matrix) plain(row text.Row, j int) float64 {
	v, _ := m.entry(row.Cells[m.lead+j])
	return v
}

var numbering = regexp.MustCompile(`^(?:[VX]|Var|col_?)?(\d+)$`)

// isNumbering reports whether names only count from 0 or 1, as R's V1, V2, … do.
func isNumbering(names []string) bool {
	rows := make([]text.Row, len(names))
	for k, name := range names {
		rows[k].Cells = []string{numbering.ReplaceAllString(name, "$1")}
	}
	return counts(rows, 0)
}

// labelled reports whether the row above the entries and the cells before them can be their labels.
func (m *matrix) labelled(above []text.Row, firsts []string) bool {
	usable := func(names []string) bool {
		return !slices.Contains(names, "") && len(slices.Compact(slices.Sorted(slices.Values(names)))) == len(names)
	}
	square := len(firsts) == m.n
	if m.lead == 1 {
		m.labels = firsts
	}
	if len(above) == 0 {
		return square && usable(m.labels)
	}
	cells := m.joinUnits(above[0].Filled(), m.lead+m.n)
	spare := len(cells) - m.n
	if spare < 0 || spare > m.lead && (m.lead == 0 || m.Separator != text.Blanks) {
		return false
	}
	corner := strings.Join(cells[:spare], " ")
	m.corner, m.header = cells[:spare], cells[spare:]
	if m.wanted == Delays {
		var ofColumns, ofRows []string
		m.header, ofColumns = table.CutUnits(m.header)
		m.labels, ofRows = table.CutUnits(m.labels)
		m.units = slices.Compact(slices.Concat(ofColumns, ofRows))
	}
	if !usable(m.header) || !usable(m.labels) || m.isNumber(corner) {
		return false
	}
	ends := namesEnds(m.header)
	if m.lead == 0 {
		return square && (!ends || m.n > 4)
	}
	// A symmetric matrix begins with a row that is also its first column.
	if corner == m.body[0].Cell(1) && m.isNumber(m.labels[0]) && !counts(m.body, 0) {
		return false
	}
	return m.pairSides(corner) || square && table.HeadsRowNames(corner) && !ends
}

// pairSides matches the columns with the rows by name, and reports whether enough names are shared.
func (m *matrix) pairSides(corner string) bool {
	rowOf, shared, unpaired := text.Places(m.header, m.labels), 0, ""
	for j, row := range rowOf {
		if row >= 0 {
			shared++
		} else {
			unpaired = m.header[j]
		}
	}
	if row := slices.Index(text.Places(m.labels, m.header), -1); row >= 0 {
		unpaired = m.labels[row]
	}
	// A few numbers may be shared by chance, as between the first edge of a list and its first column.
	words := !m.isNumber(m.labels[0])
	enough := shared > 1 && 2*shared >= min(m.n, len(m.labels)) && (m.n > 3 || words)
	if table.HeadsRowNames(corner) {
		enough = shared > 0 && (m.n > 2 || words)
	}
	if unpaired != "" && (!enough || isNumbering(m.header) && isNumbering(m.labels)) {
		return false
	}
	m.rowOf, m.unpaired = rowOf, unpaired
	return true
}

func (m *matrix) numeric() bool {
	return !every(m.body, m.lead+1, isSign) && !slices.ContainsFunc(m.body, func(r text.Row) bool { // "0 - 1" is an edge
		return len(r.Cells) < m.lead+m.n || slices.ContainsFunc(r.Cells[m.lead:], func(c string) bool { return !m.isEntry(c) })
	})
}

// convinces weighs the signs of a matrix against those of a list that happens to be square.
func (m *matrix) convinces() (bool, error) {
	if m.file.Array != nil && m.n > 3 || m.rowOf != nil && (m.unpaired != "" || !slices.ContainsFunc(m.labels, m.isNumber)) {
		return true, nil
	}
	hollow, symmetric, balanced := true, true, true // A hollow diagonal is 0, and balanced rows add up to 0 or 1.
	whole, binary := true, true                     // of the first two columns
	for i, row := range m.body {
		sum := 0.0
		for j := range m.n {
			v := m.plain(row, j)
			sum, symmetric = sum+v, symmetric && (j >= len(m.body) || v == m.plain(m.body[j], i))
			if j < 2 {
				whole, binary = whole && v >= 0 && v == math.Trunc(v), binary && (v == 0 || v == 1)
			}
		}
		hollow = hollow && m.plain(row, i) == 0
		balanced = balanced && min(math.Abs(sum), math.Abs(sum-1)) < 0.05
	}
	// Labels that are numbers could as well be the first edge, or the first nodes of edges.
	doubtful := m.lead == 1 && m.header == nil && m.isNumber(m.labels[0]) || m.lead == 0 && m.header != nil && m.isNumber(m.header[0]) && table.Counting(m.header) < m.n
	edges := whole && !binary && loops(m.body, m.lead, m.lead+1) == 0 && connects(m.body, m.lead, m.lead+1)
	switch {
	case m.rowOf == nil && m.n > 2 && m.header != nil && m.labels != nil && !isNumbering(m.header) && !isNumbering(m.labels) && !hollow && !symmetric:
		return false, m.file.Errorf(m.body[0].Line, "the matrix's rows and columns have no name in common, such as %s: label them alike", text.Quote(m.header[0]))
	case m.n == 2:
		return !doubtful && (symmetric && !whole || m.wanted != NoValues && (hollow || balanced)), nil
	case hollow && (symmetric || m.n > 4):
		return true, nil
	case doubtful:
		return (symmetric || hollow || balanced) && (!whole || binary && m.n > 3), nil
	case !hollow && m.wanted == NoValues && m.header == nil && m.couldBeIncidence():
		return false, m.file.Errorf(m.body[0].Line, "with two entries in each column this could be an incidence matrix: give the adjacency matrix, with 0 on its diagonal")
	case hollow && edges:
		return false, m.file.Errorf(m.body[0].Line, "this could be a matrix or a list of edges: label a matrix's rows and columns with words, or give --graph-columns %s", nodesAt(m.lead, m.lead+1))
	}
	return !edges && (hollow || symmetric && m.n > 3 || balanced || !whole || binary || m.n > 4), nil
}

func (m *matrix) couldBeIncidence() bool {
	for j := range m.n {
		holding := func(size float64) int {
			return table.Count(m.body, func(r text.Row) bool { return math.Abs(m.plain(r, j)) == size })
		}
		if holding(1) != 2 || holding(0) != len(m.body)-2 {
			return false
		}
	}
	return true
}
