package problem

import (
	"context"
	"math"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

const (
	ulp = 0x1p-52
	// fewFeatures is the most for which a d × d matrix is formed and factored. Its eigenvectors, which
	// cannot be interrupted, then take under half a second; at 512 the cache makes that two.
	fewFeatures = 500
	mostTrials  = 2000
)

// A surface is a convex f as Newton's method sees it.
type surface interface {
	value(x []float64) float64
	// differentiate sets the gradient, and whatever else hessian will need.
	differentiate(at *point)
	// noise is the rounding error to expect in the value; reach is Σ |x_j| √D_j.
	noise(at point, reach float64) float64
	hessian(ctx context.Context, at point) (hessian, error)
}

// newton minimizes f by Newton's method with Levenberg–Marquardt damping: a step solves
// (H + δD)s = −g, and δ rises when f does not fall as the quadratic model says. As δ grows the step
// turns into a short proximal gradient step, so the one rule copes with overshooting, with a
// singular H and with a wrong guess of the l1 term's signs.
type newton struct {
	f         surface
	l1        float64
	quadratic bool    // f has the same H everywhere
	enough    float64 // a value that is as good as the least
	// metric is D, the greatest that each diagonal element of H can be. It makes every test below
	// blind to the units of the features.
	metric   []float64
	start    float64 // f(0), or where that says nothing of how far f can fall, another scale
	products int     // with H, left for conjugate gradients to spend
}

// budget is how many products of that cost a solver may spend. They are counted, as a clock would
// not repeat.
func budget(cost int) int { return max(5000, int(2e10/float64(cost+1e4))) }

// A point is x with what the solver knows there.
type point struct {
	x, gradient           []float64 // the gradient leaves out the l1 term
	prediction, curvature []float64 // for each row, in a form that has rows
	value                 float64
	noise                 float64 // the rounding error to expect in value
	residual              float64 // Σ r_j²/D_j for the least subgradient r, in the units of f
}

// descend returns the best point that it can find, and the last model, if it needed any.
func (s *newton) descend(ctx context.Context, at point) (_ point, m *model, err error) {
	damping, least, stalls := 1e-8, at.residual, 0
	current, retried := false, false // whether m is the model at this point; whether a step from it failed
	for trial := 0; trial < mostTrials && stalls < 4 && s.products > 100; trial++ {
		if at.residual <= 1e-30*math.Abs(at.value) || at.value <= s.enough {
			break
		}
		if !current {
			m = &model{newton: s}
			if m.hessian, err = s.f.hessian(ctx, at); err != nil {
				return at, nil, err
			}
			current = true
		}
		x, promised, err := m.step(ctx, at, damping)
		if err != nil {
			return at, nil, err
		}
		value := s.f.value(x)
		gained := at.value - value
		// Close to the minimum f cannot show progress, and the residual is the judge.
		blind := math.Abs(promised) <= 4*at.noise && gained >= -4*at.noise
		if !blind && !(promised > 0 && gained > 1e-4*promised) {
			damping, retried = 10*damping, true
			continue
		}

		at = s.visit(x, value)
		if blind && at.residual > least/2 {
			stalls++
		} else {
			least, stalls = at.residual, 0
		}
		switch {
		case !blind && gained < promised/4:
			damping *= 4
		case retried:
			damping /= 2
		default:
			damping /= 30
		}
		damping = max(damping, 1e-10*math.Sqrt(at.residual/s.start), 1e-30)
		current, retried = s.quadratic, false
	}
	return at, m, ctx.Err()
}

func (s *newton) visit(x []float64, value float64) point {
	at := point{x: x, value: value, gradient: make([]float64, len(x))}
	s.f.differentiate(&at)
	reach := 0.0 // the size of the terms of a prediction, times √MaxCurvature
	for j, r := range leastSubgradient(at, s.l1) {
		if s.metric[j] > 0 {
			at.residual += r * r / s.metric[j]
			reach += math.Abs(x[j]) * math.Sqrt(s.metric[j])
		}
	}
	at.noise = s.f.noise(at, reach)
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

// measureNoise is noise for an f whose terms are not known: what its slope fails to explain over
// steps too short for curvature to show.
func measureNoise(f surface, at point, l1 float64) float64 {
	x, slope, most := make([]float64, len(at.x)), vec.Dot(leastSubgradient(at, l1), at.x), 0.0
	for _, step := range []float64{-0x3p-44, 0x5p-44, 0x7p-44} {
		vec.Scale(x, 1+step, at.x)
		most = max(most, math.Abs(f.value(x)-at.value-step*slope))
	}
	return 2*ulp*math.Abs(at.value) + most
}
