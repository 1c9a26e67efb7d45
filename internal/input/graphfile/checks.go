package graphfile

import (
	"math"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/table"
	"github.com/gossiplab/gossiplab/internal/input/text"
)

// A layoutCheck knows one kind of file that would be misread if its columns were taken by their places.
// Weights and attributes after the nodes explain themselves, but more nodes do not.
type layoutCheck struct {
	of     layout
	finds  func(*listing) bool
	looks  string
	remedy string // It is empty if naming the columns is enough.
}

// A layout is what a file is about to be read as.
type layout int

const (
	asMatrix layout = 1 << iota
	asEdges
	asContacts
)

const oneEach = `write one edge on each line, as "i j"`

// checks are made in this order. A file that names its columns needs none.
var checks = []layoutCheck{
	{asMatrix, (*listing).isTriangle, "this looks like one triangle of a matrix, or an adjacency list", "give every row all its entries, or " + oneEach},
	{asEdges, (*listing).isOneMessage, "this looks like a message or a list on one line, not a network", "if it was downloaded fetch it again, or else " + oneEach},
	{asEdges, (*listing).hasNodeSection, "this looks like Trivial Graph Format, with the nodes above a line of # and the edges below", "keep only the edges"},
	{asEdges, (*listing).listsNeighbours, "this looks like an adjacency list, with a node and its neighbours on each line", oneEach},
	{asEdges, (*listing).hasOneColumn, "besides the row names there is only one column", oneEach},
	{asEdges | asContacts, (*listing).hasWordForNode, "a column of nodes holds only one word, or only signs", ""},
	{asEdges, (*listing).hasSplitNames, "names seem to have blanks in them, or lines more than two nodes", "put such names in quotes, or commas between the columns"},
	{asEdges, (*listing).isBlock, "this looks like a matrix that is damaged or not square", "give each node a row and a column, or " + oneEach},
	{asEdges, (*listing).numbersItsRows, "the first column could number the rows, or hold nodes", ""},
	{asEdges, (*listing).hasLikelierEnds, "other columns look more like nodes than the first two do, as in timed contacts, which --contacts reads", ""},
	{asContacts, (*listing).defiesHeadings, "no heading names a time, and the rows do not look as the headings say", ""},
	{asContacts, (*listing).hasWordsLast, "this looks like edges with an attribute, and no time", `give a contact's time as a bare number or a date, as "t i j"`},
	{asContacts, (*listing).hasSecondTime, "the column after the first is sorted, and could be a time too", ""},
	{asContacts, (*listing).hasTimeLast, "the column after the first three is sorted, and could be the time", ""},
	{asContacts, (*listing).hasLikelierContacts, "the first three columns do not look like a time and two nodes", ""},
}

// check refuses the file at the first check that finds something.
func (l *listing) check(as layout) error {
	k := slices.IndexFunc(checks, func(c layoutCheck) bool { return c.of&as != 0 && c.finds(l) })
	if k < 0 {
		return nil
	}
	remedy := l.unless(checks[k].remedy)
	if checks[k].remedy == "" {
		remedy = l.wayOut(l.likeliestColumns())
	}
	return l.file.Errorf(l.Body[0].Line, "%s: %s", checks[k].looks, remedy)
}

// unless adds to a remedy what to do if the file needs none.
func (l *listing) unless(remedy string) string {
	if l.wanted == Delays {
		return remedy + `; delays are a square matrix, or "i j delay" on each line`
	}
	at := l.at
	at.w = none
	return remedy + "; if the file is right as it is, give " + l.flag(at)
}

// wayOut says how to name the columns. A file of delays has no flag for that.
func (l *listing) wayOut(likely columns) string {
	if l.wanted == Delays {
		return "add a header that names the columns i, j and delay, each once"
	}
	return "say which columns to read, as with " + l.flag(likely)
}

func (l *listing) flag(at columns) string {
	if l.at.t != none {
		return "--contact-columns " + at.String()
	}
	return "--graph-columns " + at.String()
}

// likeliestColumns puts the time of contacts in the column with the most values, besides the nodes.
func (l *listing) likeliestColumns() columns {
	if l.at.t == none {
		return likeliestNodes(l.Body, none)
	}
	likely, most := likeliestNodes(l.Body, l.lead()-1), 0
	for k := min(len(l.Body[0].Cells), 8) - 1; k >= l.lead(); k-- {
		if n := len(distinct(l.Body, k)); k != likely.i && k != likely.j && isTime(l.Body[0].Cell(k)) && n > most {
			likely.t, most = k, n
		}
	}
	if likely.t == none {
		return l.at
	}
	return likely
}

func (l *listing) numbered() bool {
	return every(l.Body, l.at.i, text.IsNumber) && every(l.Body, l.at.j, text.IsNumber)
}

// hasMoreColumns reports whether every edge has its nodes, and some edge has more.
func (l *listing) hasMoreColumns() bool {
	least, most := widths(l.Body)
	return most > l.at.width() && least >= l.at.width() && !l.arrows
}

// isTriangle reports whether each row, below what may be a title and a header, has one cell more than
// the row before it, or each one less.
func (l *listing) isTriangle() bool {
	if len(l.Body) < 4 {
		return false
	}
	rows := l.Body[min(2, len(l.Body)-4):]
	step := len(rows[1].Cells) - len(rows[0].Cells)
	for k := range rows[1:] {
		if len(rows[k+1].Cells)-len(rows[k].Cells) != step || step*step != 1 {
			return false
		}
	}
	return true
}

func (l *listing) isOneMessage() bool {
	first := l.Body[0]
	return len(l.Body) == 1 && (strings.HasSuffix(first.Cells[0], ":") || isName(first.Cell(2)) && !l.arrows && !l.numbered())
}

func (l *listing) hasOneColumn() bool { return len(l.Headings) == 2 && l.HasRowNames() }

func (l *listing) hasWordForNode() bool {
	return (l.at.t != none || l.hasMoreColumns()) && noNodes(l.Body, l.at)
}

// couldPair reports whether a column and the one after the nodes could be the edges instead.
func (l *listing) couldPair(k int) bool {
	return l.wanted == NoValues && l.hasMoreColumns() && alike(l.Body, k, l.at.width()) && loops(l.Body, k, l.at.width()) == 0
}

func (l *listing) numbersItsRows() bool {
	rows, at, third := l.Body, l.at, l.at.width()
	return len(rows) > 2 && counts(rows, at.i) && l.couldPair(at.j) && !repeats(rows, at.j, third) &&
		(loops(rows, at.i, at.j) > 0 || connects(rows, at.j, third) && !follows(rows, at.i, at.j))
}

func (l *listing) hasLikelierEnds() bool {
	rows, at, third := l.Body, l.at, l.at.width()
	return slices.ContainsFunc([]int{at.j, at.i}, func(k int) bool {
		if !l.couldPair(k) {
			return false
		}
		own := overlap(rows, at.i, at.j)
		odd := loops(rows, at.i, at.j) > 0 && repeats(rows, at.i, at.j) || own == 0 && !consecutive(distinct(rows, at.i), distinct(rows, at.j))
		return odd && overlap(rows, k, third) > own && connects(rows, k, third)
	})
}

// defiesHeadings reports whether what looks like the time is headed as a node, or as another quantity.
func (l *listing) defiesHeadings() bool {
	from, to, named := findEnds(l.Headings)
	return named && (l.at.t == from || l.at.t == to) || table.Mentions(l.Heading(l.at.t), slices.Concat(weightWords, delayWords, otherMeasures)...)
}

func (l *listing) hasWordsLast() bool {
	rows, at := l.Body, l.at
	return at.t < at.i && every(rows, at.j, isName) && overlap(rows, at.t, at.i) > 0 && couldBeEdges(rows, nodesAt(at.t, at.i))
}

// hasFourthColumn reports whether contacts have more than a time and two nodes.
func (l *listing) hasFourthColumn() bool { return len(l.Body[0].Cells) > l.lead()+3 }

func (l *listing) hasSecondTime() bool {
	rows, at, next := l.Body, l.at, nodesAt(l.at.j, l.at.j+1)
	return l.hasFourthColumn() && at.t < at.i && rises(rows, at.i) && (overlap(rows, at.i, at.j) == 0 || counts(rows, at.t)) &&
		!constant(rows, next.j) && couldBeEdges(rows, next)
}

func (l *listing) hasTimeLast() bool {
	rows, at := l.Body, l.at
	return l.hasFourthColumn() && at.t < at.i && rises(rows, at.j+1) && overlap(rows, at.t, at.i) > 0 && couldBeEdges(rows, nodesAt(at.t, at.i))
}

func (l *listing) hasLikelierContacts() bool {
	if !l.hasFourthColumn() {
		return false
	}
	rows, at, likely := l.Body, l.at, l.likeliestColumns()
	if likely.i == at.i && likely.j == at.j || !couldBeEdges(rows, likely) {
		return false
	}
	return loops(rows, at.i, at.j) > 0 ||
		overlap(rows, likely.i, likely.j) > 2*overlap(rows, at.i, at.j) && !consecutive(distinct(rows, at.i), distinct(rows, at.j))
}

// hasNodeSection reports whether a line of # parts a list of nodes from edges between them.
func (l *listing) hasNodeSection() bool {
	at := strings.Index(l.file.Content, "\n#\n")
	if at < 0 {
		return false
	}
	line := l.file.LineAt(at + 1)
	cut := slices.IndexFunc(l.Body, func(r text.Row) bool { return r.Line > line })
	if cut < 2 {
		return false
	}
	ids := distinct(l.Body[:cut], 0)
	known := func(name string) bool { return ids[name] }
	return len(ids) == cut && every(l.Body[cut:], 0, known) && every(l.Body[cut:], 1, known) &&
		!slices.ContainsFunc(l.Body[:cut], func(r text.Row) bool { return ids[r.Cell(1)] && r.Cell(1) != r.Cell(0) })
}

// listsNeighbours reports whether each node has one line, and all that follows it there are nodes.
func (l *listing) listsNeighbours() bool {
	rows := l.Body
	least, most := widths(rows)
	if every(rows, 0, func(c string) bool { return strings.HasSuffix(c, ":") }) {
		return true
	}
	// NetworkX dates its adjacency lists. In the multiline kind each neighbour has a line, with braces.
	dated := slices.ContainsFunc(l.Comments(), func(c []string) bool { return len(c) > 0 && c[0] == "GMT" })
	if slices.ContainsFunc(rows, func(r text.Row) bool {
		return r.Cell(1) == "{}" || dated && strings.HasSuffix(r.Cells[len(r.Cells)-1], "}")
	}) {
		return true
	}
	heads := distinct(rows, 0)
	if most < 3 || len(heads) < len(rows) || l.Headings != nil || l.arrows {
		return false
	}
	links, nodes := map[[2]string]bool{}, distinct(rows, 0, 1)
	for _, row := range rows {
		for _, name := range row.Filled()[1:] {
			link := [2]string{row.Cells[0], name}
			if links[link] || name == row.Cells[0] || isWhole(name) != isWhole(row.Cells[0]) || l.Whole && !nodes[name] && (least == most || !isWhole(name) || most < 4) {
				return false
			}
			links[link] = true
		}
	}
	// Lines of one length could be edges with weights, unless each link stands at both its ends.
	if least < most || dated {
		return true
	}
	for link := range links {
		if heads[link[1]] && !links[[2]string{link[1], link[0]}] || l.Whole && !heads[link[1]] {
			return false
		}
	}
	return true
}

// hasSplitNames reports whether words after the nodes are the rest of their names, or more nodes.
func (l *listing) hasSplitNames() bool {
	if l.Headings != nil || l.Separator != text.Blanks || l.numbered() || !l.hasMoreColumns() {
		return false
	}
	nodes, third := distinct(l.Body, l.at.i, l.at.j), l.at.width()
	least, most := widths(l.Body)
	return slices.ContainsFunc(l.Body, func(r text.Row) bool {
		rest := r.Filled()[third:]
		uneven := least < most && (isName(r.Cell(third)) || least > third)
		lateBraces := slices.IndexFunc(rest, func(c string) bool { return strings.HasPrefix(c, "{") }) > 0
		return uneven || lateBraces || slices.ContainsFunc(rest, func(c string) bool { return nodes[c] && (isName(c) || len(rest) > 1) })
	})
}

// isBlock reports whether numbered rows make more sense as part of a matrix than as edges.
func (l *listing) isBlock() bool {
	if !l.hasMoreColumns() || !l.numbered() {
		return false
	}
	rows := slices.Clone(l.Body)
	for k := range rows {
		rows[k].Cells = rows[k].Cells[l.at.i:]
	}
	_, most := widths(rows)
	small := func(c string) bool {
		v, _ := text.Number(c)
		return math.Abs(v) <= 1
	}
	last := rows[len(rows)-1].Filled()
	switch {
	case slices.ContainsFunc(last, func(c string) bool { return !text.IsNumber(c) }):
		return false
	case most > max(len(rows), 3):
		return most > 5 || every(rows, 2, isWhole) && every(rows, 3, isWhole)
	case most > 3:
		hollow := most > 4
		for k, row := range rows[:most] {
			v, _ := text.Number(row.Cell(k))
			hollow = hollow && v == 0
		}
		return hollow || every(rows, 0, small) && every(rows, 1, small)
	}
	return (len(rows) == 2 || every(rows, 0, small) && every(rows, 1, small)) && loops(rows, 0, 1) > 0 && every(rows, 2, isWhole) && l.wanted == NoValues
}
