package graphfile

import (
	"iter"
	"slices"
	"strings"
	"unicode"

	"github.com/gossiplab/gossiplab/internal/input/text"
)

// A listing is a file with one edge or contact on each line.
type listing struct {
	*builder
	separator byte
	sample    []text.Row
}

// newListing finds the separator of lines whose first so many cells matter.
func newListing(b *builder, cells int) listing {
	b.byValue = true
	l := listing{builder: b, separator: b.file.DeclaredSeparator()}
	if l.separator == 0 {
		l.separator = text.Blanks
		for _, separator := range []byte{';', '|', '\t', ','} {
			if separates(b.file, separator, cells) {
				l.separator = separator
				break
			}
		}
	}
	l.sample = slices.DeleteFunc(b.file.Sample(l.separator), isRemark)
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
		if len(row.Cells) < 2 || separator == '\t' && len(row.Filled()) < cells {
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

// rows yields the rows from a line on.
func (l listing) rows(from int) iter.Seq2[text.Row, error] {
	return func(yield func(text.Row, error) bool) {
		for row, err := range l.file.Rows(l.ctx, l.separator) {
			if (err != nil || row.Line >= from && !isRemark(row)) && !yield(row, err) {
				return
			}
		}
	}
}

// headingWords splits "Source_ID" or "time (s)" into lower-case words.
func headingWords(cell string) []string {
	return strings.FieldsFunc(strings.ToLower(cell), func(r rune) bool { return !unicode.IsLetter(r) })
}

func findHeading(cells []string, names ...string) int {
	return slices.IndexFunc(cells, func(cell string) bool {
		words := headingWords(cell)
		return len(words) > 0 && slices.Contains(names, words[0]) && (len(words[0]) > 1 || len(words) > 1 || len(cell) == 1)
	})
}

// findEnds returns the columns that a header gives to an edge's two ends.
func findEnds(cells []string) (from, to int, ok bool) {
	from = findHeading(cells, "source", "src", "from", "fromnodeid", "sender", "origin", "tail", "i", "u")
	to = findHeading(cells, "target", "dst", "dest", "destination", "to", "tonodeid", "receiver", "head", "j", "v")
	if from >= 0 && to >= 0 {
		return from, to, true
	}
	generic := []string{"node", "vertex", "id"}
	if from = findHeading(cells, generic...); from >= 0 {
		for to = from + 1; to < len(cells); to++ {
			if words := headingWords(cells[to]); len(words) > 0 && words[0] == headingWords(cells[from])[0] {
				return from, to, true
			}
		}
	}
	return 0, 1, false
}
