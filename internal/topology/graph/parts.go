package graph

import "slices"

// Parts returns the sizes of the components of the union of some edge lists, greatest first.
// In a directed graph they are the strongly connected ones.
//
// gonum's topo package does this on maps of boxed nodes, and for a directed graph by
// recursion: too slow to run on every window of rounds in a large network.
func Parts(nodes int, directed bool, lists ...[]Edge) []int {
	var sizes []int
	if directed {
		_, sizes = strongParts(nodes, slices.Concat(lists...))
	} else {
		sizes = undirectedParts(nodes, lists)
	}
	slices.Sort(sizes)
	slices.Reverse(sizes)
	return sizes
}

// undirectedParts is union-find with path halving.
func undirectedParts(nodes int, lists [][]Edge) []int {
	parent := make([]int32, nodes)
	for i := range parent {
		parent[i] = int32(i)
	}
	root := func(i int32) int32 {
		for parent[i] != i {
			parent[i] = parent[parent[i]]
			i = parent[i]
		}
		return i
	}
	left := nodes
	for _, edges := range lists {
		for _, e := range edges {
			if a, b := root(e.From), root(e.To); a != b {
				parent[max(a, b)] = min(a, b)
				left--
				if left == 1 {
					return []int{nodes}
				}
			}
		}
	}
	sizes := make([]int, nodes)
	for i := range int32(nodes) {
		sizes[root(i)]++
	}
	return slices.DeleteFunc(sizes, func(size int) bool { return size == 0 })
}

// strongParts is Kosaraju's algorithm. It searches the graph, and then the transposed graph with the roots
// in reverse order of finishing; in that second search each root reaches exactly its own component.
// It returns the nodes, grouped by component, and the components' sizes.
func strongParts(nodes int, edges []Edge) (members []int32, sizes []int) {
	var g Graph
	(&Builder{Directed: true}).buildLists(&g, nodes, edges)
	all := make([]int32, nodes)
	for i := range all {
		all[i] = int32(i)
	}
	finished, _ := g.Out.search(all)
	slices.Reverse(finished)
	return g.In.search(finished)
}

// Stray returns a node of the smallest component.
func Stray(nodes int, directed bool, edges []Edge) int32 {
	if !directed {
		edges = slices.Clone(edges)
		for _, e := range edges {
			edges = append(edges, Edge{e.To, e.From})
		}
	}
	members, sizes := strongParts(nodes, edges)
	least := slices.Min(sizes)
	for ; sizes[0] != least; sizes = sizes[1:] {
		members = members[sizes[0]:]
	}
	return slices.Min(members[:least])
}

// search goes depth first from each root not yet seen. It returns the nodes in the order it
// finished with them, and how many each of those roots reached.
func (a *Adjacency) search(roots []int32) (finished []int32, reached []int) {
	seen, next := make([]bool, len(roots)), slices.Clone(a.Start)
	var path []int32
	for _, root := range roots {
		if seen[root] {
			continue
		}
		before := len(finished)
		seen[root] = true
		path = append(path, root)
		for len(path) > 0 {
			i := path[len(path)-1]
			if next[i] == a.Start[i+1] {
				finished, path = append(finished, i), path[:len(path)-1]
				continue
			}
			j := a.Peer[next[i]]
			next[i]++
			if !seen[j] {
				seen[j] = true
				path = append(path, j)
			}
		}
		reached = append(reached, len(finished)-before)
	}
	return finished, reached
}

// Hops returns each node's distance from the node that is farthest from node 0. It reads every
// edge both ways, and they must connect the nodes.
func Hops(nodes int, edges []Edge) []int32 {
	var g Graph
	new(Builder).buildLists(&g, nodes, edges)
	hops, queue := make([]int32, nodes), make([]int32, 0, nodes)
	root := int32(0)
	for range 2 {
		clear(hops)
		queue = append(queue[:0], root)
		for k := 0; k < len(queue); k++ {
			i := queue[k]
			for _, j := range g.Out.Peer[g.Out.Start[i]:g.Out.Start[i+1]] {
				if j != root && hops[j] == 0 {
					hops[j] = hops[i] + 1
					queue = append(queue, j)
				}
			}
		}
		root = queue[len(queue)-1]
	}
	return hops
}
