package graphfile

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/gossiplab/gossiplab/internal/input/text"
)

// These functions say what the content of a column shows about its meaning.

// cell is empty past the end of a row.
func cell(row text.Row, k int) string {
	if k < 0 || k >= len(row.Cells) {
		return ""
	}
	return row.Cells[k]
}

func every(rows []text.Row, k int, is func(cell string) bool) bool {
	return !slices.ContainsFunc(rows, func(r text.Row) bool { return !is(cell(r, k)) })
}

func distinct(rows []text.Row, ks ...int) map[string]bool {
	set := map[string]bool{}
	for _, row := range rows {
		for _, k := range ks {
			set[cell(row, k)] = true
		}
	}
	return set
}

func constant(rows []text.Row, k int) bool {
	return every(rows, k, func(c string) bool { return c == cell(rows[0], k) })
}

func wholeNumber(cell string) (int, bool) {
	v, ok := text.Number(cell)
	return int(v), ok && max(v, -v) < 1<<53 && v == float64(int(v))
}

func isWhole(cell string) bool {
	_, ok := wholeNumber(cell)
	return ok
}

// isName is true of a word that could name a node, as attributes in braces could not.
func isName(cell string) bool { return text.IsWords(cell) && cell[0] != '{' }

func isSign(cell string) bool {
	return cell != "" && !strings.ContainsFunc(cell, func(r rune) bool { return r > unicode.MaxASCII || unicode.IsLetter(r) || unicode.IsDigit(r) })
}

// counts reports whether a column numbers the rows, from 0 or from 1.
func counts(rows []text.Row, k int) bool {
	start, _ := wholeNumber(cell(rows[0], k))
	for r, row := range rows {
		if v, ok := wholeNumber(cell(row, k)); !ok || v != start+r {
			return false
		}
	}
	return start == 0 || start == 1
}

// alike reports whether two columns both hold whole numbers, or both names.
func alike(rows []text.Row, a, b int) bool {
	return every(rows, a, isWhole) && every(rows, b, isWhole) || every(rows, b, isName) && every(rows, a, isName)
}

// overlap is the share of the names in either of two columns that are in both.
func overlap(rows []text.Row, a, b int) float64 { return shared(distinct(rows, a), distinct(rows, b)) }

func shared(a, b map[string]bool) float64 {
	both := 0
	for name := range a {
		if b[name] {
			both++
		}
	}
	return float64(both) / float64(len(a)+len(b)-both)
}

// loops counts the rows in which two columns are equal.
func loops(rows []text.Row, a, b int) (n int) {
	for _, row := range rows {
		if cell(row, a) == cell(row, b) {
			n++
		}
	}
	return n
}

// connects reports whether two columns, as edges, make a network in one part.
func connects(rows []text.Row, a, b int) bool {
	next := map[string][]string{}
	for _, row := range rows {
		i, j := cell(row, a), cell(row, b)
		next[i], next[j] = append(next[i], j), append(next[j], i)
	}
	for queue := []string{cell(rows[0], a)}; len(queue) > 0; queue = queue[1:] {
		queue = append(queue, next[queue[0]]...)
		delete(next, queue[0])
	}
	return len(next) == 0
}

// widths returns the least and the greatest number of cells in a row.
func widths(rows []text.Row) (least, most int) {
	least = text.MaxCells
	for _, row := range rows {
		least, most = min(least, len(row.Filled())), max(most, len(row.Filled()))
	}
	return least, most
}

// noNodes says why a column cannot hold nodes where the file has other columns that could, or "".
func noNodes(rows []text.Row, at columns) string {
	for _, k := range []int{at.i, at.j} {
		switch word := cell(rows[0], k); {
		case every(rows, k, isSign):
			return "signs such as " + text.Quote(word)
		case len(rows) > 1 && isName(word) && constant(rows, k):
			for other := range min(len(rows[0].Filled()), 8) {
				// The hub of a star is one word too. Its leaves all differ, and their attributes repeat.
				partner := at.i + at.j - k
				star := k == at.i && isName(cell(rows[0], partner)) && !repeats(rows, partner, partner) &&
					repeats(rows, other, other) && !constant(rows, other) && overlap(rows, partner, other) == 0
				if !at.uses(other) && alike(rows, partner, other) && !star {
					return "the one word " + text.Quote(word)
				}
			}
		}
	}
	return ""
}

// likeliestNodes returns the two of the first few columns that look most like the ends of edges.
func likeliestNodes(rows []text.Row, not int) columns {
	best, score := nodesAt(1, 2), -1.0
	width := min(len(rows[0].Filled()), 8)
	for i := range width {
		for j := i + 1; j < width; j++ {
			if i == not || j == not || !alike(rows, i, j) || constant(rows, i) && constant(rows, j) {
				continue
			}
			if s := overlap(rows, i, j) / float64(1+loops(rows, i, j)); s > score {
				best, score = nodesAt(i, j), s
			}
		}
	}
	return best
}

// repeats reports whether two columns hold the same pair twice.
func repeats(rows []text.Row, a, b int) bool {
	seen := map[[2]string]bool{}
	for _, row := range rows {
		seen[[2]string{cell(row, a), cell(row, b)}] = true
	}
	return len(seen) < len(rows)
}

// follows reports whether each row's second node is the next row's first, as along a path.
func follows(rows []text.Row, a, b int) bool {
	for r := 1; r < len(rows); r++ {
		if cell(rows[r-1], b) != cell(rows[r], a) {
			return false
		}
	}
	return true
}

// couldBeEdges reports whether two columns are alike, never equal, and make a network in one part.
func couldBeEdges(rows []text.Row, at columns) bool {
	return alike(rows, at.i, at.j) && loops(rows, at.i, at.j) == 0 && connects(rows, at.i, at.j)
}

// rises reports whether a column holds numbers that are sorted, and not all the same.
func rises(rows []text.Row, k int) bool {
	last := math.Inf(-1)
	return !constant(rows, k) && every(rows, k, func(c string) bool {
		v, ok := timeNumber(c)
		ok, last = ok && v >= last, v
		return ok
	})
}
