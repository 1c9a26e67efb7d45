package graphfile

import (
	"math"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/table"
	"github.com/gossiplab/gossiplab/internal/input/text"
)

// A Quantity is what is wanted of each link besides its ends.
type Quantity int

const (
	NoValues Quantity = iota
	Weights
	Delays // in nanoseconds
)

// A Value is the quantity that a file gives to a pair of nodes, in the order written.
type Value struct {
	Edge
	Value float64
	Line  int // 0 if unknown
}

func (q Quantity) String() string { return [...]string{"weight", "weight", "delay"}[q] }

// Dust is the largest error that a solver is taken to leave in a weight.
const Dust = 1e-7

// longestDelay is eleven days, in nanoseconds. Times since 1970 are longer.
const longestDelay = 1e15

var (
	delayWords = strings.Fields("delay delays latency latencies latenz latence latencia lag ping rtt srtt rtd owd trip roundtrip")
	// plainWords may head any quantity. The others head what is neither weight nor delay.
	plainWords    = strings.Fields("weight weights w value values val cost time duration avg average mean median min max one way oneway in lat t d v x")
	otherMeasures = strings.Fields("jitter std stddev stdev mdev variance loss price timestamp")
	otherWords    = append(strings.Fields(`sd var error count samples timeout interval unit units ts date datetime epoch unix
		start end year id type distance length km hops bandwidth capacity`), otherMeasures...)
)

// rank says how plainly a heading names the quantity: 3 by a word, 2 by a unit of time, 1 as any
// value might be headed, and 0 if not at all.
func (q Quantity) rank(heading string) int {
	words := table.Words(table.Spelt(heading))
	has := func(list []string) bool {
		return slices.ContainsFunc(words, func(w string) bool { return slices.Contains(list, w) })
	}
	switch {
	case q != Delays && (has(weightWords) || strings.EqualFold(heading, "w")):
		return 3
	case len(words) == 0, has(otherWords):
		return 0
	case q == Delays && has(delayWords):
		return 3
	case q == Delays && slices.ContainsFunc(words, table.IsTimeUnit) && len(heading) > 1 && !has(clockWords):
		return 2
	case slices.ContainsFunc(words, func(w string) bool { return !slices.Contains(plainWords, w) && !(q == Delays && table.IsTimeUnit(w)) }):
		return 0
	}
	return 1
}

// heads reports whether a heading or an attribute's name is that of the quantity.
func (q Quantity) heads(name string) bool { return q.rank(name) > 1 }

// plainest returns those of the columns whose headings name the wanted quantity most plainly.
func (b *builder) plainest(headings []string, usable func(k int) bool) (best []int) {
	highest := 1
	for k, heading := range headings {
		rank, known := b.ranks[heading]
		if !known {
			rank = b.wanted.rank(heading)
			b.ranks[heading] = rank
		}
		if rank < highest || !usable(k) {
			continue
		}
		if rank > highest {
			highest, best = rank, nil
		}
		best = append(best, k)
	}
	return best
}

// weight reads a number or a fraction such as 1/3.
func weight(cell string, mark byte) (float64, bool) {
	above, below, isFraction := strings.Cut(cell, "/")
	if !isFraction {
		return table.Marked(cell, mark)
	}
	numerator, ok := wholeNumber(above)
	denominator, _ := wholeNumber(below)
	return float64(numerator) / float64(denominator), ok && denominator > 0 && isWhole(below)
}

// isMark reports whether a cell is one of those that stand for no value.
func isMark(cell string) bool {
	switch strings.ToLower(cell) {
	case "-", "--", "–", "—", "−", ".", "*", "x", "×", "∞", "inf", "+inf", "infinity", "none", "timeout":
		return true
	}
	return text.IsMissing(cell)
}

// setUnit takes the unit of the delays from their heading and the title.
func (b *builder) setUnit(heading string) (err error) {
	if b.unit, err = table.UnitOf(heading, b.title); err != nil {
		return b.file.Errorf(0, "%v", err)
	}
	if b.unit.RoundTrip {
		b.file.Notef("its times are round trips, and were halved to give one-way delays")
	}
	return nil
}

// weigh records the quantity of an edge that has been added. An edge may lack a delay.
func (b *builder) weigh(from, to, cell string, line int) error {
	v, ok := weight(cell, b.mark)
	if b.wanted == Delays {
		v, ok = b.unit.Delay(cell, b.mark)
	}
	switch {
	case b.wanted == Delays && (ok && v < 0 || !ok && isMark(cell)):
		return nil
	case b.wanted == Delays && (!ok || v > longestDelay):
		return b.file.Errorf(line, "%s is no delay: write a number of ms, or one with ns, us, ms or s, that is not a timestamp", text.Quote(cell))
	case cell == "":
		return b.file.Errorf(line, "the edge from %s to %s has no weight: give every edge one, or choose other --weights", text.Quote(from), text.Quote(to))
	case !ok:
		return b.file.Errorf(line, "%s is no weight: write a number, with a point for decimals", text.Quote(cell))
	}
	b.result.Values = append(b.result.Values, Value{Edge{b.ids[from], b.ids[to]}, b.swept(v, b.wanted == Weights), line})
	return nil
}

// swept returns 0 for an entry of a mixing matrix that is only dust.
func (b *builder) swept(v float64, mixing bool) float64 {
	if !mixing || v == 0 || math.Abs(v) > Dust {
		return v
	}
	b.file.Notef("weights within %g of 0 were taken for a solver's errors, and make no link", Dust)
	return 0
}

// findValues finds the column of the quantity, with its unit and its decimal mark.
func (e *edgeList) findValues() (err error) {
	if e.at.w == none {
		err = e.findValueColumn()
	}
	if err != nil || e.wanted == NoValues {
		e.mixing = e.Whole && loops(e.Body, e.at.i, e.at.j) > 0 && addsUpToNodes(e.Body, e.at)
		return err
	}
	e.unitAt = slices.IndexFunc(e.Headings, headsUnits)
	if e.mark, err = e.DecimalMark([]int{e.at.w}, markAdvice); err != nil || e.wanted != Delays {
		return err
	}
	e.title = e.Title()
	if e.Separator == text.Blanks && len(e.Headings) > len(e.Body[0].Filled()) { // A heading has several words.
		e.title = append(e.title, strings.Join(e.Headings, " "))
	}
	return e.setUnit(e.Heading(e.at.w))
}

const markAdvice = "remove it if for thousands, or else add a zero at the end"

// findValueColumn goes by the headings. If there are none, it takes the column after the nodes.
func (e *edgeList) findValueColumn() error {
	first, after := e.Body[0], e.at.width()
	fits := e.wanted != NoValues && !text.LooksNumeric(first.Cell(len(e.Headings)))
	found := e.plainest(e.Headings, func(k int) bool {
		return !e.at.uses(k) && (e.wanted.heads(e.Headings[k]) || fits)
	})
	switch {
	case len(found) == 1, len(found) > 1 && e.wanted == NoValues:
		e.at.w, e.headed = found[len(found)-1], true
		return nil
	case len(found) > 1:
		return e.file.Errorf(0, "the %ss could be in %s: %s", e.wanted, text.List(found, e.Describe), e.wayOut(columns{e.at.i, e.at.j, none, none, found[0]}))
	case e.wanted == NoValues, inBraces(first.Cell(after)), e.banner.konect:
	case e.wanted == Delays && len(e.Headings) > 2 && !text.IsNumber(e.Heading(after)), table.Mentions(e.Heading(after), slices.Concat(otherWords, delayWords)...):
		return e.file.Errorf(0, "none of the headings %s names a %s: head its column %[2]s", text.List(e.Headings, text.Quote), e.wanted)
	case text.LooksNumeric(first.Cell(after + 1)):
		return e.file.Errorf(first.Line, "the %ss could be in column %d or %d: %s", e.wanted, after+1, after+2, e.wayOut(columns{e.at.i, e.at.j, none, none, after}))
	}
	e.at.w = after
	return nil
}

// weighRow records a row's quantity, whose unit may have a cell of its own.
func (e *edgeList) weighRow(from, to string, row text.Row) error {
	value, next := row.Cell(e.at.w), row.Cell(e.at.w+1)
	switch {
	case inBraces(value):
		return e.weighBy(from, to, pythonAttributes(value), row.Line)
	case e.wanted != Delays || isMark(value):
	case e.unitAt != none:
		value += row.Cell(e.unitAt)
	case table.IsUnit(next) && (e.Heading(e.at.w+1) == "" || e.Separator == text.Blanks):
		value += next
	}
	return e.weigh(from, to, value, row.Line)
}

func (e *edgeList) weighsNothing(row text.Row) bool {
	cell := row.Cell(e.at.w)
	if cell == "" {
		return false
	}
	v, ok := table.Number(cell)
	return ok && e.swept(v, e.mixing) == 0
}

// zeroIsNoLink reports whether the numbers after the nodes say which pairs are linked.
func (e *edgeList) zeroIsNoLink() bool {
	if e.headed || e.banner.market {
		return true
	}
	if e.banner.konect || !slices.ContainsFunc(e.Body, e.weighsNothing) || e.Whole && constant(e.Body, e.at.w) {
		return false
	}
	s := e.survey(e.Body[0].Line, e.at)
	pairs := len(s.names) * (len(s.names) - 1)
	return s.rows-s.loops == pairs || 2*(s.rows-s.loops) == pairs
}
