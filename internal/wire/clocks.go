package wire

import (
	"math"
	"slices"

	"github.com/gossiplab/gossiplab/internal/numeric/stream"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// A ClockTick is one tick of a node's own clock, or of the clock of one of its links.
type ClockTick struct {
	At Time
	// To is the sending end of the neighbour's channel. It is nil if the exchange is lost.
	To       chan<- Message
	Arrival  Time  // of the node's own message
	Peer     int32 // OwnClock for a gradient tick
	Attempts int32 // at the node's own message
}

// OwnClock is the Peer of a gradient tick.
const OwnClock = -1

// LinkClocks are the clocks of all links together, which tick as one Poisson process.
type LinkClocks struct {
	Rate  float64 // ticks in the mean time of a gradient
	Width int     // the numbers in a message
	key   stream.Key
}

// WithClocks returns the model as a method with no rounds meets it. Its Tick is the mean time of a
// gradient, which is also how long a graph lasts.
func (m *Model) WithClocks(rate float64, width int) *Model {
	model := *m
	model.Timing, model.Wait, model.Staleness = Clocks, 0, 0
	model.Tick = max(1, Nanoseconds(m.meanCompute))
	model.LinkClocks.Rate, model.LinkClocks.Width = rate, width
	model.derive()
	return &model
}

// HasMeanCompute reports whether a gradient has a mean time that can serve as the unit of time.
func (m *Model) HasMeanCompute() bool { return m.meanCompute >= 1 && m.meanCompute < float64(Never) }

// PoissonGradients reports whether all nodes' gradients tick as Poisson processes of one rate.
func (m *Model) PoissonGradients() bool { return m.exponentialCompute && m.Slowest == 1 }

// LinkTick returns the nanoseconds between the link tick of that number and the one before. It also
// returns a uniform draw from (0, 1), which chooses the link.
func (m *Model) LinkTick(number int64) (gap, link float64) {
	key := m.LinkClocks.key.At(number)
	return -math.Log(key.Float()) * float64(m.Tick) / m.LinkClocks.Rate, key.At(0).Float()
}

// ExchangeFate settles one of the two messages of the link tick with that number. Both are lost, or neither.
func (m *Model) ExchangeFate(number int64, sent Time, from, to int32) Fate {
	latency := m.latencyOf(number, 0, from, to)
	fate := Fate{Attempts: 1}
	if m.drop.p > 0 {
		step := number
		if m.drop.inBursts { // whose lengths are counted in graphs
			step = int64(sent / m.Tick)
		}
		fate.Lost = m.drop.lost(m.drops.At(linkNumber(min(from, to), max(from, to))), step)
	}
	if fate.Lost && m.Missing == Retry {
		fate.Lost = false
		latency, fate.Attempts = m.retry(latency, number, from, to)
	}
	if m.Bandwidth > 0 {
		latency = latency.Plus(Nanoseconds(8e9 * float64(fate.Attempts) * float64(m.LinkClocks.Width) / m.Bandwidth))
	}
	fate.Arrival = sent.Plus(latency)
	return fate
}

// LostExchanges is the share of exchanges that --drop loses for good.
func (m *Model) LostExchanges() float64 {
	if m.Missing == Retry {
		return 0
	}
	return m.drop.p
}

// MeanDelay estimates the mean time that a message of that size takes, in mean times of a gradient.
func (m *Model) MeanDelay(bytes int) float64 {
	times := m.transit(bytes)
	var sum float64
	for _, t := range times {
		sum += float64(t)
	}
	return sum / float64(len(times)) / m.meanCompute
}

// IdealExchanges reports whether an exchange may be late or lost. The rules for those are ideals.
func (m *Model) IdealExchanges() bool {
	return m.latency.takesTime() || m.links != nil || m.Bandwidth > 0 || m.drop.p > 0 || m.Events.LoseMessages()
}

// DefaultCompute returns the value of --compute for these methods, if none is given. With both kinds of method there
// is none, since the traces of those with rounds would then depend on which others run beside them.
func DefaultCompute(methods []*spec.Spec) (string, error) {
	without := slices.IndexFunc(methods, spec.NoRounds)
	if without < 0 {
		return "", nil
	}
	if with := slices.IndexFunc(methods, func(m *spec.Spec) bool { return !spec.NoRounds(m) }); with >= 0 {
		return "", usage.Errorf("%s has no rounds, so its gradients must take time, and those of %s would take none: give all methods the same, such as --compute %s",
			spec.Title(methods[without]), spec.Title(methods[with]), PoissonCompute)
	}
	return PoissonCompute, nil
}

// PoissonCompute is the time between gradient ticks that the proofs of methods with no rounds assume.
const PoissonCompute = "exponential:mean=1ms"
