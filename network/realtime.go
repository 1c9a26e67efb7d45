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
	var ended atomic.Int64
	ended.Store(int64(s.iterations()))
	goal := int64(iteration * len(s.ports))
	if ended.Load() >= goal {
		return nil
	}
	var w wire.Wiring
	var err error
	running, pause := context.WithCancel(ctx)
	defer pause()
	var rewiring sync.Mutex
	base, start := s.now, time.Now()
	wall := &wire.Wall{Pause: running.Done(), Now: func() wire.Time { return base + wire.Time(time.Since(start)) }}
	wall.Ended = func() {
		if ended.Add(1) == goal {
			pause()
		}
	}
	wall.Alone = func(node int32, f func(*wire.Wiring)) {
		rewiring.Lock()
		defer rewiring.Unlock()
		if err == nil {
			w, err = s.wiring(int64(wall.Now() / s.model.Tick))
		}
		if err != nil {
			pause()
			return
		}
		s.edges.Set(float64(w.Graph.Edges))
		f(&w)
		s.link(node, &w)
		s.crowded = s.crowded[:0] // here nodes wake by themselves
	}
	s.crew.scatter(&wire.Order{Action: wire.Roam, Wall: wall})
	if failure := s.failure(); failure != nil {
		return failure
	}
	s.now = wall.Now()
	if err == nil {
		err = s.collect(s.all)
	}
	if err == nil && ended.Load() < goal {
		err = ctx.Err()
	}
	return err
}
