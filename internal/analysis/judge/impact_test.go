package judge

import (
	"math"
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
	// From 1, the error takes 70 rounds to reach twice 0.1.
	want := record.Impact{
		From: 100, To: 150, Before: record.Known(0.1), Worst: record.Known(0.5), WorstAfter: record.Known(1),
		RecoveryRounds: record.Known(71), RecoveryTime: got[0].RecoveryTime,
	}
	if got[0] != want || math.Abs(want.RecoveryTime.Value-7.1) > 1e-9 {
		t.Errorf("%+v", got[0])
	}
	if got[1].RecoveryRounds.Known || got[1].Worst.Known || got[1].WorstAfter.Value != 0.1 || got[2] != (record.Impact{}) {
		t.Errorf("%+v", got[1:])
	}
	if f := c.Judge(problem); f.Verdict != record.VerdictFalling || math.Abs(f.Tenfold-100) > 7 { // each of two medians is good to 2 rows in 60
		t.Errorf("it is falling since the last event: %+v", f)
	}
}
