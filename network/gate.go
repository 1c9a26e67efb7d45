package network

import (
	"sync/atomic"
	"time"
)

// A gate lets one goroutine through each time that another opens it. The waiter spins for a
// while before it sleeps: a step is often shorter than it takes to wake a thread, and a core
// left idle would steal nodes from the other lanes.
type gate struct {
	state atomic.Int32
	wake  chan struct{}
}

const (
	gateShut int32 = iota
	gateOpen
	gateAsleep

	spin = time.Millisecond
)

func newGate() gate { return gate{wake: make(chan struct{}, 1)} }

func (g *gate) open() {
	if g.state.Swap(gateOpen) == gateAsleep {
		g.wake <- struct{}{}
	}
}

func (g *gate) pass() {
	for start := time.Now(); g.state.Load() != gateOpen; {
		if time.Since(start) > spin && g.state.CompareAndSwap(gateShut, gateAsleep) {
			<-g.wake
		}
	}
	g.state.Store(gateShut)
}
