package sweeptest

import (
	"math"
	"strconv"
	"testing"
)

// With κ = 1 the gap after N iterations is ½(1 − step)^2N. The run has far more rows than its file keeps.
func TestTheCostOfEachLevelNeedsNoTarget(t *testing.T) {
	dir := t.TempDir()
	sim(t, 0, "sweep --data quadratic:kappa=1,kappa-local=1,features=2 --nodes 4 --graph ring --iters 1500 --every 1 --algo dgd --vary dgd.step=0.004,0.002", "--out", dir)
	steps, levels := column(t, dir, "levels.csv", "dgd.step"), column(t, dir, "levels.csv", "level")
	costs := column(t, dir, "levels.csv", "gradients")
	if len(costs) != 2*5 {
		t.Fatalf("the longer step ends at 3e-6, and the levels are %v", levels)
	}
	for i, cost := range costs {
		step, _ := strconv.ParseFloat(steps[i], 64)
		level, _ := strconv.ParseFloat(levels[i], 64)
		want := math.Ceil(math.Log(2*level) / (2 * math.Log(1-step)))
		if want > 1500 {
			want = math.Inf(1)
		}
		if got, _ := strconv.ParseFloat(cost, 64); got != want {
			t.Errorf("step %g reaches %g with %g gradients, and levels.csv has %s", step, level, want, cost)
		}
	}
}
