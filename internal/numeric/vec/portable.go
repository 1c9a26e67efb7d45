package vec

import "math"

func mixGo(dst []float64, w0 float64, own []float64, w []float64, src [][]float64) {
	w = w[:len(src)]
	j := 0
	for ; j+4 <= len(dst); j += 4 {
		o := own[j : j+4]
		s0, s1, s2, s3 := w0*o[0], w0*o[1], w0*o[2], w0*o[3]
		for i, s := range src {
			v := o
			if s != nil {
				v = s[j : j+4]
			}
			s0, s1, s2, s3 = s0+w[i]*v[0], s1+w[i]*v[1], s2+w[i]*v[2], s3+w[i]*v[3]
		}
		dst[j], dst[j+1], dst[j+2], dst[j+3] = s0, s1, s2, s3
	}
	for ; j < len(dst); j++ {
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

func combineGo(dst []float64, a float64, x []float64, b float64, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = a*x[i] + b*y[i]
	}
}

func scaleGo(dst []float64, a float64, x []float64) {
	for i, v := range x[:len(dst)] {
		dst[i] = a * v
	}
}

func softThresholdGo(dst, x []float64, t float64) {
	for i, v := range x[:len(dst)] {
		dst[i] = v - max(-t, min(t, v))
	}
}

func dotGo(x, y []float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		s0, s1, s2, s3 = s0+x[0]*y[0], s1+x[1]*y[1], s2+x[2]*y[2], s3+x[3]*y[3]
	}
	for i, v := range x {
		s0 += v * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

func squaredDistanceGo(x, y []float64) (sum float64) {
	for i, v := range y[:len(x)] {
		sum += (x[i] - v) * (x[i] - v)
	}
	return sum
}

func mulVecGo(dst, a, x []float64) {
	for i := range dst {
		dst[i] = dotGo(x, a[i*len(x):])
	}
}

func mulVecTGo(dst, a, x []float64) {
	clear(dst)
	for i, weight := range x {
		for j, v := range a[i*len(dst):][:len(dst)] {
			dst[j] += weight * v
		}
	}
}

func logisticLossGo(z, b []float64) {
	for i, label := range b[:len(z)] {
		margin := label * z[i]
		z[i] = max(-margin, 0) + math.Log1p(math.Exp(-math.Abs(margin)))
	}
}

func logisticSlopeGo(z, b []float64) {
	for i, label := range b[:len(z)] {
		z[i] = -label / (1 + math.Exp(label*z[i]))
	}
}

func sumSlicesGo[I uint16 | uint32](dst, x []float64, slices []slice, index []I) {
	for _, s := range slices {
		var s0, s1, s2, s3 float64
		for range s.steps {
			at := index[:lanes]
			s0, s1, s2, s3 = s0+x[at[0]], s1+x[at[1]], s2+x[at[2]], s3+x[at[3]]
			index = index[lanes:]
		}
		dst[s.row[0]], dst[s.row[1]], dst[s.row[2]], dst[s.row[3]] = s0, s1, s2, s3
	}
}

func dotSlicesGo[I uint16 | uint32](dst, x []float64, slices []slice, index []I, value []float64) {
	for _, s := range slices {
		var s0, s1, s2, s3 float64
		for range s.steps {
			at, v := index[:lanes], value[:lanes]
			s0, s1, s2, s3 = s0+v[0]*x[at[0]], s1+v[1]*x[at[1]], s2+v[2]*x[at[2]], s3+v[3]*x[at[3]]
			index, value = index[lanes:], value[lanes:]
		}
		dst[s.row[0]], dst[s.row[1]], dst[s.row[2]], dst[s.row[3]] = s0, s1, s2, s3
	}
}
