package graphfile

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/gossiplab/gossiplab/internal/input/table"
	"github.com/gossiplab/gossiplab/internal/input/text"
)

// These functions say what the content of a column shows about its meaning.

func every(rows []text.Row, k int, is func(cell string) bool) bool {
	return !slices.ContainsFunc(rows, func(r text.Row) bool { return !is(r.Cell(k)) })
}

func distinct(rows []text.Row, ks ...int) map[string]bool {
	set := map[string]bool{}
	for _, row := range rows {
		for _, k := range ks {
			set[row.Cell(k)] = true
		}
	}
	return set
}

func constant(rows []text.Row, k int) bool {
	return every(rows, k, func(c string) bool { return c == rows[0].Cell(k) })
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
func isName(cell string) bool { return table.IsWords(cell) && cell[0] != '{' }

func isSign(cell string) bool {
	return cell != "" && !strings.ContainsFunc(cell, func(r rune) bool { return r > unicode.MaxASCII || unicode.IsLetter(r) || unicode.IsDigit(r) })
}

// counts reports whether a column numbers the rows, from 0 or from 1.
func counts(rows []text.Row, k int) bool {
	start, _ := wholeNumber(rows[0].Cell(k))
	for r, row := range rows {
		if v, ok := wholeNumber(row.Cell(k)); !ok || v != start+r {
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
func loops(rows []text.Row, a, b int) int {
	return table.Count(rows, func(r text.Row) bool { return r.Cell(a) == r.Cell(b) })
}

// connects reports whether two columns, as edges, make a network in one part.
func connects(rows []text.Row, a, b int) bool {
	next := map[string][]string{}
	for _, row := range rows {
		i, j := row.Cell(a), row.Cell(b)
		next[i], next[j] = append(next[i], j), append(next[j], i)
	}
	for queue := []string{rows[0].Cell(a)}; len(queue) > 0; queue = queue[1:] {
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

// noNodes reports whether a column of nodes holds only signs, or only one word where another column could serve.
func noNodes(rows []text.Row, at columns) bool {
	for _, k := range []int{at.i, at.j} {
		switch word := rows[0].Cell(k); {
		case every(rows, k, isSign):
			return true
		case len(rows) > 1 && isName(word) && constant(rows, k):
			for other := range min(len(rows[0].Filled()), 8) {
				// The hub of a star is one word too. Its leaves all differ, and their attributes repeat.
				partner := at.i + at.j - k
				star := k == at.i && isName(rows[0].Cell(partner)) && !repeats(rows, partner, partner) &&
					repeats(rows, other, other) && !constant(rows, other) && overlap(rows, partner, other) == 0
				if !at.uses(other) && alike(rows, partner, other) && !star {
					return true
				}
			}
		}
	}
	return false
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
		seen[[2]string{row.Cell(a), row.Cell(b)}] = true
	}
	return len(seen) < len(rows)
}

// follows reports whether each row's second node is the next row's first, as along a path.
func follows(rows []text.Row, a, b int) bool {
	for r := 1; r < len(rows); r++ {
		if rows[r-1].Cell(b) != rows[r].Cell(a) {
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
		v, ok := table.Number(c)
		ok, last = ok && v >= last, v
		return ok
	})
}

func addsUpToNodes(rows []text.Row, at columns) bool {
	sum := 0.0
	for _, row := range rows {
		v, _ := text.Number(row.Cell(at.w))
		sum += v
	}
	return math.Abs(sum-float64(len(distinct(rows, at.i, at.j)))) < 1e-3
}
