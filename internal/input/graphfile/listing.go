package graphfile

import (
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/text"
)

// A listing is a file of rows and columns: edges, contacts or a matrix.
type listing struct {
	*builder
	separator byte
	banner    banner
	left      int        // in a bipartite file, the nodes of the first set, after which the second is numbered
	sample    []text.Row // the first rows, as many as hold sampleCells
	whole     bool       // the sample is all the rows
}

// sampleCells bounds the rows that a layout is judged by.
const sampleCells = 1 << 20

// A banner is what the first line of a KONECT or Matrix Market file declares.
type banner struct {
	konect, market bool
	words          []string
}

func (b banner) says(words ...string) bool {
	return slices.ContainsFunc(words, func(w string) bool { return slices.Contains(b.words, w) })
}

var bannerLine = regexp.MustCompile(`^%+\s*(?:(matrixmarket\s.*)|((?:sym|asym|bip)(?:\s+\S+){0,2}))\s*$`)

// newListing finds the separator of lines whose first so many cells matter.
func newListing(b *builder, cells int) *listing {
	b.byValue = true
	l := &listing{builder: b, separator: b.file.DeclaredSeparator(), whole: true}
	if l.separator == 0 {
		l.separator = text.Blanks
		for _, separator := range []byte{';', '|', '\t', ','} {
			if separates(b.file, separator, cells) && (cells > 2 || !withinNames(b.file, separator)) {
				l.separator = separator
				break
			}
		}
	}
	for _, line := range b.file.Lines() {
		if found := bannerLine.FindStringSubmatch(strings.ToLower(line[:min(len(line), 200)])); found != nil {
			l.banner = banner{found[2] != "", found[1] != "", strings.Fields(found[1] + found[2])}
		}
		break
	}
	held := 0
	for row, err := range l.rows(0) {
		if err != nil || held > sampleCells && len(l.sample) > 4 {
			l.whole = false // an error is met again when the rows are read
			break
		}
		l.sample, held = append(l.sample, text.Row{Line: row.Line, Cells: slices.Clone(row.Cells)}), held+len(row.Cells)
	}
	return l
}

// isRemark knows the comments of KONECT and Matrix Market files.
func isRemark(row text.Row) bool { return strings.HasPrefix(row.Cells[0], "%") }

// separates reports whether most lines have the separator between their leading cells, and
// not merely somewhere in what follows them, as in "0 1 {'a': 1, 'b': 2}" or "a b 2,5".
func separates(f *text.File, separator byte, cells int) bool {
	rows := slices.DeleteFunc(f.Sample(separator), isRemark)
	split, spaced := 0, false
	for _, row := range rows {
		if row.Cells = bracketed(row.Cells, separator); len(row.Cells) < 2 || separator == '\t' && len(row.Filled()) < cells {
			continue
		}
		lead, words := row.Cells[:2], strings.Fields(row.Cells[0])
		numbers := separator != ';' && len(words) > 1 && !slices.ContainsFunc(words, func(w string) bool { return !text.IsNumber(w) })
		decimal := separator == ',' && len(words) > cells && text.IsNumber(words[len(words)-1]+"."+lead[1])
		if numbers || decimal || strings.Contains(lead[0], "{") || strings.HasSuffix(lead[0], ",") {
			continue
		}
		split++
		spaced = spaced || lead[0] == "" || slices.ContainsFunc(row.Cells, func(c string) bool { return strings.Contains(c, " ") })
	}
	// Tabs mix freely with spaces, unless cells hold spaces of their own.
	return split > 0 && 2*split >= len(rows) && (separator != '\t' || spaced)
}

// withinNames reports whether the separator is rather a part of names that blanks set apart,
// as in "0,0 0,1".
func withinNames(f *text.File, separator byte) bool {
	rows := slices.DeleteFunc(f.Sample(text.Blanks), isRemark)
	lacks := func(name string) bool {
		return strings.IndexByte(name, separator) < 1 || name[len(name)-1] == separator
	}
	if len(rows) == 0 || slices.ContainsFunc(rows, func(r text.Row) bool { return len(r.Cells) < 2 || lacks(r.Cells[0]) || lacks(r.Cells[1]) }) {
		return false
	}
	// In "a,New York,3" the words on either side of the blank are no names of one kind.
	return overlap(rows, 0, 1) > 0 || !slices.ContainsFunc(rows, func(r text.Row) bool { return !text.LooksNumeric(r.Cells[0]) })
}

// depth is how many more brackets a cell opens than it closes.
func depth(cell string) (n int) {
	for i := range len(cell) {
		switch cell[i] {
		case '(', '[', '{':
			n++
		case ')', ']', '}':
			n--
		}
	}
	return n
}

// bracketed joins again, in place, the cells of what Python prints as one: "(0, 1)" or "{'a': 1}".
func bracketed(cells []string, separator byte) []string {
	joined := cells[:0]
	for k := 0; k < len(cells); k++ {
		cell := cells[k]
		if cell != "" && (cell[0] == '(' || cell[0] == '[' || cell[0] == '{') {
			last, open := k, depth(cell)
			for ; open > 0 && last+1 < len(cells); open += depth(cells[last]) {
				last++
			}
			cell, k = strings.Join(cells[k:last+1], string(separator)), last
		}
		joined = append(joined, cell)
	}
	return joined
}

// rows yields the rows from a line on.
func (l *listing) rows(from int) iter.Seq2[text.Row, error] {
	return func(yield func(text.Row, error) bool) {
		for row, err := range l.file.Rows(l.ctx, l.separator) {
			if err == nil && (row.Line < from || isRemark(row)) {
				continue
			}
			row.Cells = bracketed(row.Cells, l.separator)
			if !yield(row, err) {
				return
			}
		}
	}
}

// commentsAbove returns the comments above a line, split as rows are.
func (l *listing) commentsAbove(first int) (comments [][]string) {
	number := 0
	for line := range strings.Lines(l.file.Content) {
		number++
		if number >= first {
			break
		}
		if line = strings.TrimSpace(line); strings.HasPrefix(line, "#") || strings.HasPrefix(line, "%") {
			if rows := (&text.File{Content: strings.TrimLeft(line, "#% \t")}).Sample(l.separator); len(rows) == 1 {
				comments = append(comments, rows[0].Filled())
			}
		}
	}
	return comments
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

func (l *listing) noteTitle(below int) {
	l.file.Notef("the text above line %d was taken for a title or header, and skipped", below)
}

func quoteRow(row text.Row) string { return text.Quote(strings.Join(row.Filled(), " ")) }

// emptyOrBroken refuses a file with no rows of the things that it should hold.
func (l *listing) emptyOrBroken(things string) error {
	for _, err := range l.rows(0) {
		if err != nil {
			return err
		}
	}
	return l.file.Empty(things)
}
