// Package tally holds the counters that nodes raise as they work. The trace, the summary
// and a Prometheus scrape all read these same numbers, without a lock.
package tally

import (
	"math"
	"sync/atomic"
)

// A Counter is one of the things that a node counts.
type Counter int

// Checkpoints store counters in this order: add new ones at the end.
const (
	Gradients    Counter = iota // gradient evaluations
	Rows                        // data rows that those evaluations read
	Rounds                      // communication rounds finished
	Iterations                  // iterations finished
	Sent                        // messages sent, retries included
	Bytes                       // bytes in those messages
	Dropped                     // messages lost on the link
	Delivered                   // messages that reached this node, late ones included
	Late                        // messages that missed the round they were sent for
	StalenessSum                // total age, in rounds, of the messages used
	Values                      // evaluations of f_i itself
	Draws                       // numbers that the machine has taken from its random stream
	Counters                    // the number of counters
)

// StalenessBounds are the inclusive upper bounds, in rounds, of the staleness buckets. One
// more bucket holds everything older.
var StalenessBounds = [...]int64{0, 1, 2, 3, 4, 6, 8, 16, 32, 64, 128, 256, 512, 1024}

// Buckets is the number of staleness buckets.
const Buckets = len(StalenessBounds) + 1

// A Node's counters are written by that node alone.
type Node struct {
	Count     [Counters]atomic.Int64
	Staleness [Buckets]atomic.Int64 // messages used, by age; not cumulative
}

// Use records that the node used count messages that were age rounds old.
func (n *Node) Use(age, count int64) {
	bucket := 0
	for bucket < len(StalenessBounds) && age > StalenessBounds[bucket] {
		bucket++
	}
	n.Add(StalenessSum, age*count)
	n.Staleness[bucket].Add(count)
}

// Add raises a counter. An atomic write is dear enough to skip where it would add nothing.
func (n *Node) Add(c Counter, by int64) {
	if by != 0 {
		n.Count[c].Add(by)
	}
}

// A Gauge is a float64 that one goroutine sets and any may read.
type Gauge struct{ bits atomic.Uint64 }

// Set stores v.
func (g *Gauge) Set(v float64) { g.bits.Store(math.Float64bits(v)) }

// Get returns the last value stored.
func (g *Gauge) Get() float64 { return math.Float64frombits(g.bits.Load()) }

// A Run is the live state of one method's run.
type Run struct {
	Method  string
	Methods []string // the labels of its whole experiment, in order
	Nodes   []Node

	// The observer sets these at each recorded row. Time is in virtual seconds, Waiting is
	// a share of it, and Drift is NaN for a method that mixes by its own rule.
	Gap, Consensus, Time, Waiting, Drift Gauge
	// Start is the gap by which divergence is judged. The other two are the row's, per node.
	Start, Gradients, Rounds Gauge
	// These two are NaN where the row does not have them.
	Distance, NodeGap Gauge
	// Running is the number of nodes that are running, and ActiveEvents has the SPECs of the events under way.
	Running      Gauge
	ActiveEvents atomic.Pointer[[]string]
	// The scheduler sets Edges each round.
	Edges Gauge
}

// Totals are a run's counters summed over its nodes.
type Totals struct {
	Count     [Counters]int64
	Staleness [Buckets]int64
}

// Totals sums the counters. While nodes work it is not one instant's picture, but no sum
// ever falls.
func (r *Run) Totals() Totals {
	var t Totals
	for i := range r.Nodes {
		node := &r.Nodes[i]
		for c := range t.Count {
			t.Count[c] += node.Count[c].Load()
		}
		for b := range t.Staleness {
			t.Staleness[b] += node.Staleness[b].Load()
		}
	}
	return t
}
