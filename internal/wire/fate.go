package wire

import "github.com/gossiplab/gossiplab/internal/numeric/stream"

// A Fate is what happens to one message on its link.
type Fate struct {
	Arrival  Time  // when it arrives, or would have if not lost
	Attempts int64 // 1, except under Retry
	Lost     bool
	draw     float64
}

// faults are the links' delays and losses. The keys are narrowed by link, round and attempt.
type faults struct {
	latency                   delay // nil for none
	drop                      loss
	timeout                   Time // under Retry
	links                     *linkDelays
	latencies, drops, retries stream.Key
}

func linkNumber(from, to int32) int64 { return int64(from)<<32 | int64(to) }

// Fates settles the messages of one round that a node sends to its peers at the time sent. A draw is a
// long chain of arithmetic, so each stage is done for all peers together, which lets the processor overlap them.
func (m *Model) Fates(fates []Fate, round int64, sent Time, from int32, peers []int32) {
	fates = fates[:len(peers)]
	for l, to := range peers {
		lost := m.drop.p > 0 && m.drop.lost(m.drops.At(linkNumber(from, to)), round)
		fates[l] = Fate{Attempts: 1, Lost: lost}
	}
	if m.latency != nil {
		for l, to := range peers {
			fates[l].draw = m.latencies.At(linkNumber(from, to)).At(round).At(0).Float()
		}
		for l := range fates {
			fates[l].draw = m.latency(fates[l].draw)
		}
	}
	for l, to := range peers {
		f := &fates[l]
		latency := m.links.of(from, to).Plus(Nanoseconds(f.draw))
		if f.Lost && m.Missing == Retry {
			f.Lost = false
			latency, f.Attempts = m.retry(latency, round, from, to)
		}
		f.Arrival = sent.Plus(latency)
	}
}

// FateOf is Fates for one message.
func (m *Model) FateOf(round int64, sent Time, from, to int32) Fate {
	var fates [1]Fate
	m.Fates(fates[:], round, sent, from, []int32{to})
	return fates[0]
}

// LostForGood is the fate of a message that an event loses. A retry gives up on it.
func (m *Model) LostForGood(round int64, sent Time, from, to int32) Fate {
	return Fate{Arrival: sent.Plus(max(m.latencyOf(round, 0, from, to), m.timeout)), Attempts: 1, Lost: true}
}

// latencyOf is the delay of one attempt at a message.
func (m *Model) latencyOf(round, attempt int64, from, to int32) Time {
	latency := m.links.of(from, to)
	if m.latency == nil {
		return latency
	}
	draw := m.latencies.At(linkNumber(from, to)).At(round).At(attempt).Float()
	return latency.Plus(Nanoseconds(m.latency(draw)))
}

// retry repeats a message whose first attempt, with that latency, was lost. It returns the time and
// the number of all attempts together.
func (m *Model) retry(latency Time, round int64, from, to int32) (total Time, attempts int64) {
	link := linkNumber(from, to)
	for attempt := int64(1); ; attempt++ {
		total = total.Plus(max(latency, m.timeout))
		latency = m.latencyOf(round, attempt, from, to)
		if m.retries.At(link).At(round).At(attempt).Float() >= m.drop.again {
			return total.Plus(latency), attempt + 1
		}
	}
}
