package report

import (
	"math"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

// maxBuckets leaves a long trace more than one bucket to each point of a plot's width.
const maxBuckets = 512

// A curve is one method's rows, thinned to a bounded number as they are read. Each bucket
// of successive rows keeps its extremes, so the plot has the outline of the whole trace,
// and a trace of up to 2 × maxBuckets rows loses nothing.
type curve struct {
	rows        int
	first, last record.Row
	buckets     []bucket
	doublings   int // a bucket holds 1<<doublings rows

	judged Quantity
	// reached[k] is the first row from which the judged error has stayed at most level(k).
	reached []record.Row
	// met is the same for target. With the theorem's N it is not the last row.
	met    *record.Row
	target float64
}

// A bucket holds, for each quantity, the first row with the least and the last with the most.
type bucket [len(quantities)]extremes

type extremes struct{ low, high record.Row }

func (e *extremes) merge(q Quantity, low, high *record.Row) {
	if least := q.Of(&e.low); q.Of(low) < least || math.IsNaN(least) {
		e.low = *low
	}
	if most := q.Of(&e.high); q.Of(high) >= most || math.IsNaN(most) {
		e.high = *high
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
			for q := range c.buckets[i] {
				later := &c.buckets[2*i+1][q]
				c.buckets[i][q].merge(Quantity(q), &later.low, &later.high)
			}
		}
		c.buckets = c.buckets[:maxBuckets/2]
		c.doublings++
	}
	i := c.rows >> c.doublings
	fresh := i == len(c.buckets)
	if fresh {
		c.buckets = append(c.buckets, bucket{})
	}
	for q := range c.buckets[i] {
		if fresh {
			c.buckets[i][q] = extremes{row, row}
		} else {
			c.buckets[i][q].merge(Quantity(q), &row, &row)
		}
	}
	e := c.judged.Of(&row)
	for len(c.reached) > 0 && e > level(len(c.reached)-1) {
		c.reached = c.reached[:len(c.reached)-1]
	}
	for len(c.reached) < levels && e <= level(len(c.reached)) {
		c.reached = append(c.reached, row)
	}
	if e > c.target {
		c.met = nil
	} else if c.met == nil {
		c.met = new(row)
	}
	c.last = row
	c.rows++
}

// outline returns the rows that were kept for q and have it, in order.
func (c *curve) outline(q Quantity) (rows []record.Row) {
	if c.rows == 0 {
		return nil
	}
	keep := func(row record.Row) {
		if !math.IsNaN(q.Of(&row)) && (len(rows) == 0 || row.Iteration > rows[len(rows)-1].Iteration) {
			rows = append(rows, row)
		}
	}
	keep(c.first)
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
