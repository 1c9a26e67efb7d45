package problem

import (
	"context"
	"math"
	"sync"

	"github.com/gossiplab/gossiplab/internal/numeric/matrix"
	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

// linear is the formulation in which each row's loss depends on one prediction, a·x.
type linear struct {
	*rowSet
	centred *centredQuadratic // nil unless f is a well-conditioned quadratic in few features
}

func (p *linear) value(x []float64) float64 {
	if p.centred != nil {
		return p.centred.value(x)
	}
	return penalized(p.mean(func(c *chunk) []float64 {
		z := c.op.Mul(x)
		p.loss.values(z, p.label[c.lo:c.hi])
		return z
	}), p.l2, p.l1, x)
}

// score takes a prediction of exactly 0 for the class −1, as scikit-learn does.
func (p *linear) score(x []float64) (loss, accuracy float64) {
	if !p.loss.Binary {
		return p.value(x), math.NaN()
	}
	return p.value(x), p.mean(func(c *chunk) []float64 {
		z := c.op.Mul(x)
		for i, b := range p.label[c.lo:c.hi] {
			z[i] = indicator((z[i] > 0) == (b > 0))
		}
		return z
	}).Total()
}

type linearLocal struct {
	nodeRows
	*gram // in place of op, for least squares with few features
}

// With a gram, ∇f_i(x) = hessian·x − moment.
type gram struct{ hessian, moment []float64 }

func (p *linear) local(ctx context.Context, _ int, rows []int32, weight float64) (Local, error) {
	s, a := p.selectRows(rows, weight)
	l := &linearLocal{nodeRows: s}
	least, greatest, err := l.op.Spectrum(ctx, p.loss.MinCurvature > 0)
	if err != nil {
		return Local{}, err
	}
	d := a.Cols
	if p.loss == leastSquares && gramIsSmaller(a) {
		l.op, l.gram = nil, &gram{moment: make([]float64, d)}
		if l.hessian, err = a.Gram(ctx, nil); err != nil {
			return Local{}, err
		}
		for k, b := range l.label {
			a.AddRow(l.moment, b, k)
		}
		vec.Scale(l.moment, weight, l.moment)
		vec.Scale(l.hessian, weight, l.hessian)
		for j := range d {
			l.hessian[j*d+j] += p.l2
		}
	}
	return Local{l, rows, p.loss.MaxCurvature*weight*greatest + p.l2, p.loss.MinCurvature*weight*least + p.l2}, nil
}

// gramIsSmaller compares one product with AᵀA to one with A and one with Aᵀ.
func gramIsSmaller(a matrix.CSR) bool {
	return a.Cols <= maxDenseDim && a.Cols*a.Cols <= 2*a.Entries()
}

func (l linearLocal) clone() localObjective {
	if l.op != nil {
		l.op = l.op.Clone()
	}
	return &l
}

func (l *linearLocal) value(x []float64) float64 {
	var z []float64
	if l.op != nil {
		z = l.op.Mul(x)
	} else { // the Gram matrix would give the value as a difference, which cancels
		z = make([]float64, len(l.rows))
		for k, row := range l.rows {
			z[k] = l.all.a.RowDot(int(row), x)
		}
	}
	l.all.loss.values(z, l.label)
	return l.total(z, x)
}

func (l *linearLocal) gradient(dst, x []float64) {
	if l.op == nil {
		d := len(l.moment)
		vec.MulVec(dst[:d], l.hessian, x[:d])
		vec.AddScaled(dst[:d], -1, l.moment)
		return
	}
	l.all.loss.slopes(l.op.Mul(x), l.label)
	vec.Scale(dst, l.all.l2, x)
	l.op.AddMulT(dst, l.weight)
}

func (l *linearLocal) batchGradient(dst, x []float64, rows []int32) {
	a, weight := &l.all.a, l.batchWeight(rows)
	vec.Scale(dst, l.all.l2, x)
	var z, label [32]float64
	for len(rows) > 0 {
		n := min(len(rows), len(z))
		for k, row := range rows[:n] {
			z[k], label[k] = a.RowDot(int(l.rows[row]), x), l.label[row]
		}
		l.all.loss.slopes(z[:n], label[:n])
		for k, row := range rows[:n] {
			a.AddRow(dst, weight*z[k], int(l.rows[row]))
		}
		rows = rows[n:]
	}
}

func (l *linearLocal) sizes() (dim, width int, weight float64) { return l.all.a.Cols, 1, l.weight }

func (l *linearLocal) slopes(z, x []float64, row int32) {
	z[0] = l.all.a.RowDot(int(l.rows[row]), x)
	l.all.loss.slopes(z, l.label[row:][:1])
}

func (l *linearLocal) addRow(dst []float64, weight float64, z []float64, row int32) {
	l.all.a.AddRow(dst, weight*z[0], int(l.rows[row]))
}

// centredQuadratic is a quadratic f expanded about its minimizer. It takes O(d²), with no cancellation:
//
//	f(x) = f(x*) + g·e + ½ eᵀHe + l1 (‖x‖₁ − ‖x*‖₁),  e = x − x*
type centredQuadratic struct {
	at      point
	hessian []float64
	l1      float64
	scratch sync.Pool
}

func newCentred(at point, hessian []float64, l1 float64) *centredQuadratic {
	c := &centredQuadratic{at: point{x: at.x, gradient: at.gradient, value: at.value}, hessian: hessian, l1: l1}
	c.scratch.New = func() any { return new(make([]float64, 2*len(c.at.x))) }
	return c
}

func (c *centredQuadratic) value(x []float64) float64 {
	scratch := c.scratch.Get().(*[]float64)
	defer c.scratch.Put(scratch)
	e, he := (*scratch)[:len(x)], (*scratch)[len(x):]
	vec.Combine(e, 1, x, -1, c.at.x)
	vec.MulVec(he, c.hessian, e)
	gap := vec.Dot(e, he) / 2
	for j, v := range x {
		gap += c.at.gradient[j]*e[j] + c.l1*(math.Abs(v)-math.Abs(c.at.x[j]))
	}
	return c.at.value + gap
}
