package graphfile

import (
	"cmp"
	"math"
	"strconv"

	"github.com/gossiplab/gossiplab/internal/input/table"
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
	v, number := table.Number(cell)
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
func (c *contactList) inferColumns(lead int) (columns, error) {
	first := outerColumn{values: map[string]bool{}, last: math.Inf(-1)}
	third := outerColumn{values: map[string]bool{}, last: math.Inf(-1)}
	middle, wide, lasts := map[string]bool{}, false, true
	tij, ijt := nodesAt(lead+1, lead+2).timed(lead), nodesAt(lead, lead+1).timed(lead+2)
	err := c.contacts(lead+3, func(row text.Row) error {
		cells := row.Cells[lead:]
		first.see(cells[0], cells[1])
		third.see(cells[2], cells[1])
		if len(middle) <= MaxNodes {
			middle[cells[1]] = true
		}
		wide = wide || len(cells) > 3 && c.state != lead+3
		if lasts {
			end, number := table.Number(row.Cell(lead + 3))
			lasts = number && end >= third.last || third.dates && isDate(row.Cell(lead+3))
		}
		return nil
	})
	if err != nil {
		return tij, err
	}
	flag := func(at columns) string {
		return cmp.Or(map[columns]string{nodesAt(1, 2).timed(0): "tij", nodesAt(0, 1).timed(2): "ijt"}[at], at.String())
	}
	timeLast := func(because string) (columns, error) {
		c.file.Notef(`the columns were read as "i j t", because %s; --contact-columns %s overrides this`, because, flag(tij))
		return ijt, nil
	}
	timeFirst := func(although string) (columns, error) {
		c.file.Notef(`the columns were read as "t i j", although %s; --contact-columns %s overrides this`, although, flag(ijt))
		return tij, nil
	}
	asTIJ, asIJT := shared(middle, third.values), shared(first.values, middle)
	numbered, line := consecutive(middle, third.values), c.Body[0].Line
	nodesFirst := first.unsorted || first.words || !first.loops && (third.loops || asIJT > asTIJ)
	switch {
	case third.words, first.dates:
		return tij, nil
	case wide && len(third.values) == 1 && !third.dates && (nodesFirst || !numbered && asTIJ == 0):
		return tij, c.file.Errorf(line, `the third column never changes, as in "i j weight t": say which columns to read, as with --contact-columns %s`, ijt.timed(lead+3))
	case lasts && (third.dates || nodesFirst && !first.loops && asIJT >= asTIJ):
		interval := ijt
		interval.end = lead + 3
		return tij, c.file.Errorf(line, `the columns could be "i j start end" or "i j weight t": say which with --contact-columns %s or --contact-columns %s`, interval, ijt.timed(lead+3))
	case third.dates:
		return timeLast("the third holds dates")
	case first.words && asIJT >= asTIJ && (!wide || !third.unsorted || !isTime(c.Body[0].Cell(lead+3))):
		return timeLast("the first does not hold times")
	case first.words && asIJT < asTIJ: // a slip in one time, which is refused with its line
		return tij, nil
	case first.words:
	case !first.unsorted && (numbered || asTIJ >= asIJT || first.loops && !third.loops):
		ijNumbered := consecutive(first.values, middle)
		longSorted := !third.unsorted && len(c.Body) >= 8 && min(len(first.values), len(middle), len(third.values)) > 1 // which is hardly by chance
		if !first.loops && (third.loops && asIJT > 0 || longSorted && ijNumbered && asTIJ < 0.5) || !numbered && asTIJ == 0 && !third.unsorted && (asIJT > 0 || ijNumbered) {
			break // the third could as well be the time
		} else if !numbered && asTIJ == 0 && !third.unsorted {
			return timeFirst("the third could also be the time")
		}
		return tij, nil
	case first.unsorted && !third.unsorted && asIJT >= asTIJ:
		return timeLast("only the third is sorted")
	case first.unsorted && third.unsorted && (asTIJ > 2*asIJT && (!third.loops || first.loops) || first.loops && !third.loops && asTIJ > 0):
		return timeFirst("the first is not sorted")
	}
	return tij, c.file.Errorf(line, `the columns could be "t i j" or "i j t": say which with --contact-columns %s or --contact-columns %s; it also takes any others, as i=1,j=2,t=4`, flag(tij), flag(ijt))
}
