package stream

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestNeighbouringKeysAreUniformAndUncorrelated(t *testing.T) {
	const n = 40000
	var a, b, c []float64
	key := New(1, "drop")
	for i := range int64(200) {
		for j := range int64(200) {
			a = append(a, key.At(i).At(j).Float())
			b = append(b, key.At(j).At(i+1).Float())
			c = append(c, New(2, "drop").At(i).At(j).Float())
		}
	}
	for _, other := range [][]float64{b, c} {
		if r := stat.Correlation(a, other, nil); math.Abs(r) > 4/math.Sqrt(n) {
			t.Errorf("correlation %g", r)
		}
	}
	slices.Sort(a)
	for i, u := range a {
		if math.Abs(u-float64(i)/n) > 1.95/math.Sqrt(n) { // Kolmogorov-Smirnov at 0.1%
			t.Fatalf("quantile %d of %d is %g", i, n, u)
		}
	}
}
