package graphfile

import (
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/text"
)

// An edgeList is a listing with one edge on each line.
type edgeList struct {
	*listing
	header []string // nil if there is none
	body   []text.Row
	at     columns
	arrows bool // column 2 holds -- or ->
	headed bool // a heading or the flag says what column at.w holds

	counted, countedFrom int // the nodes that a first line promises, and the first one's number
}

// readListing reads a graph from rows and columns: as a matrix if it is one, and else as edges.
func readListing(b *builder) error {
	l := newListing(b, 2)
	if b.columns == "" && !l.banner.konect && !l.banner.market {
		if m, err := l.findMatrix(); err != nil {
			return err
		} else if m != nil {
			return m.read()
		}
	}
	e := &edgeList{listing: l, body: l.sample, at: nodesAt(0, 1)}
	for _, step := range []func() error{e.skipSize, e.findHeader, e.findColumns} {
		if len(e.body) == 0 {
			return l.emptyOrBroken("edges")
		}
		if err := step(); err != nil {
			return err
		}
	}
	if err := l.findLeft(e.body[0].Line, e.at); err != nil {
		return err
	}
	if err := e.readUnmarked(e.read); err != nil {
		return err
	}
	b.result.Hint = "link the parts, or keep only one; if it was misread, begin a header with #, quote names that have blanks, or give --graph-columns"
	return l.checkNames()
}

// findHeader passes over a title and a header, or finds the headings in a comment.
func (e *edgeList) findHeader() error {
	rows := e.body[:min(len(e.body), 200)]
	if len(rows) == 1 {
		if findHeading(rows[0].Cells, "source", "from") == 0 {
			e.body = nil
		}
		return nil
	}
	skip := e.wordsAbove(rows)
	if skip == 0 && e.headsColumns(rows[0], rows[1:]) {
		skip = 1
	}
	if skip == 0 {
		e.header = e.commentedHeader(rows[0])
		e.noteCounting(rows[0])
		return e.ctx.Err()
	}
	e.body = e.body[skip:]
	e.header = e.aboveRowNames(rows[skip-1].Filled(), e.body)
	_, _, named := findEnds(e.header)
	if skip > 1 || !named {
		e.noteTitle(e.body[0].Line)
	}
	if !named && len(e.header) != len(e.body[0].Filled()) && (e.separator == text.Blanks || len(e.header) < 2) {
		e.header = nil // a title
	}
	return e.ctx.Err()
}

// wordsAbove counts the leading rows that are words above numbers, or end in known headings. They
// are edges after all if a later edge names them again.
func (e *edgeList) wordsAbove(rows []text.Row) int {
	skip := slices.IndexFunc(rows, func(r text.Row) bool { return text.IsNumber(cell(r, 0)) || text.IsNumber(cell(r, 1)) })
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
	words, numbers := text.OverNumbers(first, below, text.LooksNumeric)
	switch {
	case text.HeadsRowNames(first[0]) && len(first) > 2, slices.ContainsFunc(first, e.isNamedColumn):
		return true
	case text.Counting(first) == len(first) && len(first) > 1 && e.separator != text.Blanks:
		return every(below, 0, isName) && every(below, 1, isName) || len(first) > 2 && every(below, 2, func(c string) bool { return strings.Contains(c, ".") })
	case len(e.aboveRowNames(first, below)) > len(first):
		return !slices.ContainsFunc(first, text.IsNumber) && counts(below, 0)
	}
	return words > numbers && len(first) == len(below[0].Filled()) && !e.recurs(row, 0, 1)
}

// isNamedColumn reports whether --graph-columns gives a heading.
func (e *edgeList) isNamedColumn(heading string) bool {
	return text.IsWords(heading) && strings.Contains(strings.ToLower(e.columns)+",", "="+strings.ToLower(heading)+",")
}

// recurs reports whether a later row names either of a row's two ends.
func (l *listing) recurs(row text.Row, from, to int) bool {
	ends := func(r text.Row) []string {
		return []string{r.Cells[min(from, len(r.Cells)-1)], r.Cells[min(to, len(r.Cells)-1)]}
	}
	names := ends(row)
	for later, err := range l.rows(row.Line + 1) {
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
	e.arrows = every(e.body, 1, isArrow)
	from, to, named := findEnds(e.header)
	switch {
	case e.columns != "":
		e.at, err = e.givenColumns("--graph-columns", e.columns, []string{"i", "j", "w"}, e.header, e.body[0])
		e.arrows = e.arrows && e.at.i == 0 && e.at.j == 2
		e.headed = e.at.w != none
	case e.arrows:
		e.at = nodesAt(0, 2)
	case named:
		e.at = nodesAt(from, to)
	case len(e.header) > 2:
		from, to, _ = unclaimed(e.header, e.body, func(k int) bool {
			return mentions(e.header[k], slices.Concat(weightWords, delayWords, clockWords[1:])...) || strings.EqualFold(e.header[k], "t")
		})
		e.at = nodesAt(from, to)
	}
	if err != nil {
		return err
	}
	if e.columns == "" && !named && !e.banner.konect && !e.banner.market {
		if err := e.explain(); err != nil {
			return err
		}
	}
	if e.at.w == none {
		return e.findValues()
	}
	return nil
}

func (e *edgeList) read(skip func(from, to string) bool) error {
	if err := e.declareCounted(); err != nil {
		return err
	}
	zeroIsNoLink, used := e.wanted == NoValues && e.zeroIsNoLink(), 2
	for _, more := range []bool{e.arrows, e.wanted != NoValues} {
		if more {
			used++
		}
	}
	ignored, zero := 0, 0
	for row, err := range e.rows(e.body[0].Line) {
		if err != nil {
			return err
		}
		cells := row.Filled()
		if len(cells) < e.at.width() || e.arrows && (!isArrow(cells[1]) || isArrow(cell(row, 3))) || e.columns == "" && (depth(cells[e.at.i]) != 0 || depth(cells[e.at.j]) != 0) {
			return e.file.Errorf(row.Line, `%s is not an edge: write two nodes on each line, as "i j"`, quoteRow(row))
		}
		from, to := e.ends(cells, e.at)
		if skip(from, to) {
			continue
		}
		if len(cells) > used && ignored == 0 && (e.wanted != Delays || units[cells[len(cells)-1]] == 0) {
			ignored = row.Line
		}
		weight, weighted := timeNumber(cell(row, e.at.w))
		if weighted && weight == 0 && from != to && e.wanted == NoValues {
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
			value, heading := e.valueIn(row)
			err = e.weigh(from, to, value, heading, row.Line)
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
	if e.banner.konect && len(e.body[0].Filled()) > 3 {
		e.file.Notef("the edges have times, and were joined into one graph; --contacts replays them")
	}
}
