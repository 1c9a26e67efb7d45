package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

// straggles reports whether a node is known to be slowed, which it is for every method alike.
func (f *folder) straggles(node int) bool { return f.slow[node] }

// knowsStragglers reports whether straggles is right for every node that the page names. A run that
// has not ended lists only its first stragglers.
func (f *folder) knowsStragglers() bool {
	return len(f.nodes) > 0 || len(f.stragglers.First) == f.stragglers.Count
}

// nameStragglers returns a sentence, which is empty if there are none.
func nameStragglers(s record.Stragglers) string {
	const mostNamed = 20
	if len(s.First) == 0 {
		return ""
	}
	var names []string
	for _, node := range s.First[:min(len(s.First), mostNamed)] {
		names = append(names, node.Name)
	}
	if more := s.Count - len(names); more > 0 {
		names = append(names, fmt.Sprintf("%s more", grouped(more)))
	}
	if s.Count == 1 {
		return "The straggler is node " + names[0] + "."
	}
	return "The stragglers are nodes " + Listed(names) + "."
}

// blame says whom the nodes waited for, given the time spent waiting for each and in all.
func (f *folder) blame(waited map[int]int64, all int64, name func(int) string) string {
	if len(waited) == 0 || !f.knowsStragglers() {
		return ""
	}
	nodes := slices.Sorted(maps.Keys(waited))
	slices.SortStableFunc(nodes, func(a, b int) int { return cmp.Compare(waited[b], waited[a]) })
	share := func(time int64) string { return percent(float64(time)/float64(all)) + " of the waiting here was for " }
	if f.stragglers.Count == 0 {
		return share(waited[nodes[0]]) + "node " + name(nodes[0])
	}
	// A node that is not slow is late when it has itself waited for a straggler, so it is never blamed.
	slow := slices.DeleteFunc(nodes, func(node int) bool { return !f.straggles(node) })
	var forSlow int64
	for _, node := range slow {
		forSlow += waited[node]
	}
	switch len(slow) {
	case 0:
		return "none of these nodes waited for a straggler directly"
	case 1:
		return share(forSlow) + "node " + name(slow[0]) + ", a straggler"
	}
	return share(forSlow) + "stragglers, most of all node " + name(slow[0])
}
