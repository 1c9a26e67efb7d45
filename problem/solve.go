package problem

import (
	"context"
	"math"
	"slices"

	"github.com/gossiplab/gossiplab/internal/cores"
	"github.com/gossiplab/gossiplab/internal/numeric/matrix"
	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

// A linearSolver minimizes a linear model's f. It is the newtonTarget of its own newton.
type linearSolver struct {
	newton
	*evaluator
	p        *linear
	partials [][]float64 // a gradient for each chunk
}

func (p *linear) newSolver() *linearSolver {
	s := &linearSolver{p: p, evaluator: p.evaluators.Get().(*evaluator)}
	s.newton = newton{
		f: s, l1: p.l1, quadratic: p.loss.quadratic(), goodEnough: math.Inf(-1),
		scaling:    p.diagonal(slices.Repeat([]float64{p.loss.MaxCurvature}, p.a.Rows())),
		valueScale: p.value(make([]float64, p.a.Cols)), productsLeft: productBudget(p.a.Entries() + p.a.Cols),
	}
	if p.loss == logistic {
		s.goodEnough = separableLoss
	}
	for range s.chunks {
		s.partials = append(s.partials, make([]float64, p.a.Cols))
	}
	return s
}

// separableLoss is a loss so small that the classes must be separable, and f* is 0.
const separableLoss = 1e-18

func (p *linear) solve(ctx context.Context) (o Optimum, stronglyConvex bool, err error) {
	s := p.newSolver()
	at := s.evaluate(make([]float64, p.a.Cols), s.valueScale)
	if err := p.loss.verify(at.prediction, p.label); err != nil {
		return o, false, err
	}
	at, m, err := s.minimize(ctx, at)
	if err != nil {
		return o, false, err
	}
	if err := p.loss.verify(at.prediction, p.label); err != nil {
		return o, false, err
	}
	if o, err = s.certify(ctx, at); err != nil {
		return o, false, err
	}
	if p.loss == leastSquares && gramIsSmaller(p.a) && m != nil && m.wellConditioned() {
		p.centred = newCentred(at, m.matrix, p.l1)
	}
	if p.l2 > 0 || p.loss.MinCurvature == 0 || p.a.Cols > maxDenseDim {
		return o, p.l2 > 0, nil
	}
	least, _, err := matrix.NewOperator(p.a).Spectrum(ctx, true)
	return o, least > 0, err
}

func (s *linearSolver) value(x []float64) float64 { return s.p.value(x) }

func (s *linearSolver) differentiate(at *point) {
	p := s.p
	at.prediction, at.curvature = make([]float64, p.a.Rows()), make([]float64, p.a.Rows())
	s.passOverRows(at.gradient, at.x, func(z []float64, c chunk) {
		copy(at.prediction[c.lo:], z)
		copy(at.curvature[c.lo:], z)
		p.loss.curvatures(at.curvature[c.lo:c.hi], p.label[c.lo:c.hi])
		p.loss.slopes(z, p.label[c.lo:c.hi])
	})
}

// A row's rounding error is its slope times the error in its prediction, and these errors average out over
// the rows. In general slope² ≤ 2·MaxCurvature·loss, and the logistic slope is also less than the loss.
func (s *linearSolver) noise(at point, magnitude float64) float64 {
	rows, slope := float64(s.p.a.Rows()), math.Sqrt(2*at.value)
	if s.p.loss == logistic {
		slope = min(slope, 2*at.value*math.Sqrt(rows))
	}
	return ulp * (2*at.value + slope*magnitude/math.Sqrt(rows))
}

func (s *linearSolver) hessian(ctx context.Context, at point) (h hessian, err error) {
	a, d := s.p.a, s.p.a.Cols
	if d > maxDenseDim {
		return hessian{diag: s.p.diagonal(at.curvature), times: func(dst, v []float64) {
			s.passOverRows(dst, v, func(z []float64, c chunk) {
				for i, curvature := range at.curvature[c.lo:c.hi] {
					z[i] *= curvature
				}
			})
		}}, nil
	}
	grams := make([][]float64, len(s.chunks))
	if err := tryInParallel(ctx, len(grams), func(k int) (err error) {
		c := s.chunks[k]
		grams[k], err = a.Slice(c.lo, c.hi).Gram(ctx, at.curvature[c.lo:c.hi])
		return err
	}); err != nil {
		return h, err
	}
	h.matrix, h.diag = make([]float64, d*d), make([]float64, d)
	for _, gram := range grams {
		vec.AddScaled(h.matrix, 1/float64(a.Rows()), gram)
	}
	for j := range d {
		h.matrix[j*d+j] += s.p.l2
		h.diag[j] = h.matrix[j*d+j]
	}
	return h, nil
}

// passOverRows sets dst = Aᵀ·change(Av)/N + l2·v. Both the gradient and Hv have this form.
func (s *linearSolver) passOverRows(dst, v []float64, change func(z []float64, c chunk)) {
	cores.Split(len(s.chunks), func(k int) {
		c := s.chunks[k]
		change(c.op.Mul(v), c)
		clear(s.partials[k])
		c.op.AddMulT(s.partials[k], 1)
	})
	vec.Mix(dst, s.p.l2, v, slices.Repeat([]float64{1 / float64(s.p.a.Rows())}, len(s.chunks)), s.partials)
}

// diagonal returns the diagonal of H, given each row's curvature.
func (p *rowSet) diagonal(curvature []float64) []float64 {
	a := p.a
	diagonal := slices.Repeat([]float64{p.l2}, a.Cols)
	for i, c := range curvature {
		index, value := a.Row(i)
		c /= float64(a.Rows())
		for k, j := range index {
			diagonal[j] += c * value[k] * value[k]
		}
	}
	return diagonal
}
