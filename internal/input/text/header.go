package text

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// These rules for headers and row names serve tables, edge lists and contacts alike.

// IsWords reports whether a cell is neither a number nor missing.
func IsWords(cell string) bool { return !IsMissing(cell) && !LooksNumeric(cell) }

// HeadsRowNames reports whether a first column's heading is what pandas and R put above row names.
func HeadsRowNames(heading string) bool { return heading == "" || heading == "Unnamed: 0" }

// HaveRowNames reports whether the rows begin as R names them: with distinct words, or 1, 2, ….
func HaveRowNames(rows []Row) bool {
	seen := map[string]bool{}
	for i, row := range rows {
		name := row.Cells[0]
		if seen[name] || !IsWords(name) && name != strconv.Itoa(i+1) {
			return false
		}
		seen[name] = true
	}
	return true
}

// OverNumbers counts the cells that are words, and those that are numbers, above columns that
// hold numbers, as isNumber knows them. A header has more of the first.
func OverNumbers(cells []string, below []Row, isNumber func(string) bool) (words, numbers int) {
	for j, cell := range cells {
		if !slices.ContainsFunc(below, func(r Row) bool { return j < len(r.Cells) && isNumber(r.Cells[j]) }) {
			continue
		}
		if isNumber(cell) {
			numbers++
		} else if !IsMissing(cell) {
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

// Matching lists the names that are exactly want, or failing that, want in another case or
// with its accents composed otherwise.
func Matching(names []string, want string) []int {
	var exact, loose []int
	composed := norm.NFC.String(want)
	for i, name := range names {
		if name == want {
			exact = append(exact, i)
		} else if strings.EqualFold(norm.NFC.String(name), composed) {
			loose = append(loose, i)
		}
	}
	if exact != nil {
		return exact
	}
	return loose
}

// Column finds the column that a flag names, by its heading or by its number from 1. The header
// is nil if there is none.
func (f *File) Column(flag, name string, header []string, width int) (int, error) {
	name = strings.TrimSpace(name)
	number, err := strconv.Atoi(name)
	numbered := err == nil
	switch matches := Matching(header, name); {
	case len(matches) == 1:
		if numbered && number != matches[0]+1 {
			f.Notef("%s %s was taken as a name, that of column %d", flag, name, matches[0]+1)
		}
		return matches[0], nil
	case numbered && 1 <= number && number <= width:
		return number - 1, nil
	case numbered:
		return 0, f.Errorf(0, "%s %d is no column: they are numbered from 1 to %d", flag, number, width)
	case len(matches) > 1:
		return 0, f.Errorf(0, "%s %s could be column %d or %d: give the number", flag, Quote(name), matches[0]+1, matches[1]+1)
	case header == nil:
		return 0, f.Errorf(0, "%s %s is a name, but the table has no header: give a column number from 1 to %d", flag, Quote(name), width)
	}
	return 0, f.Errorf(0, "%s %s is no column: they are %s", flag, Quote(name), List(header, Quote))
}

// List shows the first twenty things, and counts the rest.
func List[T any](things []T, show func(T) string) string {
	var shown []string
	for _, thing := range things[:min(len(things), 20)] {
		shown = append(shown, show(thing))
	}
	if rest := len(things) - len(shown); rest > 0 {
		return fmt.Sprintf("%s and %d more", strings.Join(shown, ", "), rest)
	}
	return strings.Join(shown, ", ")
}
