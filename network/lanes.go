package network

import (
	"slices"

	"github.com/gossiplab/gossiplab/internal/cores"
	"github.com/gossiplab/gossiplab/internal/wire"
)

// lanes get a step's order to the nodes. Waking them all at once would have Go's scheduler
// scatter them over the cores anew at each step, and to move a cache line between cores costs
// as much as several messages. So the nodes are divided into lanes, one for each core in use, and
// along a lane each node hands the order to the next. Results do not depend on the lanes.
type lanes struct {
	ports []wire.Port
	lanes []*lane
	tuner laneTuner
	// chained is the number of lanes into which the whole network was last divided, or 0 if a step of
	// fewer nodes has come since.
	chained int
}

type lane struct {
	nodes  []int32
	order  wire.Order
	end    chan *wire.Order // on which the last node hands the order back
	first  wire.Status
	result stepResult
	_      [64]byte // keeps the next lane out of this one's cache line
}

// A stepResult is how some nodes stand after a step.
type stepResult struct {
	broken bool // one of them cannot go on
	inStep bool // all are at the same point of the same iteration
}

// run has the nodes carry out an order.
func (ls *lanes) run(nodes []int32, order wire.Order) stepResult {
	count := min(ls.tuner.next(), len(nodes))
	ls.divide(nodes, count)
	for _, l := range ls.lanes[:count] {
		order.Scratch = l.order.Scratch
		l.order = order
	}
	if count == 1 {
		ls.lanes[0].run(ls.ports)
	} else {
		cores.Split(count, func(k int) { ls.lanes[k].run(ls.ports) })
	}
	result := stepResult{inStep: true}
	for _, l := range ls.lanes[:count] {
		result.broken = result.broken || l.result.broken
		result.inStep = result.inStep && l.result.inStep && l.first.InStepWith(&ls.lanes[0].first)
	}
	return result
}

// divide gives each of count lanes a share of the nodes, and tells each node which is next.
func (ls *lanes) divide(nodes []int32, count int) {
	whole := len(nodes) == len(ls.ports)
	if whole && count == ls.chained {
		return
	}
	ls.chained = 0
	if whole {
		ls.chained = count
	}
	for len(ls.lanes) < count {
		ls.lanes = append(ls.lanes, &lane{end: make(chan *wire.Order, 1)})
	}
	for k, l := range ls.lanes[:count] {
		l.nodes = append(l.nodes[:0], nodes[k*len(nodes)/count:(k+1)*len(nodes)/count]...)
		next := l.end
		for _, i := range slices.Backward(l.nodes) {
			ls.ports[i].Next = next
			next = ls.ports[i].Orders
		}
	}
}

// run passes the order along the lane. It reads the nodes' status here, on the core that wrote it.
func (l *lane) run(ports []wire.Port) {
	ports[l.nodes[0]].Orders <- &l.order
	<-l.end

	l.first = ports[l.nodes[0]].Status
	l.result = stepResult{inStep: true}
	for _, i := range l.nodes {
		status := &ports[i].Status
		l.result.broken = l.result.broken || status.Broken()
		l.result.inStep = l.result.inStep && status.InStepWith(&l.first)
	}
}

// runAllAtOnce has every node carry out an order at the same time, with no lanes.
func (ls *lanes) runAllAtOnce(order *wire.Order) {
	ls.chained = 0
	end := make(chan *wire.Order, len(ls.ports))
	for i := range ls.ports {
		ls.ports[i].Next = end
		ls.ports[i].Orders <- order
	}
	for range ls.ports {
		<-end
	}
}
