package judge

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

func TestThinningKeepsTheEnvelope(t *testing.T) {
	for _, last := range []int{0, 1, 1023, 1024, 1_000_000} {
		random := rand.New(rand.NewPCG(1, uint64(last)))
		var c Curve
		values := make([][Consensus + 1]float64, last+1)
		for k := range values {
			values[k] = [...]float64{Gap: random.ExpFloat64(), Consensus: random.ExpFloat64()}
			c.Add(record.Row{Iteration: k, Gap: values[k][Gap], Consensus: values[k][Consensus]})
		}
		for _, q := range []Quantity{Gap, Consensus} {
			kept := c.Outline(q)
			if len(kept) > 1026 || kept[0].Iteration != 0 || kept[len(kept)-1].Iteration != last || last < 1024 && len(kept) != last+1 {
				t.Fatalf("of %d rows, kept %d", last+1, len(kept))
			}
			// Every row lies between kept ones that are within 1/256 of the axis from it.
			for k := 0; k <= last; k += 1 + last/5000 {
				var above, below bool
				for _, row := range kept {
					if near := row.Iteration - k; max(near, -near) <= last/256 {
						above, below = above || q.Of(&row) >= values[k][q], below || q.Of(&row) <= values[k][q]
					}
				}
				if !above || !below {
					t.Fatalf("of %d rows, row %d is outside the outline", last+1, k)
				}
			}
		}
	}
}

func TestASampleIsSmallAndKeepsWhatASweepNeeds(t *testing.T) {
	for _, last := range []int{0, 127, 128, 1000, 100_000} {
		c := NewCurve(record.Average, 1)
		met := last * 7 / 9
		for k := range last + 1 {
			c.Add(record.Row{Iteration: k, Gap: 1 + float64(met-k)})
		}
		var kept []int
		widest := 0
		for i, row := range c.Sample() {
			kept = append(kept, row.Iteration)
			widest = max(widest, kept[i]-kept[max(i-1, 0)])
		}
		has := func(k int) bool { return k > last || slices.Contains(kept, k) }
		if len(kept) > 200 || widest > max(1, last/64) || !has(0) || !has(7) || !has(40) || !has(met) || !has(last) {
			t.Errorf("of %d rows, kept %v", last+1, kept)
		}
	}
}
