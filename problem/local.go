package problem

import (
	"context"

	"github.com/gossiplab/gossiplab/internal/numeric/matrix"
	"github.com/gossiplab/gossiplab/internal/numeric/stream"
	"github.com/gossiplab/gossiplab/internal/numeric/vec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// A Local is one node's objective f_i. It owns scratch space, so only one goroutine may use it at a
// time.
type Local struct {
	// For least squares with few features, ∇f_i(x) = hessian·x − moment. Otherwise op is set.
	hessian, moment []float64
	op              *matrix.Operator

	label      []float64
	weight, l2 float64 // weight is n/N
	rows       []int32 // into p.a
	p          *Problem

	smoothness, convexity float64
}

// A split is kept because every method of a run asks for the same one, and can share its matrices.
type split struct {
	partition string
	seed      uint64
	locals    []Local
}

// Split deals the rows to the nodes by a SPEC for --partition; empty means contiguous. Every call
// returns Locals of its own.
func (p *Problem) Split(ctx context.Context, nodes int, partition string, seed uint64) ([]*Local, error) {
	s, deal, err := parseOrFirst(partitions, partition)
	switch {
	case err != nil:
		return nil, err
	case nodes < 1:
		return nil, usage.Errorf("--nodes is %d: it must be at least 1", nodes)
	case nodes > p.a.Rows():
		return nil, usage.Errorf("the data has %d rows, too few for %d nodes, since each needs one: lower --nodes, or use more data", p.a.Rows(), nodes)
	}

	var last split
	select {
	case last = <-p.lastSplit:
		defer func() { p.lastSplit <- last }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if len(last.locals) != nodes || last.partition != s.String() || last.seed != seed {
		last = split{}
		shares := deal(s, p.label, nodes, stream.New(seed, "partition").Rand())
		locals, weight := make([]Local, nodes), float64(nodes)/float64(p.a.Rows())
		if err := tryInParallel(ctx, nodes, func(i int) error { return locals[i].build(ctx, p, shares[i], weight) }); err != nil {
			return nil, err
		}
		last = split{s.String(), seed, locals}
	}

	own := make([]*Local, nodes)
	for i, l := range last.locals {
		if l.op != nil {
			l.op = l.op.Clone()
		}
		own[i] = &l
	}
	return own, ctx.Err()
}

func (l *Local) build(ctx context.Context, p *Problem, rows []int32, weight float64) error {
	a := p.a.Select(rows)
	*l = Local{op: matrix.NewOperator(a), label: make([]float64, len(rows)), weight: weight, l2: p.l2, rows: rows, p: p}
	for k, row := range rows {
		l.label[k] = p.label[row]
	}
	least, greatest, err := l.op.Spectrum(ctx, p.loss.MinCurvature > 0)
	if err != nil {
		return err
	}
	l.smoothness = p.loss.MaxCurvature*weight*greatest + p.l2
	l.convexity = p.loss.MinCurvature*weight*least + p.l2

	if d := a.Cols; p.loss == leastSquares && gramIsSmaller(a) {
		if l.hessian, err = a.Gram(ctx, nil); err != nil {
			return err
		}
		l.op, l.moment = nil, make([]float64, d)
		for k, b := range l.label {
			a.AddRow(l.moment, b, k)
		}
		vec.Scale(l.moment, weight, l.moment)
		vec.Scale(l.hessian, weight, l.hessian)
		for j := range d {
			l.hessian[j*d+j] += p.l2
		}
	}
	return nil
}

// gramIsSmaller compares one product with AᵀA to one with A and one with Aᵀ.
func gramIsSmaller(a matrix.CSR) bool {
	return a.Cols <= fewFeatures && a.Cols*a.Cols <= 2*a.Entries()
}

// Gradient sets dst to ∇f_i(x), which has the l2 term but not the l1 term. dst may not be x.
func (l *Local) Gradient(dst, x []float64) {
	if l.op == nil {
		d := len(l.moment)
		vec.MulVec(dst[:d], l.hessian, x[:d])
		vec.AddScaled(dst[:d], -1, l.moment)
		return
	}
	l.p.loss.slopes(l.op.Mul(x), l.label)
	vec.Scale(dst, l.l2, x)
	l.op.AddMulT(dst, l.weight)
}

// BatchGradient sets dst to an estimate of Gradient from the given rows, each from 0 to Rows() − 1.
// It is unbiased if each is drawn uniformly, with or without replacement. dst may not be x.
func (l *Local) BatchGradient(dst, x []float64, rows []int32) {
	if len(rows) == 0 {
		panic("problem: a batch needs at least one row")
	}
	a, weight := &l.p.a, l.weight*float64(len(l.rows))/float64(len(rows))
	vec.Scale(dst, l.l2, x)
	var z, label [32]float64
	for len(rows) > 0 {
		n := min(len(rows), len(z))
		for k, row := range rows[:n] {
			z[k], label[k] = a.RowDot(int(l.rows[row]), x), l.label[row]
		}
		l.p.loss.slopes(z[:n], label[:n])
		for k, row := range rows[:n] {
			a.AddRow(dst, weight*z[k], int(l.rows[row]))
		}
		rows = rows[n:]
	}
}

// Rows is the number of rows that the node holds.
func (l *Local) Rows() int { return len(l.rows) }

// Smoothness is L_i, the Lipschitz constant of the gradient.
func (l *Local) Smoothness() float64 { return l.smoothness }

// Convexity is μ_i, the constant of strong convexity. It may be zero.
func (l *Local) Convexity() float64 { return l.convexity }
