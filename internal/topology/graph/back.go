package graph

import "slices"

// Back returns where node i stands in the Out list of the sender on its l-th In link.
func (g *Graph) Back(i int32, l int) int {
	link := int(g.In.Start[i]) + l
	if &g.In.Start[0] == &g.Out.Start[0] { // two-way links, whose lists are one
		return int(g.Slot[link])
	}
	receivers, _ := g.Out.Of(int(g.In.Peer[link]))
	at, _ := slices.BinarySearch(receivers, i)
	return at
}
