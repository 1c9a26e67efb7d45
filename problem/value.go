package problem

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/gossiplab/gossiplab/internal/numeric/matrix"
	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

// A chunk is the rows from lo up to hi. The data alone decides the chunks, and their results are
// added in order, so no sum depends on the number of cores.
type chunk struct {
	lo, hi int
	op     *matrix.Operator
}

func (p *Problem) layOut(ctx context.Context) error {
	// A chunk must be worth a goroutine, and worth its own copy of a gradient.
	n, least := 1, max(1<<16, 4*p.a.Cols)
	for n < 16 && 2*n <= p.a.Rows() && p.a.Entries()/(2*n) >= least {
		n *= 2
	}
	p.chunks = make([]chunk, n)
	p.evaluators.New = func() any {
		e := &evaluator{p, slices.Clone(p.chunks), make([]vec.Sum, n)}
		for k := range e.chunks {
			e.chunks[k].op = e.chunks[k].op.Clone()
		}
		return e
	}
	return tryInParallel(ctx, n, func(k int) error {
		lo, hi := k*p.a.Rows()/n, (k+1)*p.a.Rows()/n
		p.chunks[k] = chunk{lo, hi, matrix.NewOperator(p.a.Slice(lo, hi))}
		return nil
	})
}

// Value is f(x), with its l2 and l1 terms, good to about one unit in the last place.
func (p *Problem) Value(x []float64) float64 {
	x = x[:p.a.Cols:len(x)]
	if p.centred != nil {
		return p.centred.value(x)
	}
	e := p.evaluators.Get().(*evaluator)
	defer p.evaluators.Put(e)
	return e.value(x)
}

// An evaluator is one goroutine's scratch space for passes over all rows.
type evaluator struct {
	p      *Problem
	chunks []chunk
	sums   []vec.Sum
}

func (e *evaluator) value(x []float64) float64 {
	p := e.p
	inParallel(len(e.chunks), func(k int) {
		c := e.chunks[k]
		z := c.op.Mul(x)
		p.loss.values(z, p.label[c.lo:c.hi])
		e.sums[k] = vec.Sum{}
		e.sums[k].AddAll(z)
	})
	var f vec.Sum
	for _, sum := range e.sums {
		f.Merge(sum)
	}
	f.Divide(float64(p.a.Rows()))
	for _, v := range x {
		f.Add((p.l2/2*math.Abs(v) + p.l1) * math.Abs(v))
	}
	return f.Total()
}

// centred is a quadratic f written about its minimizer, in O(d²) and with nothing to cancel:
//
//	f(x) = f(x*) + g·e + ½ eᵀHe + l1 (‖x‖₁ − ‖x*‖₁),  e = x − x*
type centred struct {
	at      point
	hessian []float64
	l1      float64
	scratch sync.Pool
}

func newCentred(at point, hessian []float64, l1 float64) *centred {
	c := &centred{at: point{x: at.x, gradient: at.gradient, value: at.value}, hessian: hessian, l1: l1}
	c.scratch.New = func() any { return new(make([]float64, 2*len(c.at.x))) }
	return c
}

func (c *centred) value(x []float64) float64 {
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
