package wire

// Work is what one method asks of the network.
type Work struct {
	Nodes, Links int
	Bytes        int     // in a message
	Gradients    float64 // that a node computes for each round
	Rounds       float64 // the most that a node does, on average
	Until        Time    // when the run ends, or 0
	MayEndEarly  bool
}

// A Backlog counts the messages that are held at one time, and the sends that they came from. One
// send makes a message for each of a node's links.
type Backlog struct{ Sends, Messages float64 }

// Backlog estimates the most messages that have been sent and are still to be used.
func (m *Model) Backlog(w Work) Backlog {
	if m.Timing == Sync || !m.Delayed || w.Links == 0 {
		return Backlog{}
	}
	nodes := float64(w.Nodes)
	degree := float64(w.Links) / nodes
	var slow float64 // nodes
	for i := range w.Nodes {
		if m.Slowdown(i) > 1 {
			slow++
		}
	}
	times := m.transit(w.Bytes)
	transit := float64(times[len(times)/2])
	compute := w.Gradients * m.usualCompute()
	roundsIn := func(period float64) float64 {
		if w.Until > 0 {
			return min(w.Rounds, float64(w.Until)/period)
		}
		return w.Rounds
	}

	var sends float64
	switch m.Timing {
	case Deadline: // only a node that is behind holds messages: those of its neighbours' later rounds
		fastPeriod, slowPeriod := compute+float64(m.Wait), m.Slowest*compute
		if slowPeriod <= fastPeriod || slow == nodes || w.MayEndEarly {
			return Backlog{}
		}
		lag := roundsIn(fastPeriod) * (1 - fastPeriod/slowPeriod)
		return Backlog{Sends: min(nodes-slow, slow*degree) * lag, Messages: slow * degree * lag}
	case Async: // a straggler's clock is ahead of the others', so all that it sends is long on its way
		period := max(1, compute+float64(m.Wait))
		most := min(float64(m.Staleness), w.Rounds)
		sends = slow*most + (nodes-slow)*min(most, transit/period)
	default:
		period := compute + float64(m.Tick)
		if m.Bandwidth > 0 { // a link that is busy loses the message
			period = max(period, 1e9*float64(w.Bytes)/m.Bandwidth)
		}
		sends = (nodes - slow + slow/m.Slowest) * min(roundsIn(period), transit/period)
	}
	return Backlog{Sends: sends, Messages: sends * degree}
}

// usualCompute is about how many nanoseconds a gradient takes at a node that is not slowed.
func (m *Model) usualCompute() float64 {
	if m.computeTime == nil {
		return 0
	}
	return m.computeTime(0.5)
}
