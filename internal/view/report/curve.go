package report

import (
	"math"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

// maxBuckets leaves a long trace more than one bucket to each point of a plot's width.
const maxBuckets = 512

// A quantity is one of the two things that plots show against a cost.
type quantity int

const (
	gap quantity = iota
	consensus
)

// of counts NaN as overflow, which is how a run comes by one.
func (q quantity) of(row *record.Row) float64 {
	v := row.Gap
	if q == consensus {
		v = row.Consensus
	}
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return math.Inf(1)
	}
	return v
}

// A curve is one method's rows, thinned to a bounded number as they are read. Each bucket
// of successive rows keeps its extremes, so the plot has the outline of the whole trace,
// and a trace of up to 2 × maxBuckets rows loses nothing.
type curve struct {
	rows        int
	first, last record.Row
	buckets     []bucket
	doublings   int // a bucket holds 1<<doublings rows

	// reached[k] is the first row whose gap is at most level(k).
	reached []record.Row
	// met is the first whose gap is at most target. With the theorem's N it is not the last.
	met    *record.Row
	target float64
}

// A bucket holds, for each quantity, the first row with the least and the last with the most.
type bucket [2]struct{ low, high record.Row }

func (b *bucket) merge(later *bucket) {
	for _, q := range [...]quantity{gap, consensus} {
		if q.of(&later[q].low) < q.of(&b[q].low) {
			b[q].low = later[q].low
		}
		if q.of(&later[q].high) >= q.of(&b[q].high) {
			b[q].high = later[q].high
		}
	}
}

// Levels are the powers of ten from 1e30 down to 1e-40.
const (
	topLevel = 30
	levels   = 71
)

func level(k int) float64 { return math.Pow10(topLevel - k) }

func (c *curve) add(row record.Row) {
	if c.rows == 0 {
		c.first = row
	}
	if c.rows>>c.doublings == maxBuckets {
		for i := range maxBuckets / 2 {
			c.buckets[i] = c.buckets[2*i]
			c.buckets[i].merge(&c.buckets[2*i+1])
		}
		c.buckets = c.buckets[:maxBuckets/2]
		c.doublings++
	}
	alone := bucket{{row, row}, {row, row}}
	if i := c.rows >> c.doublings; i == len(c.buckets) {
		c.buckets = append(c.buckets, alone)
	} else {
		c.buckets[i].merge(&alone)
	}
	for len(c.reached) < levels && gap.of(&row) <= level(len(c.reached)) {
		c.reached = append(c.reached, row)
	}
	if c.met == nil && gap.of(&row) <= c.target {
		c.met = new(row)
	}
	c.last = row
	c.rows++
}

// outline returns the rows that were kept for q, in order.
func (c *curve) outline(q quantity) []record.Row {
	if c.rows == 0 {
		return nil
	}
	rows := []record.Row{c.first}
	keep := func(row record.Row) {
		if row.Iteration > rows[len(rows)-1].Iteration {
			rows = append(rows, row)
		}
	}
	for i := range c.buckets {
		low, high := c.buckets[i][q].low, c.buckets[i][q].high
		if high.Iteration < low.Iteration {
			keep(high)
		}
		keep(low)
		keep(high)
	}
	keep(c.last)
	return rows
}
