package graphfile

import (
	"math"
	"strconv"

	"github.com/gossiplab/gossiplab/internal/input/text"
)

// An outerColumn is what the first or the third column shows about being the time. The
// other of the two then holds nodes, as the middle column always does.
type outerColumn struct {
	values   map[string]bool
	words    bool // some value is no time
	dates    bool
	unsorted bool
	last     float64
	loops    bool // it equals the middle column in some row
}

func (c *outerColumn) see(cell, middle string) {
	v, number := timeNumber(cell)
	if !c.values[cell] && len(c.values) <= MaxNodes {
		c.values[cell] = true
		if !number && !c.words {
			c.dates = isTime(cell)
			c.words = !c.dates
		}
	}
	c.unsorted, c.last = c.unsorted || v < c.last, v
	c.loops = c.loops || cell == middle
}

// overlap is the share of the names in either set that are in both.
func overlap(a, b map[string]bool) float64 {
	both := 0
	for name := range a {
		if b[name] {
			both++
		}
	}
	return float64(both) / float64(len(a)+len(b)-both)
}

// consecutive reports whether the two sets together are 0 to n-1, or 1 to n.
func consecutive(a, b map[string]bool) bool {
	n := len(a)
	for name := range b {
		if !a[name] {
			n++
		}
	}
	start := 1
	if a["0"] || b["0"] {
		start = 0
	}
	for k := start; k < start+n; k++ {
		if name := strconv.Itoa(k); !a[name] && !b[name] {
			return false
		}
	}
	return true
}

// inferColumns tells "t i j" from "i j t" without a header. Time tends to be sorted, and the
// two columns of nodes tend to share their names; where the signs disagree, it refuses.
func (l listing) inferColumns(firstLine int) (columns, error) {
	first := outerColumn{values: map[string]bool{}, last: math.Inf(-1)}
	third := outerColumn{values: map[string]bool{}, last: math.Inf(-1)}
	middle, wide := map[string]bool{}, false
	err := l.contacts(firstLine, 3, func(_ int, cells []string) error {
		first.see(cells[0], cells[1])
		third.see(cells[2], cells[1])
		if len(middle) <= MaxNodes {
			middle[cells[1]] = true
		}
		wide = wide || len(cells) > 3
		return nil
	})
	if err != nil {
		return tij, err
	}
	timeLast := func(because string) (columns, error) {
		l.file.Notef(`the columns were read as "i j t", because %s; --contact-columns tij overrides this`, because)
		return ijt, nil
	}
	timeFirst := func(although string) (columns, error) {
		l.file.Notef(`the columns were read as "t i j", although %s; --contact-columns ijt overrides this`, although)
		return tij, nil
	}
	asTIJ, asIJT := overlap(middle, third.values), overlap(first.values, middle)
	numbered := consecutive(middle, third.values)
	switch {
	case third.words, first.dates:
		return tij, nil
	case third.dates:
		return timeLast("the third holds dates")
	case wide && len(third.values) == 1 && (first.unsorted || first.words):
		return tij, l.file.Errorf(firstLine, `the third column never changes, as in "i j weight t": add a header line that names the columns i, j and t, or give --contact-columns`)
	case first.words && asIJT >= asTIJ:
		return timeLast("the first does not hold times")
	case first.words: // a slip in one time, which is refused with its line
		return tij, nil
	case !first.unsorted && (numbered || asTIJ >= asIJT || first.loops && !third.loops):
		if third.loops && !first.loops && asIJT > 0 || !numbered && asTIJ == 0 && !third.unsorted {
			return timeFirst("the third could also be the time")
		}
		return tij, nil
	case first.unsorted && !third.unsorted && asIJT >= asTIJ:
		return timeLast("only the third is sorted")
	case first.unsorted && third.unsorted && (asTIJ > 2*asIJT || first.loops && !third.loops && asTIJ > 0):
		return timeFirst("the first is not sorted")
	}
	return tij, l.file.Errorf(firstLine, `the columns could be "t i j" or "i j t": say which with --contact-columns tij or --contact-columns ijt`)
}

// timeNumber reads a numeric time. A comma is for decimals, unless it could be for thousands.
func timeNumber(cell string) (float64, bool) {
	if v, ok := text.Number(cell); ok {
		return v, true
	}
	if v, ok := text.LocalNumber(cell, '.'); ok {
		return v, !text.Ambiguous(cell)
	}
	return text.LocalNumber(cell, ',')
}
