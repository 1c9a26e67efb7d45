package graphfile

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/table"
	"github.com/gossiplab/gossiplab/internal/input/text"
)

// A listing is a file of rows and columns: edges, contacts or a matrix.
type listing struct {
	*builder
	*table.Table
	banner banner
	at     columns
	left   int  // in a bipartite file, the nodes of the first set, after which the second is numbered
	arrows bool // column 2 holds -- or ->
}

// A banner is what the first line of a KONECT or Matrix Market file declares.
type banner struct {
	konect, market bool
	words          []string
}

func (b banner) says(words ...string) bool {
	return slices.ContainsFunc(words, func(w string) bool { return slices.Contains(b.words, w) })
}

var bannerLine = regexp.MustCompile(`^%+\s*(?:(matrixmarket\s.*)|((?:sym|asym|bip)(?:\s+\S+){0,2}))\s*$`)

// newListing opens the file as a table whose first so many cells matter.
func newListing(b *builder, cells int) *listing {
	b.byValue = true
	l := &listing{builder: b, Table: table.OfNames(b.ctx, b.file, cells), at: nodesAt(0, 1)}
	for _, line := range b.file.Lines() {
		if found := bannerLine.FindStringSubmatch(strings.ToLower(line[:min(len(line), 200)])); found != nil {
			l.banner = banner{found[2] != "", found[1] != "", strings.Fields(found[1] + found[2])}
		}
		break
	}
	return l
}

// readPairs reads the rows of a list of edges or contacts, and checks the names that they hold.
func (l *listing) readPairs(read func(skip func(from, to string) bool) error) error {
	if err := l.findLeft(); err != nil {
		return err
	}
	if err := l.readUnmarked(read); err != nil {
		return err
	}
	return l.checkNames()
}

// readUnmarked calls read, and if that finds markers among the nodes, again without their lines.
// A few negative numbers that are never linked to each other stand for "nobody" or "unknown".
func (l *listing) readUnmarked(read func(skip func(from, to string) bool) error) error {
	notes := len(l.file.Notes)
	if err := read(func(_, _ string) bool { return false }); err != nil {
		return err
	}
	var markers []string
	marked := make([]bool, len(l.names))
	for id, name := range l.names {
		v, ok := text.Number(name)
		if !ok {
			return nil
		}
		if marked[id] = v < 0; marked[id] {
			markers = append(markers, name)
		}
	}
	if len(markers) == 0 || len(markers) > 3 || 2*len(markers) >= len(l.names) ||
		slices.ContainsFunc(l.edges, func(e Edge) bool { return e.From != e.To && marked[e.From] && marked[e.To] }) {
		return nil
	}
	l.ids, l.names, l.lines, l.edges, l.result.Values = map[string]int32{}, nil, nil, nil, nil
	l.file.Notes = l.file.Notes[:notes]
	l.file.Notef("negative ids (%s) were taken for markers, not nodes, and their lines were left out; if they are nodes, rename them", strings.Join(markers, ", "))
	return read(func(from, to string) bool { return slices.Contains(markers, from) || slices.Contains(markers, to) })
}

// ends returns the names of a row's two nodes.
func (l *listing) ends(cells []string, at columns) (from, to string) {
	from, to = tidy(cells[at.i]), tidy(cells[at.j])
	if l.left > 0 {
		number, _ := wholeNumber(to)
		to = strconv.Itoa(l.left + number)
	}
	return from, to
}

// join adds a row's edge, in the directions that a banner declares.
func (l *listing) join(from, to string, line int) error {
	if l.banner.market || l.banner.konect {
		return l.declaredLink(from, to, l.banner.says("general", "asym"), line)
	}
	return l.link(from, to, line)
}

func quoteRow(row text.Row) string { return text.Quote(strings.Join(row.Filled(), " ")) }

// emptyOrBroken refuses a file with no rows of the things that it should hold.
func (l *listing) emptyOrBroken(things string) error {
	for _, err := range l.From(0) {
		if err != nil {
			return err
		}
	}
	return l.file.Empty(things)
}
