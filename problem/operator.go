package problem

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

// An operator is what findZero needs of a monotone F.
type operator struct {
	dim                     int
	lipschitz, monotonicity float64
	cost                    int // of one call, in operations
	apply                   func(dst, z []float64)
	derivative              func(dst, z, v []float64) // at z, times v
}

func squaredNorm(apply func(dst, z []float64), z []float64) float64 {
	f := make([]float64, len(z))
	apply(f, z)
	return vec.Dot(f, f)
}

func norm(v []float64) float64 { return math.Sqrt(vec.Dot(v, v)) }

// findZero solves F(z) = 0 by damped Newton steps, (J + δI)s = −F. To first order this is a step of the
// proximal point method, which never raises ‖F‖. So δ is raised until the step does not raise ‖F‖ either.
// The certificate is ‖z − z*‖ ≤ ‖F(z)‖/μ.
func findZero(ctx context.Context, f operator) (Optimum, error) {
	z, r := make([]float64, f.dim), make([]float64, f.dim)
	next, rNext := make([]float64, f.dim), make([]float64, f.dim)
	f.apply(r, z)
	first := norm(r)
	damping, products := 1e-8, productBudget(f.cost)
	for trial := 0; trial < maxTrials && products > 0 && damping < 1e4 && norm(r) > 0 && ctx.Err() == nil; trial++ {
		step := minimalResidual(ctx, r, func(dst, v []float64) {
			products--
			f.derivative(dst, z, v)
			vec.AddScaled(dst, damping*f.lipschitz, v)
		})
		vec.Combine(next, 1, z, -1, step)
		f.apply(rNext, next)
		stalled := !(norm(rNext) < norm(r)/2) && norm(r) <= 8*ulp*(first+f.lipschitz*norm(z))
		if norm(rNext) <= norm(r) {
			z, next = next, z
			r, rNext = rNext, r
			damping = max(damping/30, 1e-15)
		} else {
			damping *= 10
		}
		if stalled {
			break
		}
	}
	o := Optimum{X: z, Residual: norm(r), Error: vec.Dot(r, r)}
	if !(o.Residual <= 1e-10*first) {
		o.Note = fmt.Sprintf("the solver got no further than ‖F‖ = %.1e, from %.1e, so F may have no zero; gaps do not depend on that", o.Residual, first)
		if f.monotonicity > 0 {
			o.Note = fmt.Sprintf("z* is certified only to within %.1e, so distances below its square mean little; gaps do not depend on that", o.Residual/f.monotonicity)
		}
	}
	return o, ctx.Err()
}

// minimalResidual solves Ax = b to a relative residual of 1e-8, or as nearly as one cycle of GMRES allows.
// It keeps directions p whose images Ap are orthonormal. The next direction is the residual while that falls
// fast, and otherwise the last image, which cannot stagnate (Jiránek and Rozložník's adaptive form).
func minimalResidual(ctx context.Context, b []float64, times func(dst, v []float64)) []float64 {
	n := len(b)
	x, r, from := make([]float64, n), slices.Clone(b), b
	var directions, images [][]float64
	for len(images) < min(n, maxDenseDim, max(10, 1<<23/n)) && norm(r) > 1e-8*norm(b) && ctx.Err() == nil {
		p, q := make([]float64, n), make([]float64, n)
		vec.Scale(p, 1/norm(from), from)
		times(q, p)
		whole := norm(q)
		for range 2 { // the second pass removes the rounding errors of the first
			for k, image := range images {
				c := vec.Dot(q, image)
				vec.AddScaled(q, -c, image)
				vec.AddScaled(p, -c, directions[k])
			}
		}
		length := norm(q)
		if !(length > 1e-14*whole) {
			break
		}
		vec.Scale(p, 1/length, p)
		vec.Scale(q, 1/length, q)
		directions, images = append(directions, p), append(images, q)
		c, before := vec.Dot(r, q), norm(r)
		vec.AddScaled(x, c, p)
		vec.AddScaled(r, -c, q)
		from = q
		if norm(r) < 0.9*before {
			from = r
		}
	}
	return x
}
