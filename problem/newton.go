package problem

import (
	"context"
	"math"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

const (
	ulp = 0x1p-52
	// maxDenseDim is the greatest d for which a d × d matrix is formed and factored. Finding its eigenvectors
	// cannot be interrupted, and takes under half a second; at 512, cache misses make it two seconds.
	maxDenseDim = 500
	maxTrials   = 2000
)

// A newtonTarget is what Newton's method needs of a convex f.
type newtonTarget interface {
	value(x []float64) float64
	// differentiate sets the gradient, and whatever else hessian will need.
	differentiate(at *point)
	// noise is the rounding error to expect in the value; magnitude is Σ |x_j| √D_j.
	noise(at point, magnitude float64) float64
	hessian(ctx context.Context, at point) (hessian, error)
}

// newton minimizes f by Newton's method with Levenberg–Marquardt damping: a step solves
// (H + δD)s = −g, and δ rises when f does not fall as the quadratic model says. As δ grows the step
// turns into a short proximal gradient step, so the one rule copes with overshooting, with a
// singular H and with a wrong guess of the l1 term's signs.
type newton struct {
	f          newtonTarget
	l1         float64
	quadratic  bool    // f has the same H everywhere
	goodEnough float64 // the solver stops at or below this value
	// scaling is D, an upper bound on each diagonal element of H. It makes every test below independent
	// of the units of the features.
	scaling      []float64
	valueScale   float64 // f(0), or another scale if f(0) says nothing of how far f can fall
	productsLeft int     // how many more products with H conjugate gradients may use
}

// productBudget is how many products with H a solver may use, if each takes cost operations. A count is
// used because a time limit would make results differ from run to run.
func productBudget(cost int) int { return max(5000, int(2e10/float64(cost+1e4))) }

// A point is x with what the solver knows there.
type point struct {
	x, gradient           []float64 // the gradient leaves out the l1 term
	prediction, curvature []float64 // for each row, if the problem has rows
	value                 float64
	noise                 float64 // the rounding error to expect in value
	residual              float64 // Σ r_j²/D_j for the least subgradient r, in the units of f
}

// minimize returns the best point that it can find, and the last model, if it needed any.
func (s *newton) minimize(ctx context.Context, at point) (_ point, m *quadraticModel, err error) {
	damping := 1e-8
	leastResidual, stalls := at.residual, 0
	modelIsCurrent := false // whether m is the model at this point
	retried := false        // whether a step from this point has failed
	for trial := 0; trial < maxTrials && stalls < 4 && s.productsLeft > 100; trial++ {
		if at.residual <= 1e-30*math.Abs(at.value) || at.value <= s.goodEnough {
			break
		}
		if !modelIsCurrent {
			m = &quadraticModel{newton: s}
			if m.hessian, err = s.f.hessian(ctx, at); err != nil {
				return at, nil, err
			}
			modelIsCurrent = true
		}
		x, predicted, err := m.step(ctx, at, damping)
		if err != nil {
			return at, nil, err
		}
		value := s.f.value(x)
		actual := at.value - value
		// Near the minimum, changes in f are lost in rounding, so progress is judged by the residual.
		belowNoise := math.Abs(predicted) <= 4*at.noise && actual >= -4*at.noise
		if !belowNoise && !(predicted > 0 && actual > 1e-4*predicted) {
			damping, retried = 10*damping, true
			continue
		}

		at = s.evaluate(x, value)
		if belowNoise && at.residual > leastResidual/2 {
			stalls++
		} else {
			leastResidual, stalls = at.residual, 0
		}
		switch {
		case !belowNoise && actual < predicted/4:
			damping *= 4
		case retried:
			damping /= 2
		default:
			damping /= 30
		}
		damping = max(damping, 1e-10*math.Sqrt(at.residual/s.valueScale), 1e-30)
		modelIsCurrent, retried = s.quadratic, false
	}
	return at, m, ctx.Err()
}

func (s *newton) evaluate(x []float64, value float64) point {
	at := point{x: x, value: value, gradient: make([]float64, len(x))}
	s.f.differentiate(&at)
	magnitude := 0.0 // the size of the terms of a prediction, times √MaxCurvature
	for j, r := range leastSubgradient(at, s.l1) {
		if s.scaling[j] > 0 {
			at.residual += r * r / s.scaling[j]
			magnitude += math.Abs(x[j]) * math.Sqrt(s.scaling[j])
		}
	}
	at.noise = s.f.noise(at, magnitude)
	return at
}

func leastSubgradient(at point, l1 float64) []float64 {
	r := make([]float64, len(at.x))
	vec.SoftThreshold(r, at.gradient, l1)
	for j, v := range at.x {
		if v != 0 {
			r[j] = at.gradient[j] + math.Copysign(l1, v)
		}
	}
	return r
}

// measureNoise estimates the rounding error of an f whose terms are not known. It is the part of the change
// in f that the slope does not explain, over steps too short for curvature to matter.
func measureNoise(f newtonTarget, at point, l1 float64) float64 {
	slope := vec.Dot(leastSubgradient(at, l1), at.x)
	x, most := make([]float64, len(at.x)), 0.0
	for _, step := range []float64{-0x3p-44, 0x5p-44, 0x7p-44} {
		vec.Scale(x, 1+step, at.x)
		most = max(most, math.Abs(f.value(x)-at.value-step*slope))
	}
	return 2*ulp*math.Abs(at.value) + most
}
