package graphfile

import (
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/table"
	"github.com/gossiplab/gossiplab/internal/input/text"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
)

var tij, ijt = nodesAt(1, 2).timed(0), nodesAt(0, 1).timed(2)

// findColumns takes the columns from the flag, or a banner, or the header, or else the content.
func (c *contactList) findColumns() (err error) {
	if first := c.Body[0]; hasTimeInBraces(first) {
		return c.file.Errorf(first.Line, `%s has its time among attributes in braces: give the time a column, as NetworkX's write_edgelist does with data=["time"]`, quoteRow(first))
	}
	order := "auto"
	c.state = c.findState()
	if strings.Contains(c.columns, "=") {
		c.at, err = c.givenColumns("--contact-columns", c.columns, []string{"i", "j", "t", "end"})
		if c.at.uses(c.state) || c.at.end != none {
			c.state = none
		}
		return err
	} else if c.columns != "" {
		option := spec.Option{Name: "--contact-columns", Type: spec.Word, Words: []string{"auto", "tij", "ijt"}}
		if order, err = option.Check(c.columns); err != nil {
			return err
		}
	}
	switch {
	case order != "auto":
		c.at = map[string]columns{"tij": tij, "ijt": ijt}[order]
		return nil
	case c.banner.konect && len(c.Body[0].Cells) < 4 || c.banner.market:
		return c.file.Errorf(c.Body[0].Line, `by its banner this file has no times, which KONECT writes as "i j weight t": give it with --graph-file`)
	case c.banner.konect:
		c.at = nodesAt(0, 1).timed(3)
		return nil
	}
	if found, err := c.headerColumns(); found || err != nil {
		if err == nil && c.at != tij {
			c.file.Notef("by the header, the time is column %d and the nodes are columns %d and %d", c.at.t+1, c.at.i+1, c.at.j+1)
		}
		return err
	}
	if c.state == 4 && isName(c.Body[0].Cell(1)) && constant(c.Body, 1) { // "20 CONN 1 3 up"
		c.at = nodesAt(2, 3).timed(0)
		return nil
	}
	if c.at, err = c.inferColumns(c.lead()); err != nil {
		return err
	}
	return c.check(asContacts)
}

// lead is 1 if contacts have row names before them, and else 0.
func (l *listing) lead() int {
	if len(l.Headings) > 3 && l.HasRowNames() {
		return 1
	}
	return 0
}

// hasTimeInBraces reports whether a row is an edge with attributes, as NetworkX writes it, and no contact.
func hasTimeInBraces(row text.Row) bool {
	k := slices.IndexFunc(row.Cells, inBraces)
	return k >= 0 && (k < 3 || namesTime(pythonAttributes(row.Cells[k]).names))
}

// findState returns the column that mostly says up or down, as the sign does in KONECT's dynamic networks.
func (c *contactList) findState() int {
	if c.banner.konect {
		if c.banner.says("dynamic") {
			return 2
		}
		return none
	}
	for k := range min(len(c.Body[0].Cells), 16) {
		said := table.Count(c.Body, func(r text.Row) bool {
			_, ok := c.stateOf(r.Cell(k))
			return ok
		})
		if 2*said > len(c.Body) && len(c.Body[0].Cells) > 3 {
			return k
		}
	}
	return none
}

func namesTime(header []string) bool { return len(timeHeadings(header)) > 0 }

// timeHeadings lists the columns whose headings speak of time.
func timeHeadings(header []string) (found []int) {
	for k, heading := range header[:min(len(header), 64)] {
		if table.Mentions(heading, "node", "vertex", "station", "spent", "duration", "travel") {
			continue
		}
		if table.Find(header[k:k+1], clockWords...) == 0 || table.Mentions(heading, slices.Concat(clockWords[1:], periodWords, startWords, endWords)...) {
			found = append(found, k)
		}
	}
	return found
}

// headerColumns reports whether the header names a time, and leaves two columns for nodes.
func (c *contactList) headerColumns() (found bool, err error) {
	times := timeHeadings(c.Headings)
	if len(times) == 0 || len(c.Headings) < 3 {
		return false, nil
	}
	weight := slices.IndexFunc(c.Headings, Weights.heads)
	from, to, found := findEnds(c.Headings)
	for _, vague := range [][]string{nil, slices.Concat(startWords, endWords)} { // which may also head the ends of an edge
		if !found {
			from, to, found = unclaimed(c.Headings, c.Body, func(k int) bool {
				return k == weight || k == c.state || slices.Contains(times, k) && (vague == nil || !table.Mentions(c.Headings[k], vague...))
			})
		}
	}
	// A column that is no time at all is left out, but a slip in one is refused with its line.
	times = slices.DeleteFunc(times, func(k int) bool {
		return k == from || k == to || len(times) > 1 && every(c.Body[:min(len(c.Body), 200)], k, func(cell string) bool { return !isTime(cell) })
	})
	if !found || len(times) == 0 {
		return false, nil
	}
	c.at = columns{from, to, none, none, weight}
	c.orient()
	headed := func(words []string) int {
		return slices.IndexFunc(times, func(k int) bool { return table.Mentions(c.Headings[k], words...) })
	}
	if start, end := headed(startWords), headed(endWords); end >= 0 && start != end && len(times) > 1 && (start >= 0 || len(times) == 2) {
		if start < 0 {
			start = 1 - end
		}
		c.at.t, c.at.end, c.state = times[start], times[end], none
		return true, nil
	}
	c.at.t, err = c.finest(times)
	return true, err
}

// finest returns the column of times whose order gives that of all the others. Failing that, it
// is one that is called the time and is sorted, or that settles the others, as it does a weekday.
func (c *contactList) finest(candidates []int) (int, error) {
	if len(candidates) == 1 {
		return candidates[0], nil
	}
	ranks := map[int][]int{}
	for _, k := range candidates {
		var s table.Distinct
		ids := make([]int, len(c.Body))
		for r, row := range c.Body {
			ids[r] = int(s.ID(row.Cell(k), row.Line))
		}
		when, err := moments(c.file, s, nil)
		if err != nil && k == table.Find(c.Headings, clockWords...) {
			return k, err
		} else if err != nil {
			continue
		}
		for r, id := range ids {
			ids[r] = when[id].rank
		}
		ranks[k] = ids
	}
	// settles reports whether k's time fixes each other column's, and if so whether in order.
	settles := func(k int) (fixed, ordered bool) {
		fixed, ordered = true, true
		for _, other := range ranks {
			of := slices.Repeat([]int{none}, slices.Max(ranks[k])+1)
			for r, rank := range ranks[k] {
				fixed, of[rank] = fixed && (of[rank] == none || of[rank] == other[r]), other[r]
			}
			ordered = ordered && slices.IsSorted(of)
		}
		return fixed, fixed && ordered
	}
	for _, k := range candidates {
		if ranks[k] != nil {
			if _, ordered := settles(k); ordered {
				return k, nil
			}
		}
	}
	if k := table.Find(c.Headings, clockWords...); ranks[k] != nil {
		if fixed, _ := settles(k); fixed || slices.IsSorted(ranks[k]) {
			return k, nil
		}
	}
	return none, c.file.Errorf(0, "%s could each be the time, and none of them orders the others: join them into one column, or choose one, as with --contact-columns %s",
		text.List(candidates, func(k int) string { return text.Quote(c.Headings[k]) }), c.at.timed(candidates[0]))
}
