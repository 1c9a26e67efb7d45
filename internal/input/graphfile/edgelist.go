package graphfile

import (
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/text"
)

func readEdgeList(b *builder) error {
	l := newListing(b, 2)
	if l.isMatrix() {
		return b.file.Errorf(l.sample[0].Line, `this looks like an adjacency matrix: write one edge on each line, as "i j"`)
	}
	if len(l.sample) == 1 && findHeading(l.sample[0].Cells, "source", "from") == 0 {
		return b.file.Empty("edges under its header")
	}
	first, from, to, err := l.edgeHeader()
	if err != nil {
		return err
	}
	banner, _, _ := strings.Cut(b.file.Content, "\n")
	symmetric := strings.HasPrefix(banner, "%%MatrixMarket") && strings.Contains(banner, "symmetric")
	noted := false
	for row, err := range l.rows(first) {
		if err != nil {
			return err
		}
		cells := row.Filled()
		if len(cells) <= max(from, to) {
			return b.file.Errorf(row.Line, `%s is not an edge: write two nodes on each line, as "i j"`, text.Quote(strings.Join(cells, " ")))
		}
		if len(cells) > 2 && !noted {
			noted = true
			b.file.Notef("only columns %d and %d were read: the rest of a line, as on line %d, is ignored, and edges have no weights", from+1, to+1, row.Line)
		}
		if symmetric {
			err = b.declaredLink(tidy(cells[from]), tidy(cells[to]), false, row.Line)
		} else {
			err = b.link(tidy(cells[from]), tidy(cells[to]), row.Line)
		}
		if err != nil {
			return err
		}
	}
	return l.checkNames()
}

// edgeHeader returns the line where edges begin, and the columns of their ends. Leading
// lines are a title or a header if they are words above numbers, or end in known headings,
// and in either case only if no edge names them again.
func (l listing) edgeHeader() (first, from, to int, err error) {
	hasNumber := func(r text.Row) bool { return slices.ContainsFunc(r.Cells[:min(2, len(r.Cells))], text.IsNumber) }
	skip := slices.IndexFunc(l.sample, hasNumber)
	numbered := skip > 0 && !slices.ContainsFunc(l.sample[skip:], func(r text.Row) bool {
		return len(r.Cells) < 2 || !text.IsNumber(r.Cells[0]) || !text.IsNumber(r.Cells[1])
	})
	if !numbered {
		skip = 0
	}
	from, to = 0, 1
	for i, row := range l.sample[:min(len(l.sample), max(skip, 5))] {
		if f, t, ok := findEnds(row.Cells); ok && i+1 < len(l.sample) && (i < skip || i == 0 || !l.recurs(l.sample[0], 0, 1)) {
			skip, from, to = max(skip, i+1), f, t
			break
		}
	}
	if skip == 0 || l.recurs(l.sample[skip-1], from, to) {
		return 0, 0, 1, l.ctx.Err()
	}
	if _, _, known := findEnds(l.sample[0].Cells); skip > 1 || !known {
		l.file.Notef("the text above line %d was taken for a title or header, and skipped", l.sample[skip].Line)
	}
	return l.sample[skip].Line, from, to, l.ctx.Err()
}

// recurs reports whether a later row names either of a row's two ends.
func (l listing) recurs(row text.Row, from, to int) bool {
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

// isMatrix knows a block of numbers that would otherwise pass for edges between nodes 0
// and 1: it is square, and any larger whole number in its first two columns is mirrored.
func (l listing) isMatrix() bool {
	if len(l.sample) < 3 {
		return false
	}
	width, names := len(l.sample[0].Filled()), 0
	for i, row := range l.sample {
		cells := row.Filled()
		if len(cells) != width {
			return false
		}
		for j, cell := range cells {
			v, ok := text.Number(cell)
			if !ok {
				return false
			}
			if j < 2 && v > 1 && v == float64(int64(v)) && !(j < len(l.sample) && l.mirrored(i, j)) {
				names++
			}
		}
	}
	return names == 0 && (width == len(l.sample) || width > len(l.sample) && width > 100)
}

// mirrored reports whether a cell has its equal across a diagonal of zeros.
func (l listing) mirrored(i, j int) bool {
	own, other := l.sample[i].Cells, l.sample[j].Cells
	if i >= len(own) || i >= len(other) {
		return false
	}
	diagonal, _ := text.Number(own[i])
	return diagonal == 0 && own[j] == other[i]
}
