package network

import (
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/gossiplab/gossiplab/internal/settings/process"
	"github.com/gossiplab/gossiplab/internal/wire"
)

// A crew gets a step's order to the nodes. Waking them all at once would have Go's scheduler
// scatter them over the cores anew at each step, and a cache line that changes cores costs
// several messages' time. So the nodes are cut into lanes, one for each core in use, and
// along a lane each node hands the order to the next. Results do not depend on the lanes.
type crew struct {
	ports   []wire.Port
	lanes   []*lane // the first is kept by the scheduler's own goroutine
	busy    int     // lanes in this step
	keepers errgroup.Group
	width   width
	steps   int
	single  bool // the process is confined to one core, for one lane
}

// The scheduler and a lane's keeper are on different cores, so what each writes for the
// other at every step lies beside the gate that the other is watching.
type lane struct {
	start gate
	order wire.Order
	_     [64]byte

	done gate
	report
	_ [64]byte

	ports   []wire.Port
	nodes   []int32 // none ends the keeper
	lasting bool    // the nodes are the whole network's, whose links hold until the lanes change
	end     chan *wire.Order
}

// A report is how a lane's nodes stand after a step.
type report struct {
	first  wire.Status
	astray int32 // the first node that is not abreast of the lane's first, or -1
	broken bool
}

// release starts a step for some nodes, or all of them.
func (c *crew) release(nodes []int32, order *wire.Order, all bool) {
	if c.steps++; c.steps == 3 { // the nodes have now made both their posts
		process.Settle()
	}
	width := c.width.next()
	c.confine(width == 1)
	busy := min(width, len(nodes))
	for len(c.lanes) < busy {
		l := &lane{start: newGate(), done: newGate(), ports: c.ports, end: make(chan *wire.Order, 1)}
		if c.lanes = append(c.lanes, l); len(c.lanes) > 1 {
			c.keepers.Go(l.keep)
		}
	}
	linked := all && busy == c.busy && c.lanes[0].lasting
	c.busy = busy
	for i := busy - 1; i >= 0; i-- {
		l := c.lanes[i]
		if !linked {
			l.nodes, l.lasting = nodes[i*len(nodes)/busy:(i+1)*len(nodes)/busy], all
			next := l.end
			for _, j := range slices.Backward(l.nodes) {
				c.ports[j].Next, next = next, c.ports[j].Orders
			}
		}
		order.Scratch = l.order.Scratch
		if l.order = *order; i > 0 {
			l.start.open()
		} else {
			l.begin()
		}
	}
}

func (c *crew) confine(single bool) {
	if single != c.single {
		c.single = single
		process.OneCore(single)
	}
}

// join waits for the end of the step, and returns its lanes.
func (c *crew) join() []*lane {
	c.lanes[0].finish()
	for _, l := range c.lanes[1:c.busy] {
		l.done.pass()
	}
	return c.lanes[:c.busy]
}

func (l *lane) keep() error {
	for l.start.pass(); l.nodes != nil; l.start.pass() {
		l.begin()
		l.finish()
		l.done.open()
	}
	return nil
}

func (l *lane) begin() { l.ports[l.nodes[0]].Orders <- &l.order }

// finish waits for the lane's last node, and reads the nodes' status on the core that wrote it.
func (l *lane) finish() {
	<-l.end
	r := report{first: l.ports[l.nodes[0]].Status, astray: -1}
	for _, i := range l.nodes {
		status := &l.ports[i].Status
		r.broken = r.broken || status.Broken()
		if r.astray < 0 && !status.Abreast(&r.first) {
			r.astray = i
		}
	}
	l.report = r
}

// scatter has all nodes carry out an order at the same time, with no lanes.
func (c *crew) scatter(order *wire.Order) {
	c.confine(false)
	c.busy = 0
	end := make(chan *wire.Order, len(c.ports))
	for i := range c.ports {
		c.ports[i].Next = end
		c.ports[i].Orders <- order
	}
	for range c.ports {
		<-end
	}
}

func (c *crew) close() {
	c.confine(false)
	for _, l := range c.lanes {
		l.nodes = nil
		l.start.open()
	}
	c.keepers.Wait()
}
