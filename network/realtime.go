package network

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gossiplab/gossiplab/internal/wire"
)

// advanceRealtime lets the nodes run by themselves on the wall clock, which stands still
// between calls so that the observer's work takes none of their time.
func (s *Scheduler) advanceRealtime(ctx context.Context, iteration int) error {
	goal := iteration * len(s.ports)
	if s.iterations() >= goal {
		return nil
	}
	if s.current.Graph == nil {
		if err := s.rewireAt(s.now); err != nil {
			return err
		}
		s.inboxes.enlarge(s.current.Graph, s.all) // once, since here a sender may wait for room
	}
	running, pause := context.WithCancel(ctx)
	defer pause()
	clock := s.newWallClock(running, pause, goal)
	var rewiring sync.Mutex
	var err error
	clock.Wiring = func() wire.Wiring {
		rewiring.Lock()
		defer rewiring.Unlock()
		if err == nil {
			err = s.rewireAt(clock.Now())
		}
		return s.current
	}
	s.lanes.runAllAtOnce(&wire.Order{Action: wire.FollowWallClock, Clock: clock})
	s.now = clock.Now()
	if err != nil {
		return err
	}
	if err := s.failure(); err != nil {
		return err
	}
	if err := s.collect(s.all); err != nil {
		return err
	}
	if s.iterations() >= goal {
		return nil
	}
	return ctx.Err()
}

// newWallClock starts a clock that pauses when the nodes' iterations add up to goal, or any node stops.
func (s *Scheduler) newWallClock(running context.Context, pause func(), goal int) *wire.WallClock {
	var iterations, paused atomic.Int64
	iterations.Store(int64(s.iterations()))
	allPaused := make(chan struct{})
	before, start := s.now, time.Now()
	return &wire.WallClock{
		Now:       func() wire.Time { return before + wire.Time(time.Since(start)) },
		Pause:     running.Done(),
		AllPaused: allPaused,
		EndedIteration: func() {
			if iterations.Add(1) == int64(goal) {
				pause()
			}
		},
		Paused: func() {
			pause()
			if paused.Add(1) == int64(len(s.ports)) {
				close(allPaused)
			}
		},
	}
}

// rewireAt makes s.current the wiring of that moment's tick. Nodes may still be reading earlier ones.
func (s *Scheduler) rewireAt(now wire.Time) error {
	tick := int64(now / s.model.Tick)
	if s.current.Graph != nil && s.current.Round == tick {
		return nil
	}
	g, err := s.graphs.Keep(tick)
	if err != nil {
		s.current = wire.Wiring{}
		return err
	}
	s.current = wire.NewWiring(tick, g, s.inboxes.channels)
	s.edges.Set(float64(g.Edges))
	return nil
}
