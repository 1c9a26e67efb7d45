package problem

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

// A hessian is H, the Hessian of f's smooth part at one point. Up to maxDenseDim dimensions it is stored
// as a matrix. Above that there is only its diagonal and a function that multiplies by it.
type hessian struct {
	diag, matrix []float64
	times        func(dst, v []float64)
}

// withMatrix gives h its matrix, column by column, if it is small enough.
func (h hessian) withMatrix(ctx context.Context) (hessian, error) {
	d := len(h.diag)
	if d > maxDenseDim {
		return h, nil
	}
	h.matrix, h.diag = make([]float64, d*d), make([]float64, d)
	unit := make([]float64, d)
	for j := 0; j < d && ctx.Err() == nil; j++ {
		clear(unit)
		unit[j] = 1
		h.times(h.matrix[j*d:][:d], unit)
		h.diag[j] = h.matrix[j*d+j]
		for k := range j {
			mean := (h.matrix[j*d+k] + h.matrix[k*d+j]) / 2
			h.matrix[j*d+k], h.matrix[k*d+j] = mean, mean
		}
	}
	return h, ctx.Err()
}

// A quadraticModel is the second-order Taylor model of f.
type quadraticModel struct {
	*newton
	hessian
}

func (m *quadraticModel) mul(dst, v []float64) {
	if m.matrix != nil {
		vec.MulVec(dst, m.matrix, v)
		return
	}
	m.productsLeft--
	m.times(dst, v)
}

// step returns the damped Newton point, and the decrease in f that the model predicts there.
//
// The l1 term is linear while no coordinate changes sign. So each keeps its sign, or if zero takes
// the one that lowers f; any that the step would carry past zero is pinned there, and the step is
// found again for the rest.
func (m *quadraticModel) step(ctx context.Context, at point, damping float64) (x []float64, predicted float64, err error) {
	d, l1 := len(at.x), m.l1
	sign, step, hs := make([]float64, d), make([]float64, d), make([]float64, d)
	var free []int
	for j, v := range at.x {
		if m.scaling[j] > 0 && (l1 == 0 || v != 0 || math.Abs(at.gradient[j]) > l1) {
			free = append(free, j)
			sign[j] = math.Copysign(1, v)
			if v == 0 {
				sign[j] = -math.Copysign(1, at.gradient[j])
			}
		}
	}
	// Far from the minimum a rough solution serves as well, unless the model is f itself.
	tolerance := 1e-8
	if l1 > 0 || !m.quadratic {
		tolerance = min(0.1, max(1e-6, math.Pow(at.residual/m.valueScale, 0.25)))
	}
	for pinned := true; pinned && len(free) > 0; {
		rhs, extra := make([]float64, len(free)), make([]float64, len(free))
		for k, j := range free {
			// The second term outweighs the rounding errors of a singular H.
			extra[k] = damping*m.scaling[j] + 1e-14*m.diag[j]
			rhs[k] = -(at.gradient[j] + l1*sign[j] + hs[j] + extra[k]*step[j])
		}
		if m.matrix == nil {
			m.conjugateGradients(ctx, free, extra, rhs, tolerance)
		} else if !m.cholesky(free, extra, rhs) {
			return at.x, math.Inf(-1), ctx.Err()
		}
		if err := ctx.Err(); err != nil {
			return nil, 0, err
		}
		rest := free[:0]
		for k, j := range free {
			step[j] += rhs[k]
			if l1 > 0 && sign[j]*(at.x[j]+step[j]) < 0 {
				step[j] = -at.x[j]
			} else {
				rest = append(rest, j)
			}
		}
		pinned = len(rest) < len(free)
		free = rest
		m.mul(hs, step)
	}

	x = slices.Clone(at.x)
	for j, s := range step {
		x[j] += s
		predicted -= (at.gradient[j] + l1*sign[j] + hs[j]/2) * s
	}
	return x, predicted, nil
}

// cholesky replaces rhs by the solution of (H + diag(extra))s = rhs on the free coordinates. It
// fails if rounding has left that matrix indefinite.
func (m *quadraticModel) cholesky(free []int, extra, rhs []float64) bool {
	n, d := len(free), len(m.diag)
	h := blas64.Symmetric{Uplo: blas.Upper, N: n, Stride: n, Data: make([]float64, n*n)}
	for k, i := range free {
		for l, j := range free {
			h.Data[k*n+l] = m.matrix[i*d+j]
		}
		h.Data[k*n+k] += extra[k]
	}
	factor, ok := lapack64.Potrf(h)
	if ok {
		lapack64.Potrs(factor, blas64.General{Rows: n, Cols: 1, Stride: 1, Data: rhs})
	}
	return ok
}

// conjugateGradients solves the same system as cholesky, to a relative tolerance, with the diagonal as its
// preconditioner. Wherever it stops, its result is a direction of descent.
func (m *quadraticModel) conjugateGradients(ctx context.Context, free []int, extra, rhs []float64, tolerance float64) {
	n, d := len(free), len(m.diag)
	r, z, direction, product := slices.Clone(rhs), make([]float64, n), make([]float64, n), make([]float64, n)
	full, fullProduct := make([]float64, d), make([]float64, d)
	solution := rhs
	clear(solution)
	first, before := 0.0, math.Inf(1)
	for limit := m.productsLeft / 2; m.productsLeft > limit && ctx.Err() == nil; {
		for k, j := range free {
			z[k] = r[k] / (m.diag[j] + extra[k])
		}
		rz := vec.Dot(r, z)
		if first == 0 {
			first = rz
		}
		if rz <= tolerance*tolerance*first {
			return
		}
		vec.Combine(direction, 1, z, rz/before, direction)
		for k, j := range free {
			full[j] = direction[k]
		}
		m.mul(fullProduct, full)
		for k, j := range free {
			product[k] = fullProduct[j] + extra[k]*direction[k]
		}
		curvature := vec.Dot(direction, product)
		if !(curvature > 0) {
			return
		}
		vec.AddScaled(solution, rz/curvature, direction)
		vec.AddScaled(r, -rz/curvature, product)
		before = rz
	}
}

// wellConditioned reports whether eᵀHe keeps about ten digits in every direction. That depends on
// the condition number of H scaled to a unit diagonal, not on the units of the features.
func (m *quadraticModel) wellConditioned() bool {
	if slices.Min(m.diag) == 0 {
		return false
	}
	scale := make([]float64, len(m.diag))
	for j, v := range m.diag {
		scale[j] = 1 / math.Sqrt(v)
	}
	var c mat.Cholesky
	return c.Factorize(scaledBothWays(m.matrix, scale)) && c.Cond() <= 1e5
}

// scaledBothWays is S·H·S for the diagonal matrix S.
func scaledBothWays(h, scale []float64) *mat.SymDense {
	d := len(scale)
	scaled := make([]float64, d*d)
	for k, v := range h {
		scaled[k] = scale[k/d] * v * scale[k%d]
	}
	return mat.NewSymDense(d, scaled)
}
