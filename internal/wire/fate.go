package wire

import "github.com/gossiplab/gossiplab/internal/numeric/stream"

// A Fate is what happens to one message on its link.
type Fate struct {
	Latency  Time  // of all attempts together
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

// Fates settles the messages of one round from a node to its peers. A draw is a long chain of
// arithmetic, so each stage is done for all peers together, which lets the processor overlap them.
func (m *Model) Fates(fates []Fate, round int64, from int32, peers []int32) {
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
		if f.Latency = m.links.of(from, to).Plus(Nanoseconds(f.draw)); f.Lost && m.Missing == Retry {
			m.retry(f, round, from, to)
		}
	}
}

// retry adds attempts until one gets through.
func (m *Model) retry(f *Fate, round int64, from, to int32) {
	link, before := linkNumber(from, to), Time(0)
	for ; f.Lost; f.Attempts++ {
		before, f.Latency = before.Plus(max(f.Latency, m.timeout)), m.links.of(from, to)
		if m.latency != nil {
			f.Latency = f.Latency.Plus(Nanoseconds(m.latency(m.latencies.At(link).At(round).At(f.Attempts).Float())))
		}
		f.Lost = m.retries.At(link).At(round).At(f.Attempts).Float() < m.drop.again
	}
	f.Latency = before.Plus(f.Latency)
}

func (m *Model) fate(round int64, from, to int32) (latency Time, attempts int64, lost bool) {
	var f [1]Fate
	m.Fates(f[:], round, from, []int32{to})
	return f[0].Latency, f[0].Attempts, f[0].Lost
}
