package spectrum

import (
	"context"
	"math"
	"slices"
)

// An operator is a symmetric matrix with one known eigenvector, which is left out.
type operator struct {
	apply func(x []float64) // in place
	known []float64         // the known eigenvector; nil for all ones
	work  float64           // of apply
}

// A ritz is a Ritz value, which estimates the greatest eigenvalue from below. Some
// eigenvalue lies within residual of the value.
type ritz struct {
	value, residual float64
	steps           int
}

// lanczos is the three-term recurrence without reorthogonalization, in memory for three vectors.
// Lost orthogonality only repeats eigenvalues that have converged, so the greatest is unharmed
// (Paige). gonum has no iterative eigensolver.
type lanczos struct {
	ones                    []float64
	previous, current, next []float64
	alpha, beta             []float64 // the tridiagonal matrix T: beta[k] joins rows k and k+1
	pivot, eigenvector      []float64
}

func newLanczos(n int) *lanczos {
	return &lanczos{
		ones:     slices.Repeat([]float64{1}, n),
		previous: make([]float64, n), current: make([]float64, n), next: make([]float64, n),
	}
}

// greatestEigenvalue iterates until done accepts the estimate, or for the given number of steps.
func (l *lanczos) greatestEigenvalue(ctx context.Context, a operator, start []float64, steps int, done func(ritz) bool) (ritz, error) {
	known := a.known
	if known == nil {
		known = l.ones
	}
	knownSquared := dot(known, known)
	previous, current, next := l.previous, l.current, l.next
	copy(next, start)
	clear(current)
	beta := subtract(next, dot(next, known)/knownSquared, known)
	l.alpha, l.beta = l.alpha[:0], l.beta[:0]

	for k, check := 1, 2; ; k++ {
		if err := ctx.Err(); err != nil {
			return ritz{}, err
		}
		previous, current, next = current, next, previous
		scale := 1 / beta
		for i := range current {
			current[i] *= scale
			next[i] = current[i]
		}
		a.apply(next)
		alpha, along := 0.0, 0.0
		for i := range next {
			next[i] -= beta * previous[i]
			alpha += next[i] * current[i]
		}
		for i := range next {
			next[i] -= alpha * current[i]
			along += next[i] * known[i]
		}
		beta = subtract(next, along/knownSquared, known)
		l.alpha, l.beta = append(l.alpha, alpha), append(l.beta, beta)

		// Below this the vectors so far span an invariant subspace, and the next would be noise.
		exhausted := beta <= 1e-14*math.Abs(l.alpha[0]) || beta < 1e-20
		if k == check || k == steps || beta < 1e-9 {
			check = k + 2 + k/6
			if r := l.estimate(); exhausted || k == steps || done(r) {
				return r, nil
			}
		}
	}
}

func dot(x, y []float64) (sum float64) {
	for i := range x {
		sum += x[i] * y[i]
	}
	return sum
}

// subtract takes c·y from x, and returns the norm of what is left.
func subtract(x []float64, c float64, y []float64) float64 {
	sum := 0.0
	for i := range x {
		x[i] -= c * y[i]
		sum += x[i] * x[i]
	}
	return math.Sqrt(sum)
}

// estimate finds the greatest eigenvalue of T by bisection. The residual is the last beta times
// the last entry of its eigenvector, which two steps of inverse iteration give.
func (l *lanczos) estimate() ritz {
	k := len(l.alpha)
	lo, radius := slices.Max(l.alpha), 2*slices.Max(l.beta)
	resolution := 0x1p-52*(math.Abs(lo)+radius) + 1e-100
	hi := lo + radius + 2*resolution
	for hi-lo > resolution {
		if mid := lo + (hi-lo)/2; l.factor(mid) {
			hi = mid
		} else {
			lo = mid
		}
	}
	l.factor(hi + resolution)

	y := append(l.eigenvector[:0], make([]float64, k)...)
	y[0], l.eigenvector = 1, y
	for range 2 {
		for i := 1; i < k; i++ {
			y[i] += l.beta[i-1] / l.pivot[i-1] * y[i-1]
		}
		y[k-1] /= l.pivot[k-1]
		for i := k - 2; i >= 0; i-- {
			y[i] = (y[i] + l.beta[i]*y[i+1]) / l.pivot[i]
		}
		norm := math.Sqrt(dot(y, y))
		for i := range y {
			y[i] /= norm
		}
	}
	return ritz{lo, l.beta[k-1] * y[k-1], k}
}

// factor finds the pivots of xI − T, and reports whether x is above every eigenvalue.
func (l *lanczos) factor(x float64) bool {
	l.pivot = l.pivot[:0]
	carried := 0.0
	for i, alpha := range l.alpha {
		pivot := x - alpha - carried
		if !(pivot > 0) {
			return false
		}
		l.pivot = append(l.pivot, pivot)
		carried = l.beta[i] * l.beta[i] / pivot
	}
	return true
}
