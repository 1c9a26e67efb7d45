// Package vec holds the vector kernels: AVX2 and FMA assembly where the processor has them, and a
// portable twin of each for every other processor and for the build tag purego.
//
// Every kernel sums in an order fixed by the lengths alone, so on one machine its result depends on
// neither alignment nor scheduling. The first vector sets the length; any other that is shorter
// panics.
package vec

import "math"

// checkLength guards the assembly, which checks no bounds. Reslicing would not do: it allows up to the
// capacity.
func checkLength(x []float64, n int) {
	if len(x) < n {
		panic("vec: a vector is too short")
	}
}

// Mix sets dst = w0·own + Σ w[i]·src[i], summed in that order. A nil src[i] stands for own.
// dst may be own.
func Mix(dst []float64, w0 float64, own []float64, w []float64, src [][]float64) {
	checkLength(own, len(dst))
	checkLength(w, len(src))
	for _, s := range src {
		if len(s) < len(dst) && s != nil {
			panic("vec: a source is too short")
		}
	}
	mix(dst, w0, own, w, src)
}

// Combine sets dst = a·x + b·y. dst may be x or y.
func Combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	checkLength(x, len(dst))
	checkLength(y, len(dst))
	combine(dst, a, x, b, y)
}

// AddScaled adds a·x to dst.
func AddScaled(dst []float64, a float64, x []float64) {
	checkLength(x, len(dst))
	combine(dst, a, x, 1, dst)
}

// Scale sets dst = a·x. dst may be x.
func Scale(dst []float64, a float64, x []float64) {
	checkLength(x, len(dst))
	scale(dst, a, x)
}

// Dot is x·y.
func Dot(x, y []float64) float64 {
	checkLength(y, len(x))
	return dot(x, y)
}

// SquaredDistance is ‖x − y‖².
func SquaredDistance(x, y []float64) float64 {
	checkLength(y, len(x))
	return squaredDistance(x, y)
}

// SoftThreshold moves each x[i] by t ≥ 0 towards zero, stopping there: the proximal map of t‖x‖₁.
// dst may be x.
func SoftThreshold(dst, x []float64, t float64) {
	checkLength(x, len(dst))
	softThreshold(dst, x, t)
}

// MulVec sets dst = Ax, where a holds A's len(dst) rows one after another. dst may not be x.
func MulVec(dst, a, x []float64) {
	checkLength(a, len(dst)*len(x))
	whole := len(dst) &^ 3
	mulVec(dst[:whole], a, x)
	for i := whole; i < len(dst); i++ {
		dst[i] = dot(x, a[i*len(x):])
	}
}

// MulVecT sets dst = Aᵀx, where a holds A's len(x) rows one after another. dst may not be x.
func MulVecT(dst, a, x []float64) {
	checkLength(a, len(dst)*len(x))
	mulVecT(dst, a, x)
}

// LogisticLoss replaces each z by log(1 + exp(−bz)), for labels b of ±1. A result too small for a
// normal float64 may be zero.
func LogisticLoss(z, b []float64) { logistic(z, b, false) }

// LogisticSlope replaces each z by the derivative of LogisticLoss, −b/(1 + exp(bz)).
func LogisticSlope(z, b []float64) { logistic(z, b, true) }

// logistic pads the tail to a whole vector, so that a result does not depend on its position.
func logistic(z, b []float64, slope bool) {
	checkLength(b, len(z))
	whole := len(z) &^ 3
	var zTail, bTail [4]float64
	rest := copy(zTail[:], z[whole:])
	copy(bTail[:rest], b[whole:])
	padded := (rest + 3) &^ 3
	if slope {
		logisticSlope(z[:whole], b)
		logisticSlope(zTail[:padded], bTail[:])
	} else {
		logisticLoss(z[:whole], b)
		logisticLoss(zTail[:padded], bTail[:])
	}
	copy(z[whole:], zTail[:])
}

// Ceil is ⌈x⌉ for a positive product of numbers that were written as decimals. Binary rounding can put
// such a product just above the whole number that it equals, as it does 0.07·100.
func Ceil(x float64) float64 { return math.Ceil(x * (1 - 1e-14)) }
