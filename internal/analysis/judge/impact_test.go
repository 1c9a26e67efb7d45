package judge

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

func TestWhatEventsDid(t *testing.T) {
	c := NewCurve("", 0)
	c.Follow([]record.Event{{Start: 100, End: 150}, {Start: 700, End: 700}, {Start: 2000, End: 2001}}, problem)
	// The error falls tenfold in 100 rounds. It is at 0.5 during the first event, at 1 after it, and at 0.1 after the second.
	for k := range 1000 {
		gap := math.Pow(10, -float64(k)/100)
		switch {
		case k > 700:
			gap = math.Pow(10, -float64(k-601)/100)
		case k > 150:
			gap = math.Pow(10, -float64(k-151)/100)
		case k > 100:
			gap = 0.5
		}
		c.Add(record.Row{Iteration: k, Rounds: int64(k), Time: float64(k) / 10, Objective: 1 + gap, Gap: gap})
	}
	got := c.Impacts()
	// From 1, the error takes 96 rounds to come within a tenth of 0.1.
	want := record.Impact{
		From: 100, To: 150, Before: record.Known(0.1), Worst: record.Known(0.5), WorstAfter: record.Known(1),
		RecoveryRounds: record.Known(97), RecoveryTime: got[0].RecoveryTime,
	}
	if got[0] != want || math.Abs(want.RecoveryTime.Value-9.7) > 1e-9 {
		t.Errorf("%+v", got[0])
	}
	if got[1].RecoveryRounds.Known || got[1].Worst.Known || got[1].WorstAfter.Value != 0.1 || got[2] != (record.Impact{}) {
		t.Errorf("%+v", got[1:])
	}
	if f := c.Judge(problem); f.Verdict != record.VerdictFalling || math.Abs(f.Tenfold-100) > 7 { // each of two medians is good to 2 rows in 60
		t.Errorf("it is falling since the last event: %+v", f)
	}
}

// impactsOf has a row every so many rounds. The error is 1e-3 up to round 1,000, and 1 from then on.
func impactsOf(rounds, every int, events ...record.Event) []record.Impact {
	c := NewCurve("", 0)
	c.Follow(events, problem)
	for k := 0; k <= rounds; k += every {
		gap := 1e-3
		if k > 1000 {
			gap = 1
		}
		c.Add(record.Row{Iteration: k, Rounds: int64(k), Objective: 1 + gap, Gap: gap})
	}
	return c.Impacts()
}

func TestNoRecoveryIsClaimedUnseen(t *testing.T) {
	crash := record.Event{Start: 900, End: 1000}
	if got := impactsOf(1000, 1, crash)[0]; got.RecoveryRounds.Known {
		t.Errorf("the run ended with the event: %+v", got)
	}
	if got := impactsOf(1500, 1, crash, record.Event{Start: 1000, End: 1005})[0]; got.RecoveryRounds.Known || got.WorstAfter.Value != 1 {
		t.Errorf("another event follows at once: %+v", got)
	}
	if got := impactsOf(1500, 10, record.Event{Start: 1000, End: 1001})[0]; got.Worst.Known || got.Coarse {
		t.Errorf("no row is within the event: %+v", got)
	}
	for _, event := range []record.Event{{Start: 400, End: 500}, {Start: 500, End: 600}} {
		if got := impactsOf(1500, 500, event)[0]; !got.Coarse {
			t.Errorf("%+v with a row every 500 rounds: %+v", event, got)
		}
	}
}

// The event lasts from round 400 to 450, and multiplies the error by a factor until some later round.
func TestRecoveryOnAFloor(t *testing.T) {
	recovery := func(seed uint64, noise, factor float64, until int) record.Optional {
		random := rand.New(rand.NewPCG(seed, 26))
		c := NewCurve("", 0)
		c.Follow([]record.Event{{Start: 400, End: 450}}, problem)
		for k := range 1000 {
			gap := 1e-5 * (1 + noise*random.Float64())
			if k > 400 && k < until {
				gap *= factor
			}
			c.Add(record.Row{Iteration: k, Rounds: int64(k), Objective: 1 + gap, Gap: gap})
		}
		return c.Impacts()[0].RecoveryRounds
	}
	for seed := range uint64(20) {
		if got := recovery(seed, 9, 1, 0); got != record.Known(0) {
			t.Errorf("seed %d: noise alone takes %v", seed, got)
		}
		if got := recovery(seed, 9, 100, 500); got != record.Known(50) {
			t.Errorf("seed %d: 50 rounds above the noise take %v", seed, got)
		}
	}
	if got := recovery(0, 0, 1.5, 1000); got.Known {
		t.Errorf("a steady floor that stays higher by half is back after %v", got)
	}
}
