package network

import (
	"container/heap"
	"context"

	"github.com/gossiplab/gossiplab/internal/wire"
)

// An agenda orders the nodes by when they act next.
type agenda struct {
	ports    []wire.Port
	nodes    []int32 // a heap
	batch    []int32
	incoming []int // per node, the messages that the batch is about to send it
	targets  []int32
	full     []int32
}

func (a *agenda) Len() int      { return len(a.nodes) }
func (a *agenda) Swap(i, j int) { a.nodes[i], a.nodes[j] = a.nodes[j], a.nodes[i] }

func (a *agenda) Less(i, j int) bool {
	p, q := &a.ports[a.nodes[i]], &a.ports[a.nodes[j]]
	return p.Due < q.Due || p.Due == q.Due && p.Phase < q.Phase
}

// Push and Pop pass pointers to node numbers, which unlike numbers need no allocation.
func (a *agenda) Push(node any) { a.nodes = append(a.nodes, *node.(*int32)) }

func (a *agenda) Pop() any {
	last := &a.nodes[len(a.nodes)-1]
	a.nodes = a.nodes[:len(a.nodes)-1]
	return last
}

// take removes the nodes that act first: those due at one instant in one phase.
func (a *agenda) take() (wire.Status, []int32) {
	first := a.ports[a.nodes[0]].Status
	a.batch = a.batch[:0]
	for len(a.nodes) > 0 && a.ports[a.nodes[0]].Due == first.Due && a.ports[a.nodes[0]].Phase == first.Phase {
		a.batch = append(a.batch, *heap.Pop(a).(*int32))
	}
	return first, a.batch
}

// advanceFree runs the nodes' events in the order of virtual time.
func (s *Scheduler) advanceFree(ctx context.Context, iteration int) error {
	a := &s.free
	if a.ports == nil {
		a.ports, a.nodes, a.incoming = s.ports, append(a.nodes, s.all...), make([]int, len(s.ports))
		heap.Init(a)
	}
	var stopped error
	for ended := s.iterations(); ended < iteration*len(s.ports); {
		if stopped = ctx.Err(); stopped != nil {
			break
		}
		first, batch := a.take()
		s.now = first.Due
		order := wire.Order{Action: wire.Act}
		if first.Phase == wire.Sending {
			var err error
			if order.Wiring, err = s.wireSenders(batch); err != nil {
				return err
			}
		}
		for _, i := range batch {
			ended -= s.ports[i].Iteration
		}
		order.Inboxes = s.inboxes
		if err := s.run(batch, order); err != nil {
			return err
		}
		for b, i := range batch {
			ended += s.ports[i].Iteration
			heap.Push(a, &batch[b])
		}
	}
	if err := s.collect(s.all); err != nil {
		return err
	}
	return stopped
}

func (s *Scheduler) collect(nodes []int32) error {
	return s.run(nodes, wire.Order{Action: wire.Collect, Now: s.now, Wiring: wire.Wiring{Inboxes: s.inboxes}})
}

// wireSenders returns the wiring of this instant, with room for what the senders will send.
// A slow node is woken to empty its inbox, which keeps only the newest from each neighbour.
func (s *Scheduler) wireSenders(senders []int32) (wire.Wiring, error) {
	w, err := s.wiring(int64(s.now / s.model.Tick))
	if err != nil {
		return w, err
	}
	s.edges.Set(float64(w.Graph.Edges))
	a := &s.free
	a.targets, a.full = a.targets[:0], a.full[:0]
	for _, i := range senders {
		peers, _ := w.Graph.Out.Of(int(i))
		for _, j := range peers {
			if a.incoming[j]++; a.incoming[j] == 1 {
				a.targets = append(a.targets, j)
			}
		}
	}
	for _, j := range a.targets {
		if len(w.Inboxes[j])+a.incoming[j] > cap(w.Inboxes[j]) {
			a.full = append(a.full, j)
		}
	}
	if err := s.collect(a.full); err != nil {
		return w, err
	}
	for _, j := range a.full {
		if peers, _ := w.Graph.In.Of(int(j)); cap(w.Inboxes[j]) < 2*len(peers) {
			w.Inboxes[j] = make(chan wire.Message, 3*len(peers))
		}
	}
	for _, j := range a.targets {
		a.incoming[j] = 0
	}
	return w, nil
}
