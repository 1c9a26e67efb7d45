package graphfile

import (
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/table"
	"github.com/gossiplab/gossiplab/internal/input/text"
)

// An edgeList is a listing with one edge on each line.
type edgeList struct {
	*listing
	unitAt int  // the column that gives each delay's unit
	headed bool // a heading or the flag says what column at.w holds
	mixing bool // The weights add up to the number of nodes, as a mixing matrix's do.

	counted, countedFrom int // the nodes that a first line promises, and the first one's number
}

// readListing reads a graph from rows and columns: as a matrix if it is one, and else as edges.
func readListing(b *builder) error {
	l := newListing(b, 2)
	if b.wanted == Delays {
		l.joinUnitRow()
	}
	if b.columns == "" && !l.banner.konect && !l.banner.market {
		if m, err := l.findMatrix(); err != nil {
			return err
		} else if m != nil {
			return m.read()
		}
	}
	e := &edgeList{listing: l}
	b.result.Hint = "link the parts, or keep only one; if it was misread, begin a header with #, quote names that have blanks, or give --graph-columns"
	return l.readPairs("edges", e.read, e.skipSize, e.findHeader, e.findColumns)
}

// findHeader passes over a title and a header, or finds the headings in a comment.
func (e *edgeList) findHeader() error {
	if e.file.Array != nil {
		return e.checkArray()
	}
	rows := e.Body[:min(len(e.Body), 200)]
	if len(rows) == 1 {
		if table.Find(rows[0].Cells, "source", "from") == 0 {
			e.Body = nil
		}
		return nil
	}
	skip := e.wordsAbove(rows)
	if skip == 0 && e.headsColumns(rows[0], rows[1:]) {
		skip = 1
	}
	return e.begin(skip, namesEnds, func(words []string) bool { return !namesEnds(words) && (e.Separator == text.Blanks || len(words) < 2) })
}

// checkArray refuses an array that is neither a square matrix nor a row for each edge.
func (e *edgeList) checkArray() error {
	a := e.file.Array
	if a.Columns == 2 || a.Columns == 3 && a.Rows > 2 || e.columns != "" {
		return nil
	}
	return e.file.Errorf(0, "the NumPy array is %d × %d: save a square matrix, or a row of i, j and perhaps a value for each edge", a.Rows, a.Columns)
}

// wordsAbove counts the leading rows that are words above numbers, or end in known headings. They
// are edges after all if a later edge names them again.
func (e *edgeList) wordsAbove(rows []text.Row) int {
	skip := slices.IndexFunc(rows, func(r text.Row) bool { return text.IsNumber(r.Cell(0)) || text.IsNumber(r.Cell(1)) })
	if skip < 0 || !every(rows[skip:], 0, text.IsNumber) || !every(rows[skip:], 1, text.IsNumber) {
		skip = 0
	}
	from, to := 0, 1
	for k, row := range rows[:min(len(rows)-1, max(skip, 5))] {
		if f, t, ok := findEnds(row.Cells); ok && (k < skip || k == 0 || !e.recurs(rows[0], 0, 1)) {
			skip, from, to = max(skip, k+1), f, t
			break
		}
	}
	if skip > 0 && e.recurs(rows[skip-1], from, to) {
		return 0
	}
	return skip
}

// headsColumns reports whether a first row is a header by the rules of tables.
func (e *edgeList) headsColumns(row text.Row, below []text.Row) bool {
	first := row.Filled()
	words, numbers := table.OverNumbers(first, below, text.LooksNumeric)
	switch {
	case table.HeadsRowNames(first[0]) && len(first) > 2, slices.ContainsFunc(first, e.isNamedColumn):
		return true
	case table.Counting(first) == len(first) && len(first) > 1 && e.Separator != text.Blanks:
		return every(below, 0, isName) && every(below, 1, isName) || len(first) > 2 && every(below, 2, func(c string) bool { return strings.Contains(c, ".") })
	case e.isAboveRowNames(first, 1):
		return !slices.ContainsFunc(first, text.IsNumber) && counts(below, 0)
	}
	return words > numbers && len(first) == len(below[0].Filled()) && !e.recurs(row, 0, 1)
}

// isNamedColumn reports whether --graph-columns gives a heading.
func (e *edgeList) isNamedColumn(heading string) bool {
	return table.IsWords(heading) && strings.Contains(strings.ToLower(e.columns)+",", "="+strings.ToLower(heading)+",")
}

// recurs reports whether a later row names either of a row's two ends.
func (l *listing) recurs(row text.Row, from, to int) bool {
	ends := func(r text.Row) []string {
		return []string{r.Cells[min(from, len(r.Cells)-1)], r.Cells[min(to, len(r.Cells)-1)]}
	}
	names := ends(row)
	for later, err := range l.From(row.Line + 1) {
		if err == nil && slices.ContainsFunc(ends(later), func(n string) bool { return n != "" && slices.Contains(names, n) }) {
			return true
		}
	}
	return false
}

func isArrow(cell string) bool { return cell == "--" || cell == "->" || cell == "<->" }

// findColumns takes the columns from the flag, or the header, or else the first two if they
// explain the file.
func (e *edgeList) findColumns() (err error) {
	e.arrows = every(e.Body, 1, isArrow)
	from, to, named := findEnds(e.Headings)
	switch {
	case e.columns != "":
		e.at, err = e.givenColumns("--graph-columns", e.columns, []string{"i", "j", "w"})
		e.arrows = e.arrows && e.at.i == 0 && e.at.j == 2
		e.headed = e.at.w != none
	case e.arrows:
		e.at = nodesAt(0, 2)
	case named:
		e.at = nodesAt(from, to)
	case len(e.Headings) > 2:
		from, to, _ = unclaimed(e.Headings, e.Body, func(k int) bool {
			heading := e.Headings[k]
			return Delays.heads(heading) || table.Mentions(heading, slices.Concat(weightWords, clockWords[1:])...) || strings.EqualFold(heading, "t")
		})
		e.at = nodesAt(from, to)
	}
	if err != nil {
		return err
	}
	if e.columns == "" && !named && !e.banner.konect && !e.banner.market {
		if err := e.check(asEdges); err != nil {
			return err
		}
	}
	if e.columns == "" {
		e.orient()
	}
	return e.findValues()
}

func (e *edgeList) read() error {
	if err := e.declareCounted(); err != nil {
		return err
	}
	zeroIsNoLink := e.wanted == NoValues && e.zeroIsNoLink()
	used := 2
	if e.arrows {
		used++
	}
	if e.wanted != NoValues {
		used++
	}
	ignored, zero := 0, 0
	for row, err := range e.Rows() {
		if err != nil {
			return err
		}
		cells := row.Filled()
		if len(cells) < e.at.width() || e.arrows && (!isArrow(cells[1]) || isArrow(row.Cell(3))) || e.columns == "" && (table.Depth(cells[e.at.i]) != 0 || table.Depth(cells[e.at.j]) != 0) {
			return e.file.Errorf(row.Line, `%s is not an edge: write two nodes on each line, as "i j"`, quoteRow(row))
		}
		from, to := e.ends(cells)
		if e.isMarked(from, to) {
			continue
		}
		if len(cells) > used && ignored == 0 && (e.wanted != Delays || !table.IsUnit(cells[len(cells)-1])) {
			ignored = row.Line
		}
		if e.wanted == NoValues && from != to && e.weighsNothing(row) {
			zero = row.Line
		}
		switch {
		case zero == row.Line && zeroIsNoLink:
			err = e.declare(row.Line, from, to)
		case e.arrows:
			err = e.declaredLink(from, to, cells[1] == "->", row.Line)
		default:
			err = e.join(from, to, row.Line)
		}
		if err == nil && e.wanted != NoValues {
			err = e.weighRow(from, to, row)
		}
		if err != nil {
			return err
		}
	}
	e.report(ignored, zero, zeroIsNoLink)
	return nil
}

// report says what was read, given a line with cells that were ignored and one with a weight of 0.
func (e *edgeList) report(ignored, zero int, zeroIsNoLink bool) {
	read := e.at
	if e.wanted == NoValues && (zero == 0 || !zeroIsNoLink) {
		read.w = none
	}
	e.result.Reading = "an edge list, columns " + read.String()
	if ignored > 0 && e.columns == "" && (read.w == none || e.wanted != NoValues) {
		e.file.Notef("the nodes are columns %d and %d: the rest of a line, as on line %d, is ignored", e.at.i+1, e.at.j+1, ignored)
	}
	switch {
	case zero > 0 && zeroIsNoLink:
		e.file.Notef("a pair with weight 0, as on line %d, is no link", zero)
	case zero > 0:
		e.file.Notef("a pair with 0 in column %d, as on line %d, was read as a link; --graph-columns %s leaves such pairs out", e.at.w+1, zero, e.at)
	}
	if e.banner.konect && len(e.Body[0].Filled()) > 3 {
		e.file.Notef("the edges have times, and were joined into one graph; --contacts replays them")
	}
}
