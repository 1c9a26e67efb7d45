// Package graph holds one round's links and weights in the flat form that the scheduler
// and the nodes read.
package graph

import "slices"

// A Graph is one round's links, with their mixing weights. Nobody changes it while in use.
type Graph struct {
	// Out lists each node's links to its receivers, with w_ji for the link i → j. In lists its
	// links from its senders, with w_ij for j → i. With symmetric weights they share storage.
	Out, In Adjacency
	// Slot[e] is where Out's link e stands in its receiver's In list, counted from 0.
	Slot []int32
	// Self[i] is w_ii.
	Self []float64
	// MaxIn is the greatest in-degree.
	MaxIn int
	// Edges counts an undirected edge once.
	Edges int
}

// An Adjacency lists every node's links, in ascending order of peer.
type Adjacency struct {
	Start  []int32 // node i's links are Start[i] to Start[i+1]
	Peer   []int32
	Weight []float64
}

// Of returns node i's peers and weights.
func (a *Adjacency) Of(i int) ([]int32, []float64) {
	lo, hi := a.Start[i], a.Start[i+1]
	return a.Peer[lo:hi:hi], a.Weight[lo:hi:hi]
}

// Ends returns the two nodes of a link, given its index in Peer.
func (a *Adjacency) Ends(link int32) (node, peer int32) {
	after, _ := slices.BinarySearch(a.Start, link+1)
	return int32(after - 1), a.Peer[link]
}
