package network

import (
	"cmp"
	"context"
	"fmt"

	"github.com/gossiplab/gossiplab/internal/wire"
)

// advanceLockstep serves sync, deadline and async timing. There a node's round r depends
// only on rounds up to r, so all nodes can work on the same round however far apart their
// virtual clocks are: each reads from the stamps what it would have had in time.
func (s *Scheduler) advanceLockstep(ctx context.Context, iteration int) error {
	lead := &s.ports[0].Status
	var err error
	if s.current.Graph == nil {
		if s.current, err = s.wiring(s.round); err != nil {
			return err
		}
	}
	for lead.Iteration < iteration {
		if ctx.Err() != nil {
			if err := s.run(s.all, wire.Order{Action: wire.Round}); err != nil || lead.Iteration == iteration {
				return err
			}
			return ctx.Err()
		}
		s.release(s.all, wire.Order{Action: wire.Round, Until: iteration, Wiring: s.current})
		if s.next.Graph == nil { // drawn while the nodes work
			s.next, err = s.wiring(s.round + 1)
		}
		lanes, failure := s.join()
		if err := cmp.Or(failure, err, s.abreast(lanes)); err != nil {
			return err
		}
		if lead.Phase == wire.Listening { // else nobody has needed this round yet
			s.edges.Set(float64(s.current.Graph.Edges))
			s.round, s.current, s.next = s.round+1, s.next, wire.Wiring{}
		}
	}
	return nil
}

// abreast checks that the nodes agree on where their iterations end.
func (s *Scheduler) abreast(lanes []*lane) error {
	lead := &s.ports[0].Status
	for _, l := range lanes {
		i := l.astray
		if !l.first.Abreast(lead) {
			i = l.nodes[0]
		}
		if i >= 0 {
			return fmt.Errorf("nodes 0 and %d ask for different numbers of rounds in iteration %d", i, min(s.ports[i].Iteration, lead.Iteration)+1)
		}
	}
	return nil
}
