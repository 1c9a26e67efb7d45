package table

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/gossiplab/gossiplab/internal/input/text"
)

// IsWords reports whether a cell is neither a number nor missing.
func IsWords(cell string) bool { return !text.IsMissing(cell) && !text.LooksNumeric(cell) }

// HeadsRowNames reports whether a first column's heading is what pandas and R put above row names.
func HeadsRowNames(heading string) bool { return heading == "" || heading == "Unnamed: 0" }

// HaveRowNames reports whether the rows below a line begin as R names them: with distinct words, or
// 1, 2, …. They may count from 0 if only that line is indented, as pandas leaves it above its index.
func (t *Table) HaveRowNames(line int, rows []text.Row) bool {
	seen, start := map[string]bool{}, 1
	if rows[0].Cell(0) == "0" && t.File.Line(line)[0] <= ' ' && t.File.Line(rows[0].Line)[0] == '0' {
		start = 0
	}
	for i, row := range rows {
		name := row.Cell(0)
		if seen[name] || !IsWords(name) && name != strconv.Itoa(start+i) {
			return false
		}
		seen[name] = true
	}
	return true
}

// OverNumbers counts the cells that are words, and those that are numbers, above columns that
// hold numbers, as isNumber knows them. A header has more of the first.
func OverNumbers(cells []string, below []text.Row, isNumber func(string) bool) (words, numbers int) {
	for j, cell := range cells {
		if !slices.ContainsFunc(below, func(r text.Row) bool { return j < len(r.Cells) && isNumber(r.Cells[j]) }) {
			continue
		}
		if isNumber(cell) {
			numbers++
		} else if !text.IsMissing(cell) {
			words++
		}
	}
	return words, numbers
}

// Counting is how many of the first cells are 0, 1, 2, …, as pandas heads columns with no names.
func Counting(cells []string) (run int) {
	for run < len(cells) && cells[run] == strconv.Itoa(run) {
		run++
	}
	return run
}

// Words splits "Source_ID" or "time (s)" into lower-case words.
func Words(cell string) []string {
	return strings.FieldsFunc(strings.ToLower(cell), func(r rune) bool { return !unicode.IsLetter(r) })
}

// Find returns the first column whose heading begins with one of the names.
func Find(cells []string, names ...string) int {
	return slices.IndexFunc(cells, func(cell string) bool {
		words := Words(cell)
		return len(words) > 0 && slices.Contains(names, words[0]) && (len(words[0]) > 1 || len(words) > 1 || len(cell) == 1)
	})
}

// Mentions reports whether any word of a heading is one of the names.
func Mentions(cell string, names ...string) bool {
	return slices.ContainsFunc(Words(cell), func(word string) bool { return slices.Contains(names, word) })
}
