package network

import (
	"context"
	"slices"

	"github.com/gossiplab/gossiplab/internal/topology/graph"
	"github.com/gossiplab/gossiplab/internal/wire"
)

// An agenda orders the nodes by when they act next, and finds those that can act in one step.
type agenda struct {
	ports   []wire.Port
	queue   wire.Queue[int32]
	batch   []int32
	step    int64
	reached []int64 // per node, the last step in which an earlier event could have sent to it
	careful bool    // the method has iterations with no round, of which any number may end at once
}

// instant moves the nodes that are due first into the batch.
func (a *agenda) instant() (now wire.Time) {
	for now = a.queue[0].At; a.queue.Due(now); {
		a.batch = append(a.batch, a.queue.Pop().Item)
	}
	return now
}

func (a *agenda) putBack(nodes []int32) {
	for _, i := range nodes {
		a.queue.Push(a.ports[i].Due, i)
	}
}

// take fills the batch with the first events before end, for as long as none could hear an earlier
// one, and returns the time of the last. A row is cut when left more iterations have ended. Where
// that could be within the batch, it has just the events of one instant in one phase.
func (a *agenda) take(g *graph.Graph, end wire.Time, left int) (wire.Action, wire.Time) {
	a.batch, a.step = a.batch[:0], a.step+1
	now := a.instant()
	if a.careful || 2*len(a.batch) >= left { // the 2 allows for one iteration with no round
		phase := func(i int32) wire.Phase { return a.ports[i].Phase }
		slices.SortFunc(a.batch, func(i, j int32) int { return int(phase(i) - phase(j)) })
		if later := slices.IndexFunc(a.batch, func(i int32) bool { return phase(i) != phase(a.batch[0]) }); later >= 0 {
			a.putBack(a.batch[later:])
			a.batch = a.batch[:later]
		}
		return wire.Act, now
	}
	for from := 0; a.queue.Due(end - 1); {
		for _, i := range a.batch[from:] {
			peers, _ := g.Out.Of(int(i))
			for _, j := range peers {
				a.reached[j] = a.step
			}
		}
		from = len(a.batch)
		next := a.instant()
		if 2*len(a.batch) >= left || slices.ContainsFunc(a.batch[from:], a.couldHear) {
			a.putBack(a.batch[from:])
			a.batch = a.batch[:from]
			break
		}
		now = next
	}
	return wire.Proceed, now
}

func (a *agenda) couldHear(i int32) bool {
	return a.reached[i] == a.step && a.ports[i].Phase == wire.Listening
}

// advanceFree gives the result of running the nodes' events in the order of virtual time. A step
// stays within one tick, and so one graph; a node that sends in it listens only after it.
func (s *Scheduler) advanceFree(ctx context.Context, iteration int) error {
	a := &s.free
	if a.ports == nil {
		a.ports, a.reached = s.ports, make([]int64, len(s.ports))
		a.putBack(s.all)
	}
	var stopped error
	for left := iteration*len(s.ports) - s.iterations(); left > 0; {
		if stopped = ctx.Err(); stopped != nil {
			break
		}
		number := a.queue[0].At / s.model.Tick
		w, err := s.wiring(int64(number))
		if err != nil {
			return err
		}
		s.edges.Set(float64(w.Graph.Edges))
		action, now := a.take(w.Graph, (number+1)*s.model.Tick, left)
		batch := s.all
		if s.now = max(s.now, now); len(a.batch) < len(s.all) {
			batch = a.batch
			slices.Sort(batch) // so that a node tends to keep its lane
		}
		for _, i := range batch {
			left += s.ports[i].Iteration
		}
		if err := s.run(batch, wire.Order{Action: action, Wiring: w}); err != nil {
			return err
		}
		s.crowded = s.crowded[:0]
		for _, i := range batch {
			left -= s.ports[i].Iteration
			a.careful = a.careful || s.ports[i].Phase == wire.Ending
			s.link(i, &w)
		}
		a.putBack(batch)
		if err := s.collect(s.crowded); err != nil {
			return err
		}
	}
	if err := s.collect(s.all); err != nil {
		return err
	}
	return stopped
}

func (s *Scheduler) collect(nodes []int32) error {
	return s.run(nodes, wire.Order{Action: wire.Collect, Now: s.now})
}

const crowd = 64

// link joins node i's neighbours to what it has just sent, if anything. A slow node gathers ever
// more links, and is noted so that it can be woken to keep only the newest from each neighbour.
func (s *Scheduler) link(i int32, w *wire.Wiring) {
	g, post := w.Graph, s.ports[i].Post
	if post == nil {
		return
	}
	s.ports[i].Post = nil
	peers, _ := g.Out.Of(int(i))
	slots := g.Slot[g.Out.Start[i]:]
	for l, j := range peers {
		if !post.Stamps[l].Arrives() {
			continue
		}
		links := &s.ports[j].Links
		if *links = append(*links, wire.Link{Post: post, Stamp: post.Stamps[l], In: slots[l]}); len(*links) == crowd {
			s.crowded = append(s.crowded, j)
		}
	}
}
