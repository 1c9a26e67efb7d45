package table

import (
	"regexp"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/text"
)

// declaredSeparator returns the separator of an array or a Markdown table, or the one that a first
// line such as "sep=;" gives to spreadsheets, or else 0. It leaves only rows and their title in the file.
func declaredSeparator(f *text.File) byte {
	line, _, _ := strings.Cut(f.Content, "\n")
	hint := strings.Trim(line, `" `)
	start := f.Content[:min(len(f.Content), 1<<16)]
	switch {
	case f.Array != nil:
		return ','
	case len(hint) == 5 && strings.EqualFold(hint[:4], "sep=") && strings.Contains(",;|\t", hint[4:]):
		f.Content = f.Content[len(line):]
		return hint[4]
	case strings.Contains(start, "|") && markdownRule.MatchString(start):
		f.Content = markdownMarks.ReplaceAllString(markdownRule.ReplaceAllString(f.Content, ""), "")
		return '|'
	}
	return 0
}

var (
	markdownRule  = regexp.MustCompile(`(?m)^[ |:]*-{2,}[ :]*\|[- |:]*$`)
	markdownMarks = regexp.MustCompile("(?m)^ *\\||\\| *$|\\*\\*|`")
)

// separatorOfNumbers takes the separator under which the rows look most like numbers, and among
// equals the one least likely to occur inside a cell.
func separatorOfNumbers(f *text.File) byte {
	if declared := declaredSeparator(f); declared != 0 {
		return declared
	}
	best, bestGrade := byte(','), 0
	for _, separator := range []byte{'\t', ';', '|', ',', text.Blanks} {
		var split, someNumbers, allNumbers int
		// A title may have any shape, so rows count only from the first that has a number.
		rows := f.Sample(separator)
		rows = rows[max(0, slices.IndexFunc(rows, func(r text.Row) bool { return slices.ContainsFunc(r.Cells, IsValue) })):]
		for _, row := range rows {
			cells := row.Filled()
			if len(cells) < 2 || strings.HasSuffix(cells[0], ",") || strings.HasSuffix(cells[0], ";") {
				continue
			}
			split++
			if slices.ContainsFunc(cells, IsValue) {
				someNumbers++
			}
			if !slices.ContainsFunc(cells, isText) {
				allNumbers++
			}
		}
		grade := Count([]int{split, someNumbers, allNumbers}, func(n int) bool { return n > 0 && 2*n >= len(rows) && (n > 1 || len(rows) < 3) })
		if grade > bestGrade {
			best, bestGrade = separator, grade
		}
	}
	return best
}

// separatorOfNames takes the first separator that stands between the leading cells of most lines.
func separatorOfNames(f *text.File, cells int) byte {
	for _, separator := range []byte{';', '|', '\t', ','} {
		if separates(f, separator, cells) && (cells > 2 || !withinNames(f, separator)) {
			return separator
		}
	}
	return text.Blanks
}

// isRemark knows the comments of KONECT and Matrix Market files.
func isRemark(row text.Row) bool { return strings.HasPrefix(row.Cells[0], "%") }

// separates reports whether most lines have the separator between their leading cells, and
// not merely somewhere in what follows them, as in "0 1 {'a': 1, 'b': 2}" or "a b 2,5".
func separates(f *text.File, separator byte, cells int) bool {
	rows := slices.DeleteFunc(f.Sample(separator), isRemark)
	split, full, exact := 0, 0, false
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
		if !slices.Contains(row.Cells, "") {
			full = len(row.Cells)
		}
		gap := lead[0] == "" || len(row.Cells) == full && slices.Contains(row.Cells, "")
		exact = exact || gap || slices.ContainsFunc(row.Cells, func(c string) bool { return strings.Contains(c, " ") })
	}
	// Tabs mix freely with spaces, unless cells hold spaces of their own, or are empty.
	return split > 0 && 2*split >= len(rows) && (separator != '\t' || exact)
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
	recur := slices.ContainsFunc(rows, func(r text.Row) bool {
		return slices.ContainsFunc(rows, func(other text.Row) bool { return r.Cells[0] == other.Cells[1] })
	})
	return recur || !slices.ContainsFunc(rows, func(r text.Row) bool { return !text.LooksNumeric(r.Cells[0]) })
}

// Depth is how many more brackets a cell opens than it closes.
func Depth(cell string) (n int) {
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
			last, open := k, Depth(cell)
			for ; open > 0 && last+1 < len(cells); open += Depth(cells[last]) {
				last++
			}
			cell, k = strings.Join(cells[k:last+1], string(separator)), last
		}
		joined = append(joined, cell)
	}
	return joined
}
