package wire

import "slices"

// Time is virtual time in nanoseconds. It is whole so that sums are exact and ties are ties.
type Time int64

// Never is the end of virtual time, about 73 years.
const Never Time = 1 << 61

// Plus adds without passing Never.
func (t Time) Plus(d Time) Time { return min(t+d, Never) }

// Seconds converts t.
func (t Time) Seconds() float64 { return float64(t) / 1e9 }

// Nanoseconds rounds ns to a Time between 0 and Never.
func Nanoseconds(ns float64) Time {
	if ns >= float64(Never) {
		return Never
	} else if ns > 0 {
		return Time(ns + 0.5)
	}
	return 0
}

// Timing says when a node goes on to its next round.
type Timing int

const (
	Sync Timing = iota
	Deadline
	Async
	Free
	Realtime
	Clocks // of a method with no rounds, whatever --timing says
)

// Missing says what happens when a neighbour's message is lost or late.
type Missing int

const (
	Self Missing = iota
	Stale
	Symmetric
	Retry
)

// A Model is the timing, delays and faults of a run. Its functions depend on their
// arguments and the seed alone, never on the values sent.
type Model struct {
	Timing    Timing
	Wait      Time  // under Deadline and Async, the longest that a node waits for the round's messages
	Staleness int64 // under Async
	Tick      Time  // under Free, Realtime and Clocks
	Missing   Missing
	Bandwidth float64 // bytes a second, 0 for unlimited
	faults
	computeTime        delay   // nil for none
	meanCompute        float64 // in nanoseconds
	exponentialCompute bool

	LinkClocks LinkClocks // under Clocks

	// Compute gives the time of a node's gradient of that number. It is nil for no time.
	Compute func(node int, gradient int64) Time
	// Slowdown is a node's factor on its tick.
	Slowdown func(node int) float64

	// Slowest is the greatest Slowdown.
	Slowest float64

	// Events is nil if nothing happens to the nodes. A node that is stopped has iterations of IdleRounds rounds.
	// Where nobody waits for it, each also lasts as long as IdleGradients gradients.
	Events                    *Events
	IdleRounds, IdleGradients int

	conditions Conditions
	delaysFrom string // the file of the links' own delays

	// These three follow from all of the above, and derive sets them.

	// Delayed says that messages or gradients take time.
	Delayed bool
	// Lossy says that a node can miss a message or use an old one.
	Lossy bool
	// Words describes the model, for reports.
	Words string
}

// The timings differ in these ways:
//
//	                   sync   async   deadline   free, realtime
//	Lockstep           yes    yes     no         no
//	WaitsForRound      yes    yes     yes        no
//	KeepsOldMessages   no*    yes     yes        yes              * but with --missing stale

// Lockstep reports whether all nodes go through the same rounds, each at its own times.
func (m *Model) Lockstep() bool { return m.Timing == Sync || m.Timing == Async }

// WaitsForRound reports whether a node waits for its neighbours' messages. Otherwise it goes on at each tick.
func (m *Model) WaitsForRound() bool { return m.Tick == 0 }

// MomentAt returns a time with the number of its graph, where nodes do not wait for rounds.
func (m *Model) MomentAt(t Time) Moment { return Moment{Round: int64(t / m.Tick), Time: t} }

// Timed reports whether the model has any virtual time.
func (m *Model) Timed() bool { return m.Delayed || m.Tick > 0 }

// TimePasses reports whether the nodes' clocks ever move, on a network with that many links.
func (m *Model) TimePasses(links int) bool {
	waits := m.Delayed && links > 0 && (m.Timing != Deadline || m.Wait > 0)
	return waits || m.ComputeTakesTime() || m.Tick > 0
}

// TimePassesUnderSync is TimePasses for the same delays under sync timing.
func (m *Model) TimePassesUnderSync(links int) bool {
	other := *m
	other.Timing, other.Tick = Sync, 0
	other.derive()
	return other.TimePasses(links)
}

// ComputeTakesTime reports whether a gradient ever takes any time.
func (m *Model) ComputeTakesTime() bool { return m.computeTime.takesTime() }

// KnowsOfLoss reports whether a receiver stops waiting for a lost message when it would have arrived,
// or a sender repeats it then. Real nodes could not know that soon, so the times are an ideal.
func (m *Model) KnowsOfLoss() bool {
	if m.Delayed && m.Lockstep() && m.Events.LoseMessages() {
		return true
	}
	if m.Missing == Retry {
		return m.Delayed && m.drop.p > 0 && m.timeout == 0
	}
	return m.Delayed && m.drop.p > 0 && m.Lockstep()
}

// KeepsOldMessages reports whether a node may keep a message past the round that it was sent for.
func (m *Model) KeepsOldMessages() bool { return m.Timing != Sync || m.Missing == Stale }

// Instant reports whether every message arrives at time zero, in its own round.
func (m *Model) Instant() bool {
	perfectLinks := m.latency == nil && m.links == nil && m.drop.p == 0 && m.Bandwidth == 0
	return perfectLinks && m.Compute == nil && !m.KeepsOldMessages() && m.Events == nil
}

// transit returns a sample of the times that a message of that size takes, in order.
func (m *Model) transit(bytes int) (times [128]Time) {
	for round := range times {
		from, to := m.links.sample(round, len(times))
		times[round] = m.FateOf(int64(round), 0, from, to).Arrival
		if m.Bandwidth > 0 {
			times[round] = times[round].Plus(Nanoseconds(1e9 * float64(bytes) / m.Bandwidth))
		}
	}
	slices.Sort(times[:])
	return times
}

// LongestTransit estimates a time within which nearly all messages of that size arrive.
func (m *Model) LongestTransit(bytes int) Time {
	times := m.transit(bytes)
	return times[len(times)-1]
}

// Age estimates how many rounds old a message of that size is when it is used.
func (m *Model) Age(bytes int) float64 {
	if !m.Delayed {
		return 0
	}
	times := m.transit(bytes)
	lower, upper := times[len(times)/4], times[len(times)*3/4]
	switch {
	case m.Tick > 0: // the slowest messages are overtaken
		return float64(max(0, upper-1) / m.Tick)
	case m.Timing == Async && upper <= m.Wait:
		return 0
	case upper > 2*lower: // few are then as old as they may be
		return float64(m.Staleness) / 2
	}
	return float64(m.Staleness)
}
