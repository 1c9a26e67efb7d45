package network

import (
	"context"
	"fmt"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/wire"
)

// advanceLockstep serves sync and async timing. There a node's round r depends
// only on rounds up to r, so all nodes can work on the same round however far apart their
// virtual clocks are. Each tells from a message's time of arrival whether it had it in time.
func (s *Scheduler) advanceLockstep(ctx context.Context, iteration int) error {
	first := &s.ports[0].Status
	for first.Iteration < iteration {
		if ctx.Err() != nil {
			if err := s.finishRound(); err != nil {
				return err
			}
			if first.Iteration == iteration {
				return nil
			}
			return ctx.Err()
		}
		if err := s.rewire(); err != nil {
			return err
		}
		if first.Iteration == iteration { // rewire finished the last round, to enlarge a channel
			return nil
		}
		order := wire.Order{Action: wire.Round, Until: iteration, Wiring: s.current}
		if err := s.check(s.lanes.run(s.all, order)); err != nil {
			return err
		}
		if first.Phase == wire.Listening { // else nobody has needed this round yet
			s.edges.Set(float64(s.current.Graph.Edges))
			s.round++
			s.current = wire.Wiring{}
		}
	}
	return nil
}

// rewire makes sure of the coming round's graph, and of room for its messages.
func (s *Scheduler) rewire() (err error) {
	if s.current.Graph == nil {
		s.current, err = s.wiring(s.round)
		if err != nil {
			return err
		}
	}
	small := s.inboxes.tooSmall(nil, s.current.Graph, s.all)
	if len(small) == 0 {
		return nil
	}
	if err := s.finishRound(); err != nil {
		return err
	}
	s.inboxes.enlarge(s.current.Graph, small)
	return nil
}

// finishRound has the nodes finish the round in progress, if any, and send nothing. That empties
// their channels.
func (s *Scheduler) finishRound() error {
	if s.ports[0].Phase != wire.Listening {
		return nil
	}
	return s.check(s.lanes.run(s.all, wire.Order{Action: wire.Round}))
}

// check makes sure that the nodes can go on, and agree on where their iterations end.
func (s *Scheduler) check(result stepResult) error {
	if result.broken {
		return s.failure()
	}
	if result.inStep {
		return nil
	}
	first, i := &s.ports[0].Status, 1
	for s.ports[i].InStepWith(first) {
		i++
	}
	iteration := min(s.ports[i].Iteration, first.Iteration) + 1
	if s.model.Events.StopNodes() {
		return usage.Errorf("its rounds depend on its iteration, so a node that was stopped fell out of step in iteration %d: use --timing deadline or free", iteration)
	}
	return fmt.Errorf("nodes 0 and %d ask for different numbers of rounds in iteration %d", i, iteration)
}
