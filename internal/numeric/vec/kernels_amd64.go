//go:build !purego

//lint:file-ignore U1000 staticcheck cannot see what the assembly uses.

package vec

import (
	"math"

	"golang.org/x/sys/cpu"
)

// Each kernel tests useAVX2 first, and jumps to its portable twin if it is false.
var useAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

//go:noescape
func mix(dst []float64, w0 float64, own []float64, w []float64, src [][]float64)

//go:noescape
func combine(dst []float64, a float64, x []float64, b float64, y []float64)

//go:noescape
func scale(dst []float64, a float64, x []float64)

//go:noescape
func softThreshold(dst, x []float64, t float64)

//go:noescape
func dot(x, y []float64) float64

//go:noescape
func squaredDistance(x, y []float64) float64

//go:noescape
func mulVec(dst, a, x []float64)

//go:noescape
func mulVecT(dst, a, x []float64)

//go:noescape
func logisticLoss(z, b []float64)

//go:noescape
func logisticSlope(z, b []float64)

//go:noescape
func sumSlices16(dst, x []float64, slices []slice, index []uint16)

//go:noescape
func sumSlices32(dst, x []float64, slices []slice, index []uint32)

//go:noescape
func dotSlices16(dst, x []float64, slices []slice, index []uint16, value []float64)

//go:noescape
func dotSlices32(dst, x []float64, slices []slice, index []uint32, value []float64)

// Assembly cannot name a generic function, so the sparse kernels jump to these.

func sumSlices16Go(dst, x []float64, slices []slice, index []uint16) {
	sumSlicesGo(dst, x, slices, index)
}

func sumSlices32Go(dst, x []float64, slices []slice, index []uint32) {
	sumSlicesGo(dst, x, slices, index)
}

func dotSlices16Go(dst, x []float64, slices []slice, index []uint16, value []float64) {
	dotSlicesGo(dst, x, slices, index, value)
}

func dotSlices32Go(dst, x []float64, slices []slice, index []uint32, value []float64) {
	dotSlicesGo(dst, x, slices, index, value)
}

// tailMask, read from element 4 − n, selects the first n lanes.
var tailMask = [8]int64{-1, -1, -1, -1}

type quad [4]float64

func four(v float64) quad { return quad{v, v, v, v} }

// series holds the constants of logistic_amd64.s, which finds them by name through go_asm.h.
type series struct {
	sign, one, floor, ceiling     quad
	log2e, round, ln2High, ln2Low quad
	p2, p4, p6, q1, q3, q5        quad
	atanh                         [16]quad
}

// ln2High has so few bits that its product with an exponent is exact.
const ln2High = 0x1.62e42fep-1

var constants = func() series {
	s := series{
		sign: four(math.Copysign(0, -1)), one: four(1),
		// At these two the exponent field of 2^k is that of zero and of infinity.
		floor: four(-709), ceiling: four(710),
		// Adding round leaves the nearest whole number, plus the exponent's bias, in the low bits.
		log2e: four(math.Log2E), round: four(0x1.8p52 + 1023),
		ln2High: four(ln2High), ln2Low: four(math.Ln2 - ln2High),
		// The (6, 6) Padé approximant of exp, whose error is 2e-19 for |r| ≤ ln(2)/2.
		p2: four(5. / 44), p4: four(1. / 792), p6: four(1. / 665280),
		q1: four(1. / 2), q3: four(1. / 66), q5: four(1. / 15840),
	}
	for k := range s.atanh {
		s.atanh[k] = four(1 / float64(2*k+3))
	}
	return s
}()
