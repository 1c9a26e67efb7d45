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
		if s.current, err = s.wiring(s.round, int(s.round&1)); err != nil {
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
		s.makeRoom(s.current)
		s.release(s.all, wire.Order{Action: wire.Round, Until: iteration, Wiring: s.current})
		if s.next.Graph == nil { // drawn while the nodes work
			s.next, err = s.wiring(s.round+1, int((s.round+1)&1))
		}
		if failure := s.join(s.all); failure != nil || err != nil {
			return cmp.Or(failure, err)
		}
		for i := range s.ports {
			if port := &s.ports[i]; port.Phase != lead.Phase || port.Iteration != lead.Iteration {
				return fmt.Errorf("nodes 0 and %d ask for different numbers of rounds in iteration %d", i, min(port.Iteration, lead.Iteration)+1)
			}
		}
		if lead.Phase == wire.Listening { // else nobody has needed this round yet
			s.edges.Set(float64(s.current.Graph.Edges))
			s.round, s.current, s.next = s.round+1, s.next, wire.Wiring{}
		}
	}
	return nil
}

// makeRoom gives a new inbox to each node whose old one is too small for the round.
func (s *Scheduler) makeRoom(w wire.Wiring) {
	room := &s.room[w.Number&1]
	if w.Graph.MaxIn <= *room {
		return
	}
	*room = w.Graph.MaxIn
	for i, inbox := range w.Inboxes {
		peers, _ := w.Graph.In.Of(i)
		if cap(inbox) < len(peers) {
			w.Inboxes[i] = make(chan wire.Message, min(2*len(peers), w.Graph.MaxIn))
		}
		*room = min(*room, cap(w.Inboxes[i]))
	}
}
