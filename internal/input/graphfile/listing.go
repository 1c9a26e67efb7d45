package graphfile

import (
	"cmp"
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

	markers []string // ids that stand for no node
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

// readPairs finds the layout of a list of edges or contacts in some steps, and reads its rows. If they
// turn out to have markers, it reads them again without those.
func (l *listing) readPairs(things string, read func() error, steps ...func() error) error {
	for _, step := range append(steps, l.findLeft) {
		if len(l.Body) == 0 {
			return l.EmptyOrBroken(things)
		}
		if err := step(); err != nil {
			return err
		}
	}
	notes := l.file.Notes
	if err := read(); err != nil {
		return err
	}
	l.markers = l.findMarkers()
	if l.markers == nil {
		return l.checkNames()
	}
	l.ids, l.names, l.lines, l.edges, l.result.Values = map[string]int32{}, nil, nil, nil, nil
	l.file.Notes = notes
	l.file.Notef("negative ids (%s) were taken for markers, not nodes, and their lines were left out; if they are nodes, rename them", strings.Join(l.markers, ", "))
	return cmp.Or(read(), l.checkNames())
}

// findMarkers finds a few negative ids that are never linked to each other. They stand for "nobody" or "unknown".
func (l *listing) findMarkers() (markers []string) {
	for _, name := range l.names {
		if v, ok := text.Number(name); !ok {
			return nil
		} else if v < 0 {
			markers = append(markers, name)
		}
	}
	linked := func(e Edge) bool {
		return e.From != e.To && slices.Contains(markers, l.names[e.From]) && slices.Contains(markers, l.names[e.To])
	}
	if markers == nil || len(markers) > 3 || 2*len(markers) >= len(l.names) || slices.ContainsFunc(l.edges, linked) {
		return nil
	}
	return markers
}

func (l *listing) isMarked(from, to string) bool {
	return slices.Contains(l.markers, from) || slices.Contains(l.markers, to)
}

// ends returns the names of a row's two nodes.
func (l *listing) ends(cells []string) (from, to string) {
	from, to = tidy(cells[l.at.i]), tidy(cells[l.at.j])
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
