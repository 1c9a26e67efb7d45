// Package vec holds the vector kernels: AVX2 and FMA assembly where the processor has them, and a
// portable twin of each for every other processor and for the build tag purego.
//
// Every kernel sums in an order fixed by the lengths alone, so on one machine its result depends on
// neither alignment nor scheduling. The first vector sets the length; any other that is shorter
// panics.
package vec

// Mix sets dst = w0·own + Σ w[i]·src[i], summed in that order. A nil src[i] stands for own.
// dst may be own.
func Mix(dst []float64, w0 float64, own []float64, w []float64, src [][]float64) {
	mixGo(dst, w0, own, w, src)
}

// Combine sets dst = a·x + b·y. dst may be x or y.
func Combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	for i := range dst {
		dst[i] = a*x[i] + b*y[i]
	}
}

// AddScaled adds a·x to dst.
func AddScaled(dst []float64, a float64, x []float64) {
	for i := range dst {
		dst[i] += a * x[i]
	}
}

// Scale sets dst = a·x. dst may be x.
func Scale(dst []float64, a float64, x []float64) {
	for i := range dst {
		dst[i] = a * x[i]
	}
}

// Dot is x·y.
func Dot(x, y []float64) (sum float64) {
	for i := range x {
		sum += x[i] * y[i]
	}
	return sum
}

// SquaredDistance is ‖x − y‖².
func SquaredDistance(x, y []float64) (sum float64) {
	for i := range x {
		sum += (x[i] - y[i]) * (x[i] - y[i])
	}
	return sum
}

// SoftThreshold moves each x[i] by t towards zero, stopping there: the proximal map of t‖x‖₁.
func SoftThreshold(dst, x []float64, t float64) {
	for i := range dst {
		dst[i] = x[i] - max(-t, min(t, x[i]))
	}
}

func mixGo(dst []float64, w0 float64, own []float64, w []float64, src [][]float64) {
	for j := range dst {
		sum := w0 * own[j]
		for i, s := range src {
			if s == nil {
				s = own
			}
			sum += w[i] * s[j]
		}
		dst[j] = sum
	}
}
