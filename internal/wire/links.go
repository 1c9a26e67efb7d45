package wire

import (
	"slices"

	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

// linkDelays are the links' own delays in nanoseconds, as weights from sender to receiver. With
// nil, no link has one.
type linkDelays struct{ graph.Adjacency }

// AddLinkDelays makes each attempt at a message take its link's own delay on top of the latency.
// The table has every link that can appear, and name says where it came from.
func (m *Model) AddLinkDelays(table graph.Adjacency, name string) {
	m.delaysFrom = name
	if slices.ContainsFunc(table.Weight, func(ns float64) bool { return ns > 0 }) {
		m.links = &linkDelays{table}
	}
	m.derive()
}

func (d *linkDelays) of(from, to int32) Time {
	if d == nil {
		return 0
	}
	return Nanoseconds(d.At(from, to))
}

// sample returns the k-th of so many links, spread evenly over all.
func (d *linkDelays) sample(k, of int) (from, to int32) {
	if d == nil {
		return 0, 1
	}
	return d.Ends(int32(int64(k) * int64(len(d.Peer)) / int64(of)))
}
