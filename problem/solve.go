package problem

import (
	"context"
	"math"
	"slices"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

const (
	ulp = 0x1p-52
	// fewFeatures is the most for which a d × d matrix is formed and factored. Its eigenvectors, which
	// cannot be interrupted, then take under half a second; at 512 the cache makes that two.
	fewFeatures = 500
	mostTrials  = 2000
)

// A solver minimizes f by Newton's method with Levenberg–Marquardt damping: a step solves
// (H + δD)s = −g, and δ rises when f does not fall as the quadratic model says. As δ grows the step
// turns into a short proximal gradient step, so the one rule copes with overshooting, with a
// singular H and with a wrong guess of the l1 term's signs.
type solver struct {
	*evaluator
	// metric is D, the greatest that each diagonal element of H can be. It makes every test below
	// blind to the units of the features.
	metric   []float64
	start    float64     // f(0)
	partials [][]float64 // a gradient for each chunk
	products int         // with H, left for conjugate gradients to spend
}

// A point is x with what the solver knows there.
type point struct {
	x, gradient           []float64 // the gradient leaves out the l1 term
	prediction, curvature []float64 // for each row
	value                 float64
	noise                 float64 // the rounding error to expect in value
	residual              float64 // Σ r_j²/D_j for the least subgradient r, in the units of f
}

func (p *Problem) newSolver() *solver {
	s := &solver{evaluator: p.evaluators.Get().(*evaluator)}
	s.products = max(5000, int(2e10/float64(p.a.Entries()+p.a.Cols+1e4))) // counted, as a clock would not repeat
	s.metric = s.diagonal(slices.Repeat([]float64{p.loss.MaxCurvature}, p.a.Rows()))
	for range s.chunks {
		s.partials = append(s.partials, make([]float64, p.a.Cols))
	}
	s.start = s.value(make([]float64, p.a.Cols))
	return s
}

func (p *Problem) solve(ctx context.Context) error {
	s := p.newSolver()
	at := s.visit(make([]float64, p.a.Cols), s.start)
	if err := p.loss.audit(at.prediction, p.label); err != nil {
		return err
	}
	at, m, err := s.descend(ctx, at)
	if err != nil {
		return err
	}
	if err := p.loss.audit(at.prediction, p.label); err != nil {
		return err
	}
	if p.optimum, err = s.certify(ctx, at); err != nil {
		return err
	}
	if p.loss == leastSquares && gramIsSmaller(p.a) && m != nil && m.wellConditioned() {
		p.centred = newCentred(at, m.matrix, p.l1)
	}
	return nil
}

// descend returns the best point that it can find, and the last model, if it needed any.
func (s *solver) descend(ctx context.Context, at point) (_ point, m *model, err error) {
	loss := s.p.loss
	damping, least, stalls := 1e-8, at.residual, 0
	current, retried := false, false // whether m is the model at this point; whether a step from it failed
	for trial := 0; trial < mostTrials && stalls < 4 && s.products > 100; trial++ {
		if at.residual <= 1e-30*at.value || loss == logistic && at.value <= 1e-18 {
			break
		}
		if !current {
			if m, err = s.newModel(ctx, at); err != nil {
				return at, nil, err
			}
			current = true
		}
		x, promised, err := m.step(ctx, at, damping)
		if err != nil {
			return at, nil, err
		}
		value := s.value(x)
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
		current, retried = loss.quadratic(), false
	}
	return at, m, ctx.Err()
}

func (s *solver) visit(x []float64, value float64) point {
	p, rows := s.p, s.p.a.Rows()
	at := point{x: x, value: value, gradient: make([]float64, len(x)), prediction: make([]float64, rows), curvature: make([]float64, rows)}
	s.through(at.gradient, x, func(z []float64, c chunk) {
		copy(at.prediction[c.lo:], z)
		copy(at.curvature[c.lo:], z)
		p.loss.curvatures(at.curvature[c.lo:c.hi], p.label[c.lo:c.hi])
		p.loss.slopes(z, p.label[c.lo:c.hi])
	})
	reach := 0.0 // the size of the terms of a prediction, times √MaxCurvature
	for j, r := range p.leastSubgradient(at) {
		if s.metric[j] > 0 {
			at.residual += r * r / s.metric[j]
			reach += math.Abs(x[j]) * math.Sqrt(s.metric[j])
		}
	}
	// A row's error is its slope times its prediction's. These average out over the rows, and
	// slope² ≤ 2·MaxCurvature·loss in general, while the logistic slope is less than the loss.
	slope := math.Sqrt(2 * value)
	if p.loss == logistic {
		slope = min(slope, 2*value*math.Sqrt(float64(rows)))
	}
	at.noise = ulp * (2*value + slope*reach/math.Sqrt(float64(rows)))
	return at
}

func (p *Problem) leastSubgradient(at point) []float64 {
	r := make([]float64, len(at.x))
	vec.SoftThreshold(r, at.gradient, p.l1)
	for j, v := range at.x {
		if v != 0 {
			r[j] = at.gradient[j] + math.Copysign(p.l1, v)
		}
	}
	return r
}

// through sets dst = Aᵀ·change(Av)/N + l2·v: the form of the gradient and of a product with H.
func (s *solver) through(dst, v []float64, change func(z []float64, c chunk)) {
	inParallel(len(s.chunks), func(k int) {
		c := s.chunks[k]
		change(c.op.Mul(v), c)
		clear(s.partials[k])
		c.op.AddMulT(s.partials[k], 1)
	})
	vec.Mix(dst, s.p.l2, v, slices.Repeat([]float64{1 / float64(s.p.a.Rows())}, len(s.chunks)), s.partials)
}

// diagonal is that of H, given each row's curvature.
func (s *solver) diagonal(curvature []float64) []float64 {
	a := s.p.a
	diagonal := slices.Repeat([]float64{s.p.l2}, a.Cols)
	for i, c := range curvature {
		index, value := a.Row(i)
		c /= float64(a.Rows())
		for k, j := range index {
			diagonal[j] += c * value[k] * value[k]
		}
	}
	return diagonal
}
