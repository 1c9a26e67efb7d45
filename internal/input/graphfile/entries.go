package graphfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/gossiplab/gossiplab/internal/input/table"
	"github.com/gossiplab/gossiplab/internal/input/text"
)

// declareNodes adds the matrix's nodes, and returns the node of each row and of each column.
func (m *matrix) declareNodes() (rows, columns []int32, err error) {
	line := m.body[0].Line
	if m.unpaired != "" && m.wanted != Delays {
		return nil, nil, m.file.Errorf(line, "the matrix is not square, or its sides differ: give %s both a row and a column", text.Quote(m.unpaired))
	}
	if m.unpaired != "" {
		m.file.Notef("only one side of the matrix has %s", text.Quote(m.unpaired))
	}
	heads, labels := slices.Clone(m.header), slices.Clone(m.labels)
	switch {
	case m.rowOf != nil:
		for j, row := range m.rowOf {
			if row >= 0 {
				labels[row] = heads[j]
			}
		}
	case heads != nil && labels == nil && (heads[0] != "V1" || !isNumbering(heads)), len(m.corner) > 0 && isNumbering(labels) && !isNumbering(heads):
		labels = heads
	case labels != nil:
		heads = labels
	default:
		m.result.Unnamed = true
		heads = make([]string, m.n)
		for i := range heads {
			heads[i] = strconv.Itoa(i)
		}
		labels = heads
	}
	var nodes []int32
	for _, name := range slices.Concat(heads, labels) {
		node, err := m.node(tidy(name), line)
		if err != nil {
			return nil, nil, err
		}
		nodes = append(nodes, node)
	}
	if int(nodes[m.n-1]) != m.n-1 {
		return nil, nil, m.file.Errorf(line, "two rows of the matrix have the same name: give each node its own")
	}
	return nodes[m.n:], nodes[:m.n], nil
}

// findUnit finds the decimal mark, and for delays the one unit that all the matrix's labels must agree on.
func (m *matrix) findUnit() (err error) {
	if m.wanted == NoValues {
		return nil
	}
	var places []int
	for j := range m.n {
		places = append(places, m.lead+j)
	}
	if m.mark, err = m.DecimalMark(places, markAdvice); err != nil || m.wanted != Delays {
		return err
	}
	corner := strings.Join(m.corner, " ")
	if table.Mentions(table.Spelt(corner), otherMeasures...) {
		return m.file.Errorf(0, "by its corner, %s, the matrix does not hold delays: give one that does, or correct the corner", text.Quote(corner))
	}
	m.title = append(m.Title(), corner)
	m.labelByComment()
	if Delays.rank(corner) == 3 { // Otherwise it may say what the labels are.
		m.units = append(m.units, corner)
	}
	return m.setUnit(strings.Join(m.units, ", "))
}

// labelByComment labels the nodes of a bare matrix by a comment with a word for each column, as NumPy
// writes a header. Prose may have as many words, but labels count only if the network shares them.
func (m *matrix) labelByComment() {
	comments := m.Comments()
	if !m.result.Unnamed || len(comments) == 0 {
		return
	}
	words := comments[len(comments)-1]
	if len(words) != m.n || slices.ContainsFunc(words, text.LooksNumeric) || Delays.rank(strings.Join(words, " ")) == 3 {
		return
	}
	for j, word := range words {
		m.builder.labels[strconv.Itoa(j)] = word
	}
	if m.Separator != text.Blanks && m.n > 2 { // This is no prose, so "us" is a name.
		m.title = slices.DeleteFunc(m.title, func(said string) bool { return slices.Equal(m.Split(said), words) })
	}
}

// checkSize counts the links of a large matrix before any is stored.
func (m *matrix) checkSize() error {
	if m.n*m.n <= MaxEdges {
		return nil
	}
	links := -m.n
	for row, err := range m.Rows() {
		if err != nil {
			return err
		}
		for _, cell := range row.Cells {
			if v, _ := text.Number(cell); math.Abs(v) > Dust {
				links++
			}
		}
		if links > MaxEdges+m.lead*m.n {
			return m.tooManyEdges(row.Line)
		}
	}
	return nil
}

// entries reads a row's numbers. In a row that adds up to 1, as in a mixing matrix, dust is 0.
func (m *matrix) entries(row text.Row, diagonal int) ([]float64, error) {
	if len(row.Cells) < m.lead+m.n || len(row.Filled()) > m.lead+m.n {
		return nil, m.file.Errorf(row.Line, "this row of the matrix has %d entries, and the others %d: complete it", len(row.Filled())-m.lead, m.n)
	}
	values := make([]float64, m.n)
	for j, cell := range row.Cells[m.lead : m.lead+m.n] {
		var ok bool
		if m.wanted == Delays {
			values[j], ok = m.unit.Delay(cell, m.mark)
			ok = ok && values[j] <= longestDelay || isMark(cell)
		} else {
			values[j], ok = m.entry(cell)
			ok = ok && (j == diagonal || !slices.Contains([]string{"x", "X", "×", "*"}, cell)) // A cross may mark a link.
		}
		if !ok {
			return nil, m.file.Errorf(row.Line, "%s in column %d of the matrix is no number that it could hold: correct it", text.Quote(cell), m.lead+j+1)
		}
	}
	mixing := m.wanted == Weights || m.wanted == NoValues && math.Abs(floats.Sum(values)-1) < 1e-3
	for j, v := range values {
		values[j] = m.swept(v, mixing)
	}
	return values, nil
}

// read makes a link from i to j of each entry off the diagonal that is not 0.
func (m *matrix) read() error {
	m.Begin(m.above, m.header)
	rows, columns, err := m.declareNodes()
	if err != nil {
		return err
	}
	if err := cmp.Or(m.findUnit(), m.checkSize()); err != nil {
		return err
	}
	transposed := m.wanted != Weights && headsTargets(strings.Join(m.corner, " "))
	if transposed && m.directed {
		m.file.Notef("by the matrix's corner, its rows are the receivers and its columns the senders")
	}
	next := 0
	for row, err := range m.Rows() {
		if err != nil {
			return err
		}
		values, err := m.entries(row, slices.Index(columns, rows[next]))
		if err != nil {
			return err
		}
		for j, v := range values {
			e := Edge{rows[next], columns[j]}
			if transposed {
				e = Edge{e.To, e.From}
			}
			if v != 0 && e.From != e.To {
				if err := m.add(e, row.Line); err != nil {
					return err
				}
			}
			// Measurements mark a pair that gave no answer with 0 or −1, but "0ms" is a delay.
			if m.wanted == Weights && (v != 0 || e.From == e.To) || m.wanted == Delays && (v > 0 || v == 0 && strings.HasSuffix(row.Cells[m.lead+j], "s")) {
				m.result.Values = append(m.result.Values, Value{e, v, row.Line})
			}
		}
		next++
	}
	m.result.OneWay, m.result.Reading = true, fmt.Sprintf("a matrix of %d × %d", len(rows), m.n)
	m.result.Hint = "give each part an entry that is not 0 in a column of another, or keep only one"
	halfEmpty := m.body[0].Cell(m.lead+1) == "" || m.body[1].Cell(m.lead) == ""
	if m.wanted == Weights && halfEmpty && len(m.edges) > 0 && !slices.ContainsFunc(m.edges, func(e Edge) bool { return (e.From < e.To) != (m.edges[0].From < m.edges[0].To) }) {
		return m.file.Errorf(0, "only one triangle of the matrix has weights: fill in the other")
	}
	if !m.directed && m.wanted == NoValues {
		slices.SortFunc(m.edges, compareEdges)
		m.oneWay = slices.ContainsFunc(m.edges, func(e Edge) bool {
			_, back := slices.BinarySearchFunc(m.edges, Edge{e.To, e.From}, compareEdges)
			return !back
		})
	}
	return nil
}
