package algo

import (
	"cmp"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

// A compressor replaces v with what its receivers would decode, and returns the bits that it takes
// to send. Each serves one node.
type compressor func(v []float64, random *rand.Rand) (bits int)

// sparse keeps the ⌈keep·len(v)⌉ entries that order puts first. Each is sent with its index,
// unless all are kept.
func sparse(keep float64, order func(indices []int, k int, v []float64, random *rand.Rand)) compressor {
	var indices []int
	return func(v []float64, random *rand.Rand) int {
		k := int(vec.Ceil(keep * float64(len(v))))
		if k >= len(v) {
			return 64 * len(v)
		}
		indices = indices[:0]
		for i := range v {
			indices = append(indices, i)
		}
		order(indices, k, v, random)
		for _, i := range indices[k:] {
			v[i] = 0
		}
		return k * (64 + bits.Len(uint(len(v)-1)))
	}
}

// topK keeps the greatest entries by size; ties go to the lower index.
func topK(keep float64) compressor {
	return sparse(keep, func(indices []int, _ int, v []float64, _ *rand.Rand) {
		slices.SortFunc(indices, func(i, j int) int { return cmp.Or(cmp.Compare(math.Abs(v[j]), math.Abs(v[i])), i-j) })
	})
}

// randomK keeps k entries at random, which leaves E‖Q(v) − v‖² = (1 − k/d)‖v‖².
func randomK(keep float64) compressor {
	return sparse(keep, func(indices []int, k int, _ []float64, random *rand.Rand) {
		for i := range k {
			j := i + random.IntN(len(indices)-i)
			indices[i], indices[j] = indices[j], indices[i]
		}
	})
}

// quantize sends ‖v‖ and rounds each |v_i|/‖v‖ at random, without bias, to a multiple of 1/s. The
// result is divided by τ, so that E‖Q(v) − v‖² ≤ (1 − 1/τ)‖v‖².
func quantize(bits int) compressor {
	s := levels(bits)
	return func(v []float64, random *rand.Rand) int {
		if norm := math.Sqrt(vec.Dot(v, v)); norm > 0 {
			unit := norm / s / quantizedExcess(bits, len(v))
			for i, x := range v {
				v[i] = math.Copysign(unit*min(s, math.Floor(s*math.Abs(x)/norm+random.Float64())), x)
			}
		}
		return 64 + bits*len(v)
	}
}

// levels is s: one bit holds the sign, and the others 0 to s.
func levels(bits int) float64 { return math.Ldexp(1, bits-1) - 1 }

// quantizedExcess is τ = 1 + min(d/s², √d/s).
func quantizedExcess(bits, d int) float64 {
	ratio := math.Sqrt(float64(d)) / levels(bits)
	return 1 + min(ratio*ratio, ratio)
}
