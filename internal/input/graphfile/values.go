package graphfile

import (
	"regexp"
	"slices"
	"strings"
	"time"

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

// heads reports whether a heading or an attribute's name is that of the quantity.
func (q Quantity) heads(name string) bool {
	if q == Delays {
		return mentions(name, delayWords...)
	}
	return mentions(name, weightWords...) || strings.EqualFold(name, "w")
}

func (q Quantity) String() string { return [...]string{"weight", "weight", "delay"}[q] }

var units = map[string]time.Duration{
	"ns": time.Nanosecond, "us": time.Microsecond, "µs": time.Microsecond, "μs": time.Microsecond, "ms": time.Millisecond,
	"s": time.Second, "sec": time.Second, "secs": time.Second, "seconds": time.Second,
	"usec": time.Microsecond, "msec": time.Millisecond, "nanoseconds": time.Nanosecond, "microseconds": time.Microsecond, "milliseconds": time.Millisecond,
}

// unitOf finds a delay's unit in a heading such as "delay (us)".
func unitOf(heading string) time.Duration {
	for _, word := range headingWords(heading) {
		if unit, ok := units[word]; ok {
			return unit
		}
	}
	return time.Millisecond
}

// value reads a number, or a delay that is in the unit given unless it has its own.
func (b *builder) value(cell string, unit time.Duration) (float64, bool) {
	if b.wanted != Delays {
		return timeNumber(cell)
	}
	end := strings.LastIndexAny(cell, "0123456789.") + 1
	if end < len(cell) {
		if unit = units[strings.ToLower(strings.TrimSpace(cell[end:]))]; unit == 0 {
			return 0, false
		}
	}
	v, ok := timeNumber(cell[:end])
	return v * float64(unit), ok
}

// weigh records the quantity of an edge that has been added. An edge may lack a delay.
func (b *builder) weigh(from, to, cell, heading string, line int) error {
	if b.wanted == NoValues || b.wanted == Delays && text.IsMissing(cell) {
		return nil
	}
	v, ok := b.value(cell, unitOf(heading))
	switch {
	case cell == "":
		return b.file.Errorf(line, "the edge from %s to %s has no weight: give every edge one, or choose other --weights", text.Quote(from), text.Quote(to))
	case b.wanted == Delays && (!ok || v < 0):
		return b.file.Errorf(line, "%s is no delay: write a number of ms from 0 up, or one with ns, us, ms or s", text.Quote(cell))
	case !ok:
		return b.file.Errorf(line, "%s is no weight: write a number, with a point for decimals", text.Quote(cell))
	}
	b.result.Values = append(b.result.Values, Value{Edge{b.ids[from], b.ids[to]}, v, line})
	return nil
}

// findValues takes the quantity from the column that is headed so, or else from the one after the nodes.
func (e *edgeList) findValues() error {
	for k, heading := range e.header {
		if !e.at.uses(k) && e.wanted.heads(heading) {
			if e.at.w != none && e.wanted != NoValues {
				return e.file.Errorf(0, "the %ss could be in column %d or %d: %s", e.wanted, e.at.w+1, k+1, e.wayOut(columns{e.at.i, e.at.j, none, none, k}))
			}
			e.at.w, e.headed = k, true
		}
	}
	if e.headed {
		return nil
	}
	e.at.w = e.at.width()
	first := e.body[0]
	if _, unit := units[cell(first, e.at.w+1)]; e.wanted != NoValues && !unit && !e.banner.konect && text.LooksNumeric(cell(first, e.at.w+1)) {
		return e.file.Errorf(first.Line, "the %ss could be in column %d or %d: %s", e.wanted, e.at.w+1, e.at.w+2, e.wayOut(e.at))
	}
	return nil
}

var pythonItem = regexp.MustCompile(`['"]([^'"]*)['"]\s*:\s*(?:np\.\w+\()?['"]?([^,'"})]*)`)

// valueIn returns a row's quantity and its heading, which NetworkX puts together in braces.
func (e *edgeList) valueIn(row text.Row) (value, heading string) {
	value, heading = cell(row, e.at.w), cell(text.Row{Cells: e.header}, e.at.w)
	if _, unit := units[cell(row, e.at.w+1)]; unit {
		return value + cell(row, e.at.w+1), heading
	}
	if !strings.HasPrefix(value, "{") {
		return value, heading
	}
	items := pythonItem.FindAllStringSubmatch(value, -1)
	for _, q := range []Quantity{e.wanted, Weights} {
		if k := slices.IndexFunc(items, func(item []string) bool { return q.heads(item[1]) }); k >= 0 {
			return strings.TrimSpace(items[k][2]), items[k][1]
		}
	}
	return "", ""
}

// zeroIsNoLink reports whether the numbers after the nodes say which pairs are linked.
func (e *edgeList) zeroIsNoLink() bool {
	isZero := func(r text.Row) bool {
		v, ok := timeNumber(cell(r, e.at.w))
		return ok && v == 0
	}
	if e.headed || e.banner.market {
		return true
	}
	if e.banner.konect || !slices.ContainsFunc(e.body, isZero) || e.whole && constant(e.body, e.at.w) {
		return false
	}
	s := e.survey(e.body[0].Line, e.at)
	pairs := len(s.names) * (len(s.names) - 1)
	return s.rows-s.loops == pairs || 2*(s.rows-s.loops) == pairs
}
