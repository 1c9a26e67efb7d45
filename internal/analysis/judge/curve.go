package judge

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

// mostBuckets leaves a long trace more than one bucket to each point of a plot's width.
const mostBuckets = 512

// A Curve is one method's rows, thinned to a bounded number as they are added. The rows are divided
// into buckets of equal length, and of each it keeps the first row and the extremes.
type Curve struct {
	// Strict makes a blow-up count as divergence even if the run recovered from it.
	Strict bool

	measure Quantity
	eps     float64

	rows      int
	last      *record.Row
	buckets   []bucket
	doublings int           // a bucket has 1<<doublings rows
	early     []*record.Row // four to each doubling of the rows, for a logarithmic axis

	levels []*record.Row // for each Level reached, the first row from which the error stayed that low
	target *record.Row   // the same for eps

	impacts []impact
	steep   bool           // the error fell so far up to the last row, that the row says little of the time after it
	problem record.Problem // for those
	since   int            // the iteration from which the trend is judged
}

type bucket struct {
	first *record.Row
	// For each quantity, the first row with the least value and the last with the greatest.
	low, high [Quantities]*record.Row
}

// NewCurve returns an empty curve, for a run with that --measure and --eps.
func NewCurve(by record.Measure, eps float64) *Curve {
	return &Curve{measure: Measured(by), eps: eps}
}

// Levels are the powers of ten from 1e30 down to 1e-40.
const (
	topLevel = 30
	Levels   = 71
)

// Level returns the k-th level of the error, from the highest.
func Level(k int) float64 { return math.Pow10(topLevel - k) }

// Add appends a row.
func (c *Curve) Add(row record.Row) {
	previous := c.last
	c.last = &row
	c.addToBucket()
	if isLogSpaced(c.rows) {
		c.early = append(c.early, c.last)
	}
	c.rows++
	if c.impacts != nil {
		c.followEvents(previous)
	}

	err := c.measure.Of(c.last)
	for len(c.levels) > 0 && err > Level(len(c.levels)-1) {
		c.levels = c.levels[:len(c.levels)-1]
	}
	for len(c.levels) < Levels && err <= Level(len(c.levels)) {
		c.levels = append(c.levels, c.last)
	}
	if !(c.eps > 0 && err <= c.eps) {
		c.target = nil
	} else if c.target == nil {
		c.target = c.last
	}
}

// isLogSpaced picks four numbers in each doubling: those that are 1, 3, 5 or 7 times a power of two, and 0.
func isLogSpaced(n int) bool { return n>>bits.TrailingZeros(uint(n)) < 8 }

func (c *Curve) addToBucket() {
	if c.rows>>c.doublings == mostBuckets {
		for i := range mostBuckets / 2 {
			c.buckets[i] = c.buckets[2*i]
			c.buckets[i].merge(&c.buckets[2*i+1])
		}
		c.buckets = c.buckets[:mostBuckets/2]
		c.doublings++
	}
	alone := bucket{first: c.last}
	for q := range Quantities {
		alone.low[q], alone.high[q] = c.last, c.last
	}
	if i := c.rows >> c.doublings; i < len(c.buckets) {
		c.buckets[i].merge(&alone)
	} else {
		c.buckets = append(c.buckets, alone)
	}
}

func (s *bucket) merge(later *bucket) {
	for q := range Quantities {
		if least := q.Of(s.low[q]); q.Of(later.low[q]) < least || math.IsNaN(least) {
			s.low[q] = later.low[q]
		}
		if most := q.Of(s.high[q]); q.Of(later.high[q]) >= most || math.IsNaN(most) {
			s.high[q] = later.high[q]
		}
	}
}

// SetNodeGap gives the last row the nodes' gap, which a run works out once it knows that row to be its last.
func (c *Curve) SetNodeGap(gap record.Optional) { c.last.NodeGap = gap }

// Rows is the number of rows that were added.
func (c *Curve) Rows() int { return c.rows }

// First returns the first row, or a zero one if there is none.
func (c *Curve) First() record.Row {
	if c.rows == 0 {
		return record.Row{}
	}
	return *c.buckets[0].first
}

// Last returns the last row, or a zero one if there is none.
func (c *Curve) Last() record.Row { return *cmp.Or(c.last, &record.Row{}) }

// Reached returns the first row from which the error stayed at or below Level(k), or nil.
func (c *Curve) Reached(k int) *record.Row {
	if k >= len(c.levels) {
		return nil
	}
	return c.levels[k]
}

// Target is Reached for --eps.
func (c *Curve) Target() *record.Row { return c.target }

// Outline returns the rows to plot for q, in order. No spike is lost, and a trace of up to 1,024
// rows loses nothing.
func (c *Curve) Outline(q Quantity) []record.Row {
	var rows []*record.Row
	for i, s := range c.buckets {
		rows = append(rows, s.low[q], s.high[q])
		if i == 0 {
			rows = append(rows, s.first, c.last)
		}
	}
	return inOrder(slices.DeleteFunc(rows, func(r *record.Row) bool { return math.IsNaN(q.Of(r)) }))
}

// Sample returns about 200 rows at most, in order: 64 to 128 at even spaces, the early ones, the
// first from which the error stayed at --eps, and the last.
func (c *Curve) Sample() []record.Row {
	const mostEven = 128
	stride := 1
	for len(c.buckets) > mostEven*stride {
		stride *= 2
	}
	rows := append(slices.Clone(c.early), c.target, c.last)
	for i := 0; i < len(c.buckets); i += stride {
		rows = append(rows, c.buckets[i].first)
	}
	return inOrder(slices.DeleteFunc(rows, func(r *record.Row) bool { return r == nil }))
}

// inOrder returns each of the rows once, by iteration.
func inOrder(kept []*record.Row) (rows []record.Row) {
	slices.SortFunc(kept, func(a, b *record.Row) int { return a.Iteration - b.Iteration })
	for _, row := range slices.Compact(kept) {
		rows = append(rows, *row)
	}
	return rows
}

// between returns q in evenly spaced rows between two shares of the iterations since the last event, in order. Where
// there is no such row, the nearest earlier one stands in.
func (c *Curve) between(q Quantity, from, to float64) (values []float64) {
	end := float64(c.last.Iteration - c.since)
	nearest := c.buckets[0].first
	for _, s := range c.buckets {
		switch at := float64(s.first.Iteration - c.since); {
		case at <= from*end:
			nearest = s.first
		case at <= to*end && s.first != c.last:
			values = append(values, q.Of(s.first))
		}
	}
	if to == 1 {
		return append(values, q.Of(c.last))
	}
	if values == nil {
		return []float64{q.Of(nearest)}
	}
	return values
}

// rowsSince is about how many rows the trend is judged by.
func (c *Curve) rowsSince() int {
	if c.since == 0 {
		return c.rows
	}
	earlier := slices.IndexFunc(c.buckets, func(b bucket) bool { return b.first.Iteration >= c.since })
	if earlier < 0 {
		return 1
	}
	return len(c.buckets) - earlier
}

// median returns the median of q between two shares of the iterations.
func (c *Curve) median(q Quantity, from, to float64) float64 {
	values := c.between(q, from, to)
	slices.Sort(values)
	return values[len(values)/2]
}
