package sweepreport

import (
	"fmt"
	"testing"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/sweep"
)

// A positive number is the rounds to recover. 0 is a stall, and −n a run still falling n rounds after the event.
func TestARunThatNeverComesBackStaysInTheMedian(t *testing.T) {
	for want, rounds := range map[string][]float64{
		"[{30 10 never} {3 of 5  }]":    {10, 20, 30, 0, 0},
		"[{never 10 never} {1 of 3  }]": {10, 0, 0},
		"[{> 70 10 never} {1 of 3  }]":  {10, -70, 0},
		"[{5 2 8} {8 of 9  }]":          {1, 2, 3, 4, 5, 6, 7, 8, 0}, // only the count shows this one
	} {
		all := results(nil, make([]float64, len(rounds))...)
		for i, n := range rounds {
			o := &all.Finished[i].Outcomes[0]
			o.Verdict, o.Impact = record.VerdictStalled, sweep.Impact{Events: 1, LeastRounds: max(n, -n)}
			o.Impact.RecoveryRounds = record.Optional{Value: n, Known: n > 0}
			if n < 0 {
				o.Verdict = record.VerdictFalling
			}
		}
		figures := newStudy(all).table().Rows[0].Figures
		if got := fmt.Sprint(figures[len(figures)-2:]); got != want {
			t.Errorf("%v: %s, want %s", rounds, got, want)
		}
	}
}
