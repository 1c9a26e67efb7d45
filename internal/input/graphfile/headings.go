package graphfile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/table"
	"github.com/gossiplab/gossiplab/internal/input/text"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// columns are the places in a row of the two nodes, the time, the end of a contact that lasts,
// and the weight. Those that a file lacks are none.
type columns struct{ i, j, t, end, w int }

const none = -1

func nodesAt(i, j int) columns { return columns{i, j, none, none, none} }

func (c columns) timed(t int) columns {
	c.t = t
	return c
}

// width is how many cells a row must have.
func (c columns) width() int { return max(c.i, c.j, c.t, c.end) + 1 }

func (c columns) uses(k int) bool { return slices.Contains([]int{c.i, c.j, c.t, c.end, c.w}, k) }

// String writes the columns as their flag takes them.
func (c columns) String() string {
	var parts []string
	for k, at := range []int{c.i, c.j, c.t, c.end, c.w} {
		if at != none {
			parts = append(parts, fmt.Sprintf("%s=%d", []string{"i", "j", "t", "end", "w"}[k], at+1))
		}
	}
	return strings.Join(parts, ",")
}

// givenColumns reads a flag's value, such as "i=2,j=target". It has all the keys but the last.
func (l *listing) givenColumns(flag, value string, keys []string) (columns, error) {
	c := nodesAt(none, none)
	places := map[string]*int{"i": &c.i, "j": &c.j, "t": &c.t, "end": &c.end, "w": &c.w}
	needed := keys[:len(keys)-1]
	malformed := usage.Errorf("%s takes %s= and perhaps %s=, each once and with a column's number or heading, not %s",
		flag, strings.Join(needed, "=, "), keys[len(needed)], text.Quote(value))
	for part := range strings.SplitSeq(value, ",") {
		key, name, _ := strings.Cut(part, "=")
		if key = strings.ToLower(strings.TrimSpace(key)); !slices.Contains(keys, key) || *places[key] != none || strings.TrimSpace(name) == "" {
			return c, malformed
		}
		at, err := l.Column(flag, name)
		if err != nil {
			return c, err
		}
		if c.uses(at) {
			return c, usage.Errorf("%s names column %d twice: give each a column of its own", flag, at+1)
		}
		*places[key] = at
	}
	if slices.ContainsFunc(needed, func(key string) bool { return *places[key] == none }) {
		return c, malformed
	}
	return c, nil
}

var (
	sourceWords = []string{"source", "src", "from", "fromnodeid", "sender", "origin", "tail", "i", "u"}
	targetWords = []string{"target", "dst", "dest", "destination", "to", "tonodeid", "receiver", "head", "j", "v"}
	weightWords = []string{"weight", "weights"}
	clockWords  = []string{"t", "time", "timestamp", "timestep", "datetime", "ts"}
	periodWords = []string{"date", "round", "step", "slot", "snapshot", "day", "epoch", "hour", "week", "month", "year", "frame"}
	startWords  = []string{"start", "begin", "onset"}
	endWords    = []string{"end", "stop", "finish", "terminus", "until"}
)

// findEnds returns the columns that a header gives to an edge's two ends.
func findEnds(cells []string) (from, to int, ok bool) {
	from = table.Find(cells, sourceWords...)
	to = table.Find(cells, targetWords...)
	if from >= 0 && to >= 0 {
		return from, to, true
	}
	for from = range cells {
		if table.Find(cells[from:from+1], "node", "vertex", "id") < 0 {
			continue
		}
		for to = from + 1; to < len(cells); to++ {
			if words := table.Words(cells[to]); len(words) > 0 && words[0] == table.Words(cells[from])[0] {
				// Of "id,id1,id2", the first numbers the rows.
				if next := table.Find(cells[to+1:], words[0]); next >= 0 && strings.EqualFold(cells[from], words[0]) {
					break
				}
				return from, to, true
			}
		}
	}
	return 0, 1, false
}

func namesEnds(cells []string) bool {
	_, _, named := findEnds(cells)
	return named
}

var (
	sourceWord = regexp.MustCompile(`(?i)(^|\PL)(source|src|from|sender|origin|tx)(\PL|$)`)
	targetWord = regexp.MustCompile(`(?i)(^|\PL)(target|dst|dest|destination|to|receiver|rx)(\PL|$)`)
)

// headsTargets reports whether headings such as "to\from" or "dstRegion srcRegion" name the receivers
// first. A lone "to" may as well point along the header.
func headsTargets(headings string) bool {
	headings = table.Spelt(headings)
	target, source := targetWord.FindStringIndex(headings), sourceWord.FindStringIndex(headings)
	if target == nil || source == nil {
		return target != nil && !table.Mentions(headings, "to")
	}
	return target[0] < source[0]
}

// orient exchanges the two columns of nodes if their headings say so.
func (l *listing) orient() {
	if headsTargets(l.Heading(l.at.i) + " " + l.Heading(l.at.j)) {
		l.at.i, l.at.j = l.at.j, l.at.i
	}
}

// begin passes over so many rows above the data. The last of them is the header, unless it has another
// width than the data and could be a title. isHeader knows the headings that the reader looks for.
func (l *listing) begin(skip int, isHeader, couldBeTitle func([]string) bool) error {
	if skip == 0 {
		l.beginUnheaded()
		return nil
	}
	width := len(l.Body[skip].Filled())
	for k, row := range slices.Backward(l.Body[:skip]) {
		if !isHeader(row.Filled()) {
			continue
		}
		if k+1 < skip && len(row.Filled()) == width {
			return l.file.Errorf(l.Body[k+1].Line, "%s is unlike the rows below it: correct it, or if it is a second header, join it to the first", quoteRow(l.Body[k+1]))
		}
		break
	}
	header := l.joinUnits(l.Body[skip-1].Filled(), width)
	if l.isAboveRowNames(header, skip) {
		header = append([]string{""}, header...)
	}
	if skip > 1 || !isHeader(header) {
		l.NoteTitle(l.Body[skip].Line)
	}
	if len(header) != width && couldBeTitle(header) {
		header = nil
	}
	l.Begin(skip, header)
	return nil
}

// isAboveRowNames reports whether a header lacks only a heading for the names of the rows from the
// one given. Unless R's quotes or pandas' indent shows that, it could as well lack the last heading.
func (l *listing) isAboveRowNames(header []string, first int) bool {
	rows := l.Body[first:]
	if len(header) < 2 || len(rows[0].Filled()) != len(header)+1 || !l.HaveRowNames(l.Body[first-1].Line, rows) {
		return false
	}
	from, to, named := findEnds(header)
	quoted := strings.HasPrefix(strings.TrimSpace(l.file.Line(rows[0].Line)), `"`)
	indented := rows[0].Cell(0) == "0" && (named || !follows(rows, 0, 1))
	return quoted || indented || !follows(rows, from, to) && counts(rows, 0) && loops(rows, from+1, to+1) == 0 && connects(rows, from+1, to+1)
}

// unclaimed returns the first two columns that hold neither row names nor anything that is taken.
func unclaimed(header []string, rows []text.Row, taken func(k int) bool) (from, to int, ok bool) {
	var free []int
	for k, name := range header {
		counter := k == 0 && slices.Contains([]string{"id", "index", "row", "edge", "no", "x", "#"}, strings.ToLower(name)) && counts(rows, 0) && len(header) > 2
		if !table.HeadsRowNames(name) && !counter && !taken(k) {
			free = append(free, k)
		}
	}
	if len(free) < 2 {
		return 0, 1, false
	}
	return free[0], free[1], true
}

// beginUnheaded takes the headings of a listing that has none from a comment that names its columns.
func (l *listing) beginUnheaded() {
	first := l.Body[0]
	cells := first.Filled()
	for _, comment := range l.Comments() {
		comment = l.joinUnits(comment, len(cells))
		if namesEnds(comment) && len(comment) == len(cells) && len(comment) > 2 && !slices.ContainsFunc(comment, text.IsNumber) {
			l.Headings = comment
		}
	}
	if l.Separator == ',' && table.Counting(cells) == len(cells) {
		l.file.Notef("line %d counts 0, 1, … and was not taken for a header; if it is one, as pandas writes, begin it with #", first.Line)
	}
}

// joinUnitRow adds a row of units, such as ",,us", to the headings above it.
func (l *listing) joinUnitRow() {
	for k := 1; k < min(len(l.Body)-1, 5); k++ {
		above, row := l.Body[k-1], l.Body[k]
		if strings.ContainsAny(strings.Join(row.Cells, ""), "0123456789") || len(row.Cells) != len(above.Cells) || namesEnds(row.Cells) && !namesEnds(above.Cells) {
			continue
		}
		joined := false
		for j, cell := range row.Cells {
			if unit := strings.Trim(cell, "([])"); table.IsUnit(unit) && above.Cell(j) != "" && text.LooksNumeric(l.Body[k+1].Cell(j)) {
				above.Cells[j] += " (" + unit + ")"
				joined = true
			}
		}
		if joined {
			l.Body = slices.Replace(l.Body, k-1, k+1, text.Row{Line: row.Line, Cells: above.Cells})
			return
		}
	}
}

// joinUnits makes one heading again of "delay (us)" or "delay in us", where blanks have split it. The
// rows below have so many cells.
func (l *listing) joinUnits(cells []string, width int) (headings []string) {
	for k, cell := range cells {
		ofUnit := l.wanted == Delays && len(cells) > width && k > 2 && (cell == "in" || table.IsUnit(cell)) && Delays.rank(cells[k-1]) > 0
		if l.Separator == text.Blanks && k > 0 && (ofUnit || isBracketedWords(cell)) {
			headings[len(headings)-1] += " " + cell
		} else {
			headings = append(headings, cell)
		}
	}
	return headings
}

func isBracketedWords(cell string) bool {
	return strings.IndexAny(cell, "([") == 0 && !strings.ContainsAny(cell, "0123456789,")
}
