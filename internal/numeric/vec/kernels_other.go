//go:build !amd64 || purego

package vec

// Without assembly, every kernel is its portable twin.

func mix(dst []float64, w0 float64, own []float64, w []float64, src [][]float64) {
	mixGo(dst, w0, own, w, src)
}

func combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	combineGo(dst, a, x, b, y)
}

func scale(dst []float64, a float64, x []float64) { scaleGo(dst, a, x) }

func softThreshold(dst, x []float64, t float64) { softThresholdGo(dst, x, t) }

func dot(x, y []float64) float64 { return dotGo(x, y) }

func squaredDistance(x, y []float64) float64 { return squaredDistanceGo(x, y) }

func mulVec(dst, a, x []float64) { mulVecGo(dst, a, x) }

func mulVecT(dst, a, x []float64) { mulVecTGo(dst, a, x) }

func logisticLoss(z, b []float64) { logisticLossGo(z, b) }

func logisticSlope(z, b []float64) { logisticSlopeGo(z, b) }

func sumSlices16(dst, x []float64, slices []slice, index []uint16) {
	sumSlicesGo(dst, x, slices, index)
}

func sumSlices32(dst, x []float64, slices []slice, index []uint32) {
	sumSlicesGo(dst, x, slices, index)
}

func dotSlices16(dst, x []float64, slices []slice, index []uint16, value []float64) {
	dotSlicesGo(dst, x, slices, index, value)
}

func dotSlices32(dst, x []float64, slices []slice, index []uint32, value []float64) {
	dotSlicesGo(dst, x, slices, index, value)
}
