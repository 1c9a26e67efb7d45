package sweepreport

import (
	"math"
	"slices"
	"sync"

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
	k, confidence := rankOf(n)
	finite, _ := slices.BinarySearch(x, math.Inf(1))
	return estimate{
		Estimate: figure.Estimate{Low: x[k-1], Mid: x[(n-1)/2]/2 + x[n/2]/2, High: x[n-k], Beyond: finite < n},
		Size:     n, Infinite: n - finite, Confidence: confidence,
	}
}

// knownRanks keeps the answers of rankOf, which each point of each curve needs.
var knownRanks sync.Map

// rankOf returns the k of median for a sample of n, and its interval's confidence.
func rankOf(n int) (k int, confidence float64) {
	type rank struct {
		k          int
		confidence float64
	}
	if known, ok := knownRanks.Load(n); ok {
		return known.(rank).k, known.(rank).confidence
	}
	below, k := distuv.Binomial{N: float64(n), P: 0.5}.CDF, 1
	for 2*below(float64(k)) <= 0.05 {
		k++
	}
	confidence = 1 - 2*below(float64(k-1))
	knownRanks.Store(n, rank{k, confidence})
	return k, confidence
}
