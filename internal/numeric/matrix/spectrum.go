package matrix

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/gossiplab/gossiplab/internal/numeric/stream"
	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

const (
	// zeroTolerance is the fraction of the greatest eigenvalue below which the least is taken to be zero.
	zeroTolerance = 1e-13
	// maxBasisDim is the greatest dimension for which the Lanczos vectors are kept: 32 MB at most.
	maxBasisDim = 2048
	maxSteps    = 50_000
)

// Spectrum returns the extreme eigenvalues of AᵀA, each to 1e-12 of the greatest. The least is 0
// unless asked for; it is also 0 where it is lost in rounding or, above 2,048 columns, where the
// iteration does not settle on it.
//
// It runs Lanczos's iteration on the smaller of AᵀA and AAᵀ, and stops on the residual rather than
// on the eigenvalue, which can stall for a while between two close eigenvalues.
func (o *Operator) Spectrum(ctx context.Context, wantLeast bool) (least, greatest float64, err error) {
	if o.trace < 0x1p-1000 {
		return 0, o.trace, nil
	}
	side, first, second := o.input(), o.forward, o.backward
	wantLeast = wantLeast && len(side) == o.cols && o.rows >= o.cols
	if o.rows < len(side) {
		side, first, second = o.Image(), o.backward, o.forward
	}
	least, greatest, err = lanczos(ctx, len(side), wantLeast, func(dst, v []float64) {
		copy(side, v)
		first()
		second()
		vec.Scale(dst, 1/o.trace, side) // so that no square overflows
	})
	if least <= zeroTolerance*greatest {
		least = 0
	}
	return least * o.trace, greatest * o.trace, err
}

// Norm is the greatest eigenvalue in size of the symmetric n × n matrix that mul applies, to 1e-12
// of itself. The matrix is divided by size, a rough guess at that, so that no square overflows.
func Norm(ctx context.Context, n int, size float64, mul func(dst, v []float64)) (float64, error) {
	half := make([]float64, n)
	_, squared, err := lanczos(ctx, n, false, func(dst, v []float64) {
		mul(half, v)
		vec.Scale(half, 1/size, half)
		mul(dst, half)
		vec.Scale(dst, 1/size, dst)
	})
	return size * math.Sqrt(squared), err
}

// lanczos reorthogonalizes its vectors if they fit in memory, and then ends within n steps. Otherwise the
// extreme eigenvalues still converge, but a residual is at rounding level only briefly, before spurious copies
// of its eigenvalue appear. So each eigenvalue is accepted the first time that it meets the tolerance.
func lanczos(ctx context.Context, n int, wantLeast bool, mul func(dst, v []float64)) (least, greatest float64, err error) {
	keepBasis := n <= maxBasisDim
	tolerance, stride := 1e-14, 1
	if keepBasis {
		tolerance, stride = 1e-15, 3
	}
	space := make([]float64, 4*n)
	v, previous, w, spare := space[:n], space[n:2*n], space[2*n:3*n], space[3*n:]
	key := stream.New(0, "lanczos")
	for i := range v {
		v[i] = key.At(int64(i)).Float() - 0.5
	}
	vec.Scale(v, 1/math.Sqrt(vec.Dot(v, v)), v)

	capacity := min(n, 16)
	t := tridiagonal{make([]float64, 0, capacity), make([]float64, 0, capacity)}
	var basis []float64
	if keepBasis {
		basis = make([]float64, 0, capacity*n)
	}
	wantGreatest, nextCheck := true, 8
	beta := 0.0
	for k := 1; k <= maxSteps; k++ {
		if err := ctx.Err(); err != nil {
			return 0, 0, err
		}
		mul(w, v)
		vec.AddScaled(w, -beta, previous)
		alpha := vec.Dot(w, v)
		vec.AddScaled(w, -alpha, v)
		if keepBasis {
			basis = append(basis, v...)
			for range 2 { // the second pass removes the rounding errors of the first
				vec.MulVec(spare[:k], basis, w)
				vec.MulVecT(previous, basis, spare[:k])
				vec.AddScaled(w, -1, previous)
			}
		}
		beta = math.Sqrt(vec.Dot(w, w))
		t.diagonal, t.off = append(t.diagonal, alpha), append(t.off, beta)

		exhausted := keepBasis && k == n || beta <= tolerance*slices.Max(t.diagonal)
		if exhausted || k >= nextCheck {
			nextCheck = k + stride + k/32
			if wantGreatest {
				greatest = t.extreme(+1)
				wantGreatest = !exhausted && t.residual(greatest) > tolerance*greatest
			}
			if wantLeast {
				least = t.extreme(-1)
				wantLeast = !exhausted && least > zeroTolerance*greatest && t.residual(least) > tolerance*greatest
			}
			if !wantGreatest && !wantLeast {
				return least, greatest, nil
			}
		}
		v, previous = previous, v
		vec.Scale(v, 1/beta, w)
	}
	if wantGreatest {
		return 0, 0, errors.New("the greatest eigenvalue of the data's Gram matrix did not converge")
	}
	return 0, greatest, nil
}

// tridiagonal is the Lanczos matrix, with eigenvalues from 0 to 1. The last element of off lies
// just outside it.
type tridiagonal struct{ diagonal, off []float64 }

// extreme is the greatest eigenvalue for sign +1 and the least for −1, by bisection: x lies beyond
// the spectrum exactly when every pivot of sign·(x − T) is positive.
func (t tridiagonal) extreme(sign float64) float64 {
	beyond := func(x float64) bool {
		fill := 0.0
		for i, d := range t.diagonal {
			pivot := sign*(x-d) - fill
			if pivot <= 0 {
				return false
			}
			fill = t.off[i] * t.off[i] / pivot
		}
		return true
	}
	size := slices.Max(t.diagonal)
	inside, outside := size, 3*size+0x1p-60 // by Gershgorin, as off[i] ≤ (diagonal[i] + diagonal[i+1])/2
	if sign < 0 {
		outside = 0
	}
	for {
		middle := (inside + outside) / 2
		if middle == inside || middle == outside || math.Abs(inside-outside) < 0x1p-62*size {
			return inside
		}
		if beyond(middle) {
			outside = middle
		} else {
			inside = middle
		}
	}
}

// residual is ‖Hy − θy‖ for the unit Ritz vector y of θ. T's eigenvector is built from its last
// element upwards, the direction in which it grows and the recurrence is stable.
func (t tridiagonal) residual(theta float64) float64 {
	last := len(t.diagonal) - 1
	below, here, squares := 0.0, 1.0, 1.0
	for i := last; i > 0 && squares < 1e100; i-- {
		below, here = here, ((theta-t.diagonal[i])*here-t.off[i]*below)/t.off[i-1]
		squares += here * here
	}
	return t.off[last] / math.Sqrt(squares)
}
