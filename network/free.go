package network

import (
	"cmp"
	"context"
	"slices"

	"github.com/gossiplab/gossiplab/internal/wire"
)

// advanceFree gives the result of running the nodes' actions in the order of virtual time.
func (s *Scheduler) advanceFree(ctx context.Context, iteration int) error {
	if s.actions.ports == nil {
		s.actions = newActionQueue(s.ports, s.all)
	}
	left := iteration*len(s.ports) - s.iterations()
	for left > 0 {
		if ctx.Err() != nil {
			return cmp.Or(s.collect(s.all), ctx.Err())
		}
		ended, err := s.runActions(left)
		if err != nil {
			return err
		}
		left -= ended
	}
	return s.collect(s.all)
}

// runActions runs the next batch of actions as one step, and returns how many iterations ended in it.
// A step stays within one tick, and so within one graph.
func (s *Scheduler) runActions(left int) (ended int, err error) {
	q := &s.actions
	tick := q.queue[0].At / s.model.Tick
	wiring, err := s.wiring(int64(tick))
	if err != nil {
		return 0, err
	}
	s.edges.Set(float64(wiring.Graph.Edges))
	action, now := q.takeBatch(wiring.Graph, (tick+1)*s.model.Tick, left)
	batch := s.all
	if len(q.batch) < len(s.all) {
		batch = q.batch
		slices.Sort(batch) // so that a node tends to keep its lane
	}
	ended, err = s.act(batch, now, wire.Order{Action: action, Wiring: wiring})
	for _, i := range batch {
		if s.ports[i].Phase == wire.Ending {
			q.sawIterationWithoutRound = true
		}
	}
	q.putBack(batch)
	return ended, err
}
