package topology

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

// affordableDraws is how many draws of the graph take about a second, clamped to [least, most].
func (base baseGraph) affordableDraws(least, most int) int {
	return min(max(int(2e7/(float64(base.nodes)+base.meanEdges)), least), most)
}

// firstConnected returns the first draw of the graph that is connected, and its number.
func firstConnected(ctx context.Context, base baseGraph) ([]graph.Edge, int64, error) {
	tries, ws := 1, newWorkspace()
	if base.random {
		tries = base.affordableDraws(10, 1000)
	}
	var parts []int
	for number := range int64(tries) {
		if err := ctx.Err(); err != nil {
			return nil, 0, err
		}
		edges, err := base.drawInto(ws, base.key(), number)
		if err != nil {
			return nil, 0, err
		}
		if parts = graph.Parts(base.nodes, base.directed, edges); len(parts) == 1 {
			return edges, number, nil
		}
	}
	if base.random {
		return nil, 0, base.notConnectedError(fmt.Sprintf("none of %d draws is connected, and the last has", tries), parts)
	}
	return nil, 0, base.notConnectedError("it has", parts)
}

// checkConnects returns an error if the union of the first snapshots is still not connected after as many
// draws as are affordable. Otherwise it sets connectsWithin.
func (sched *schedule) checkConnects(ctx context.Context, base baseGraph) error {
	var union []graph.Edge
	var parts []int
	ws := newWorkspace()
	limit, distinct := base.affordableDraws(64, 10_000), 0
	for seen := 1; seen <= limit; seen++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		edges, err := sched.edges(ws, int64(seen-1))
		if err != nil {
			return err
		}
		union = append(union, edges...)
		if seen&(seen-1) == 0 || seen == limit { // only at powers of two and at the end, to save time
			if parts = graph.Parts(base.nodes, base.directed, union); len(parts) == 1 {
				sched.connectsWithin = 2 * float64(seen)
				return nil
			}
		}
		if len(union) > 4*(distinct+base.nodes) {
			union = graph.Simplify(union, base.directed)
			distinct = len(union)
		}
	}
	return base.notConnectedError(fmt.Sprintf("its first %d graphs together have", limit), parts)
}

// notConnectedError reports that the network has components of these sizes.
func (base baseGraph) notConnectedError(lead string, parts []int) error {
	const most = 8
	var sizes []string
	for _, size := range parts[:min(len(parts), most)] {
		sizes = append(sizes, strconv.Itoa(size))
	}
	last := len(sizes) - 1
	list := strings.Join(sizes[:last], ", ") + " and " + sizes[last] + " nodes"
	if len(parts) > most {
		list = "the largest of " + list
	} else {
		list = "of " + list
	}
	noun, advice := "parts", base.denserHint
	if advice == "" {
		advice = "link the parts, or keep only one"
	}
	if base.directed {
		noun, advice = "strongly connected parts", advice+", or drop --directed"
	}
	return usage.Errorf("%s never connects: %s %d %s, %s; %s", base.name, lead, len(parts), noun, list, advice)
}

// Connects reports whether the members can all reach each other in time, over the links that are open.
// Where any pair may be linked, it goes by as many graphs as are affordable.
func Connects(s *Sequence, isMember func(i int32) bool, isOpen func(i, j int32) bool) (bool, error) {
	nodes, directed := s.facts.Nodes, s.facts.Directed
	anchor := int32(0)
	for !isMember(anchor) {
		anchor++
	}
	var open []graph.Edge
	for i := range int32(nodes) {
		if !isMember(i) { // tied to one member, it neither counts as a part nor joins two
			open = append(open, graph.Edge{From: i, To: anchor}, graph.Edge{From: anchor, To: i})
		}
	}
	connectsWith := func(edges []graph.Edge) bool {
		for _, e := range edges {
			if isOpen(e.From, e.To) {
				open = append(open, e)
			}
		}
		open = graph.Simplify(open, directed)
		return len(graph.Parts(nodes, directed, open)) == 1
	}
	if s.schedule.union != nil {
		return connectsWith(s.schedule.union), nil
	}
	ws := newWorkspace()
	for snapshot := range int64(min(max(1e6/(nodes+s.facts.Links), 16), 1000)) {
		edges, err := s.schedule.edges(ws, snapshot)
		if err != nil || connectsWith(edges) {
			return err == nil, err
		}
	}
	return false, nil
}
