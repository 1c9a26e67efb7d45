package graphfile

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gossiplab/gossiplab/internal/input/text"
)

// A matrix is a listing with a row and a column for each node.
type matrix struct {
	*listing
	n            int
	header       []string   // above the n columns; nil if there is none
	body         []text.Row // its first rows
	lead         int        // 1 where each row begins with its name
	labels       []string   // those names, of all the rows
	sameAsHeader bool       // the labels are the headings, in any order
}

// findMatrix returns nil unless the rows are a square of numbers that makes less sense as edges.
func (l *listing) findMatrix() (*matrix, error) {
	_, width := widths(l.sample)
	title := slices.IndexFunc(l.sample, func(r text.Row) bool {
		return len(r.Cells) >= max(2, width-1) && (width < 4 || len(r.Filled()) > 2 || !isName(r.Cells[0]) || text.LooksNumeric(r.Cells[1]))
	})
	if title < 0 || len(l.sample)-title > width+1 {
		return nil, nil
	}
	rows := l.sample[title:]
	var firsts []string
	for row, err := range l.rows(rows[0].Line) {
		if firsts = append(firsts, cell(row, 0)); err != nil || len(firsts) > width+1 {
			return nil, err
		}
	}
	for _, layout := range [][2]int{{1, 1}, {0, 0}, {1, 0}, {0, 1}} {
		top, lead := layout[0], layout[1]
		m := &matrix{listing: l, n: width - lead, body: rows[top:], lead: lead}
		if top == 0 && len(rows) > 1 && rows[0].Cells[0] == "" && cell(rows[1], 1) != "" {
			continue // the corner of a header, not of an empty diagonal
		}
		if len(firsts)-top != m.n || m.n < 2 || !m.labelled(rows[:top], firsts[top:]) {
			continue
		}
		if numeric := m.numeric(); !numeric && m.sameAsHeader && m.n > 3 {
			return m, nil // whose faulty entry is named when it is read
		} else if !numeric {
			continue
		}
		if is, err := m.convinces(); is || err != nil {
			if title > 0 {
				l.noteTitle(rows[0].Line)
			}
			return m, err
		}
	}
	return nil, nil
}

// entry reads a cell of a matrix, where a gap, a dash or infinity stands for 0.
func (m *matrix) entry(cell string) (float64, bool) {
	if v, ok := m.value(cell, time.Millisecond); ok {
		return v, true
	}
	switch strings.ToLower(cell) {
	case "true":
		return 1, true
	case "false", "-", ".", "inf", "infinity":
		return 0, true
	}
	return 0, text.IsMissing(cell)
}

// plain is an entry as it is written, with no unit.
func (m *matrix) plain(i, j int) float64 {
	v, ok := timeNumber(m.body[i].Cells[m.lead+j])
	if !ok {
		v, _ = m.entry(m.body[i].Cells[m.lead+j])
	}
	return v
}

func (m *matrix) numeric() bool {
	return !every(m.body, m.lead+1, isSign) && !slices.ContainsFunc(m.body, func(r text.Row) bool { // "0 - 1" is an edge
		return len(r.Cells) < m.lead+m.n || slices.ContainsFunc(r.Cells[m.lead:], func(c string) bool {
			_, ok := m.entry(c)
			return !ok
		})
	})
}

// labelled reports whether the row above the square and the column before it can be its labels.
func (m *matrix) labelled(above []text.Row, firsts []string) bool {
	usable := func(names []string) bool {
		return !slices.Contains(names, "") && len(slices.Compact(slices.Sorted(slices.Values(names)))) == m.n
	}
	corner := ""
	if len(above) > 0 {
		if m.header = above[0].Filled(); m.lead == 1 && len(m.header) == m.n+1 {
			corner, m.header = m.header[0], m.header[1:]
		}
		if len(m.header) != m.n || !usable(m.header) {
			return false
		}
		// A symmetric matrix begins with a row that is also its first column.
		if text.LooksNumeric(corner) || m.lead == 1 && corner == cell(m.body[0], 1) && text.LooksNumeric(firsts[0]) && !counts(m.body, 0) {
			return false
		}
	}
	if m.lead == 0 {
		_, _, ends := findEnds(m.header)
		return !ends || m.n > 4
	}
	m.labels = firsts
	m.sameAsHeader = slices.Equal(slices.Sorted(slices.Values(m.header)), slices.Sorted(slices.Values(firsts)))
	_, _, ends := findEnds(m.header)
	return usable(firsts) && (m.sameAsHeader || text.HeadsRowNames(corner) && !ends)
}

// hollow reports whether the diagonal is 0.
func (m *matrix) hollow() bool {
	for i := range m.body {
		if m.plain(i, i) != 0 {
			return false
		}
	}
	return true
}

// convinces weighs the signs of a matrix against those of a list that happens to be square.
func (m *matrix) convinces() (bool, error) {
	if m.sameAsHeader && !slices.ContainsFunc(m.labels, text.IsNumber) {
		return true, nil
	}
	hollow, symmetric, balanced := m.hollow(), true, true // balanced rows add up to 0 or 1
	whole, binary := true, true                           // of the first two columns
	for i := range m.body {
		sum := 0.0
		for j := range m.n {
			v := m.plain(i, j)
			sum, symmetric = sum+v, symmetric && (j >= len(m.body) || v == m.plain(j, i))
			if j < 2 {
				whole, binary = whole && v >= 0 && v == math.Trunc(v), binary && (v == 0 || v == 1)
			}
		}
		balanced = balanced && min(math.Abs(sum), math.Abs(sum-1)) < 0.05
	}
	// Labels that are numbers could as well be the first edge, or the first nodes of edges.
	doubtful := m.lead == 1 && m.header == nil && text.IsNumber(m.labels[0]) || m.lead == 0 && m.header != nil && text.IsNumber(m.header[0]) && text.Counting(m.header) < m.n
	edges := whole && !binary && loops(m.body, m.lead, m.lead+1) == 0 && connects(m.body, m.lead, m.lead+1)
	switch {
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
		sum := 0.0
		for i := range m.body {
			if v := math.Abs(m.plain(i, j)); v == 0 || v == 1 {
				sum += v
			} else {
				return false
			}
		}
		if sum != 2 {
			return false
		}
	}
	return true
}

// nodeNames are the labels, or else 0 to n − 1. R heads columns that have no names V1, V2, ….
func (m *matrix) nodeNames() []string {
	switch {
	case m.sameAsHeader || m.labels == nil && m.header != nil && (m.header[0] != "V1" || m.header[m.n-1] != fmt.Sprint("V", m.n)):
		return m.header
	case m.labels != nil:
		return m.labels
	}
	m.result.Unnamed = true
	names := make([]string, m.n)
	for i := range names {
		names[i] = strconv.Itoa(i)
	}
	return names
}

// read makes a link from i to j of each entry off the diagonal that is not 0.
func (m *matrix) read() error {
	for _, name := range m.nodeNames() {
		if err := m.declare(m.body[0].Line, tidy(name)); err != nil {
			return err
		}
	}
	if len(m.names) < m.n {
		return m.file.Errorf(m.body[0].Line, "two rows of the matrix have the same name: give each node its own")
	}
	var next int32
	for row, err := range m.rows(m.body[0].Line) {
		if err != nil {
			return err
		}
		i := next
		next++
		if m.sameAsHeader {
			i = m.ids[tidy(row.Cells[0])]
		}
		if len(row.Cells) < m.lead+m.n || len(row.Filled()) > m.lead+m.n {
			return m.file.Errorf(row.Line, "this row of the matrix has %d entries, and the others %d: complete it", len(row.Filled())-m.lead, m.n)
		}
		for j, cell := range row.Cells[m.lead : m.lead+m.n] {
			v, ok := m.entry(cell)
			if !ok {
				return m.file.Errorf(row.Line, "%s in column %d of the matrix is no number: correct it", text.Quote(cell), m.lead+j+1)
			}
			e := Edge{i, int32(j)}
			if v != 0 && e.From != e.To {
				if err := m.add(e, row.Line); err != nil {
					return err
				}
			}
			// Measurements mark a pair that gave no answer with 0 or −1; "0ms" is a delay.
			if m.wanted == Weights && (v != 0 || e.From == e.To) || m.wanted == Delays && (v > 0 || v == 0 && strings.HasSuffix(cell, "s")) {
				m.result.Values = append(m.result.Values, Value{e, v, row.Line})
			}
		}
	}
	m.result.OneWay, m.result.Reading = true, fmt.Sprintf("a matrix of %d × %d", m.n, m.n)
	m.result.Hint = "give each part an entry that is not 0 in a column of another, or keep only one"
	if !m.directed && m.wanted == NoValues {
		slices.SortFunc(m.edges, compareEdges)
		m.oneWay = slices.ContainsFunc(m.edges, func(e Edge) bool {
			_, back := slices.BinarySearchFunc(m.edges, Edge{e.To, e.From}, compareEdges)
			return !back
		})
	}
	return nil
}
