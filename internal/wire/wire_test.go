package wire

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

func TestAQueueGivesTheEarliestFirst(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var q Queue[Time]
	var sorted []Time
	for range 5000 {
		if len(sorted) == 0 || r.IntN(100) < 52 {
			at := []Time{0, Never, Time(r.IntN(9)), Time(r.Int64N(int64(Never)))}[r.IntN(4)]
			q.Push(at, at)
			sorted = append(sorted, at)
			slices.Sort(sorted)
			continue
		}
		want := sorted[0]
		if !q.Due(want) || q.Due(want-1) {
			t.Fatalf("not first due at %d", want)
		}
		if got := q.Pop(); got.At != want || got.Item != want {
			t.Fatalf("got %v, want %d", got, want)
		}
		sorted = sorted[1:]
	}
}

const sent = Time(time.Second)

// fates settles 400 rounds from node 0 to 50 others, in storage that is used again.
func fates(t *testing.T, c Conditions, visit func(m *Model, round int64, to int32, f Fate)) {
	m, err := c.Model(51, false, 1)
	if err != nil {
		t.Fatal(err)
	}
	peers, all := make([]int32, 50), make([]Fate, 50)
	for l := range peers {
		peers[l] = int32(l + 1)
	}
	for round := range int64(400) {
		m.Fates(all, round, sent, 0, peers)
		for l, f := range all {
			visit(m, round, peers[l], f)
		}
	}
}

func TestAFateDoesNotDependOnTheOtherPeers(t *testing.T) {
	for _, missing := range []string{"self", "retry:timeout=1ms"} {
		fates(t, Conditions{Latency: "exponential:mean=1ms", Drop: "0.3", Missing: missing}, func(m *Model, round int64, to int32, f Fate) {
			if alone := m.FateOf(round, sent, 0, to); alone != f {
				t.Fatalf("%s: %+v among others, and alone %+v", missing, f, alone)
			}
		})
	}
}

func TestRetriesAreGeometricAndEachTakesTheTimeout(t *testing.T) {
	var attempts int64
	fates(t, Conditions{Latency: "2ms", Drop: "0.5", Missing: "retry:timeout=5ms"}, func(_ *Model, _ int64, _ int32, f Fate) {
		attempts += f.Attempts
		if f.Lost || f.Arrival != sent+Time(time.Millisecond)*Time(5*(f.Attempts-1)+2) {
			t.Fatalf("%+v", f)
		}
	})
	if attempts < 39200 || attempts > 40800 { // 2 each, within four standard deviations
		t.Errorf("%d attempts at 20,000 messages", attempts)
	}
}
