package sweepreport

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/gossiplab/gossiplab/internal/view/figure"
)

// leastSeeds is the smallest sample whose range holds its median with a chance of 95%.
const leastSeeds = 6

// An estimate is a sample's median, with an interval that assumes nothing of its distribution.
type estimate struct {
	figure.Estimate
	Size, Infinite int
	Confidence     float64
}

// median takes a sample that may hold +Inf. The interval runs from the k-th least value to the
// k-th greatest, which misses the true median with chance at most 2 P(B < k), B ~ Bin(n, ½).
// k is the greatest that keeps this within 5%, or else 1.
func median(sample []float64) estimate {
	n, x := len(sample), slices.Sorted(slices.Values(sample))
	if n == 0 {
		return estimate{Estimate: figure.Estimate{Low: math.NaN(), Mid: math.NaN(), High: math.NaN()}}
	}
	below, k := distuv.Binomial{N: float64(n), P: 0.5}.CDF, 1
	for 2*below(float64(k)) <= 0.05 {
		k++
	}
	finite, _ := slices.BinarySearch(x, math.Inf(1))
	return estimate{
		Estimate: figure.Estimate{Low: x[k-1], Mid: x[(n-1)/2]/2 + x[n/2]/2, High: x[n-k], Beyond: finite < n},
		Size:     n, Infinite: n - finite, Confidence: 1 - 2*below(float64(k-1)),
	}
}
