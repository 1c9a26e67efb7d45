package graph

import (
	"cmp"
	"slices"
)

// An Edge joins two nodes. In a directed graph From sends and To receives.
type Edge struct{ From, To int32 }

// Simplify rewrites edges in place without self-loops and repeats, in ascending order. An
// undirected edge is turned to start at its lesser end, so equal graphs give equal lists.
func Simplify(edges []Edge, directed bool) []Edge {
	edges = slices.DeleteFunc(edges, func(e Edge) bool { return e.From == e.To })
	for i, e := range edges {
		if !directed && e.From > e.To {
			edges[i] = Edge{e.To, e.From}
		}
	}
	slices.SortFunc(edges, func(a, b Edge) int {
		return cmp.Compare(int64(a.From)<<32|int64(a.To), int64(b.From)<<32|int64(b.To))
	})
	return slices.Compact(edges)
}

// Metropolis is the weight of an edge whose ends have these degrees.
func Metropolis(a, b int32) float64 { return 1 / float64(1+max(a, b)) }

// Share is the column-stochastic weight that a node gives to each receiver and to itself.
func Share(outDegree int32) float64 { return 1 / float64(1+outDegree) }

// Resize returns a slice of length n with any content, in the storage of s if that is large
// enough. Storage grows by an extra quarter, so that a size that varies a little stops allocating.
func Resize[T any](s []T, n int) []T {
	switch {
	case n <= cap(s):
		return s[:n]
	case cap(s) == 0:
		return make([]T, n)
	}
	return make([]T, n, n+n/4)
}
