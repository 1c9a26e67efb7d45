package problem

import (
	"context"
	"math"
	"slices"

	"github.com/gossiplab/gossiplab/internal/cores"
	"github.com/gossiplab/gossiplab/internal/numeric/matrix"
	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

// softmax is the formulation of the cross-entropy log Σ_k exp(a·w_k) − a·w_b, where x is the classes'
// weight vectors w_k one after another. Its curvature in a row's scores is at most ½.
//
// Scores are stored class by class too: with n rows, row i's score for class k is z[k·n + i].
type softmax struct{ *rowSet }

// scores sets z, which it makes long enough, to the scores of op's rows.
func (p softmax) scores(z []float64, op *matrix.Operator, x []float64) []float64 {
	z = z[:0]
	for w := range slices.Chunk(x[:p.classes*p.a.Cols], p.a.Cols) {
		z = append(z, op.Mul(w)...)
	}
	return z
}

// addMulT adds weight·Aᵀz_k to each class's part of dst.
func (p softmax) addMulT(dst []float64, op *matrix.Operator, weight float64, z []float64) {
	for k := range p.classes {
		copy(op.Image(), z[k*len(z)/p.classes:])
		op.AddMulT(dst[k*p.a.Cols:], weight)
	}
}

// argmax is the class with the greatest score in row i of n. On a tie it is the first.
func argmax(z []float64, i, n int) (at int) {
	at = i
	for k := i + n; k < len(z); k += n {
		if z[k] > z[at] {
			at = k
		}
	}
	return at / n
}

// crossEntropies returns the rows' losses, written over the first class's scores.
func crossEntropies(z, label []float64) []float64 {
	n := len(label)
	for i, b := range label {
		top, rest := argmax(z, i, n)*n+i, 0.0
		for k := i; k < len(z); k += n {
			if k != top {
				rest += math.Exp(z[k] - z[top])
			}
		}
		z[i] = z[top] - z[int(b)*n+i] + math.Log1p(rest)
	}
	return z[:n]
}

// softmaxSlopes replaces each score by the loss's derivative: the class's probability p, or p − 1 for the
// row's own class. That is computed as minus the sum of the others, so it stays accurate when p is near 1.
func softmaxSlopes(z, label []float64) {
	n := len(label)
	for i, b := range label {
		top := z[argmax(z, i, n)*n+i]
		own, others := int(b)*n+i, 0.0
		for k := i; k < len(z); k += n {
			z[k] = math.Exp(z[k] - top)
			if k != own {
				others += z[k]
			}
		}
		scale := 1 / (others + z[own])
		z[own] = -others
		for k := i; k < len(z); k += n {
			z[k] *= scale
		}
	}
}

func (p softmax) value(x []float64) float64 {
	return penalized(p.mean(func(c *chunk) []float64 {
		c.scores = p.scores(c.scores, c.op, x)
		return crossEntropies(c.scores, p.label[c.lo:c.hi])
	}), p.l2, p.l1, x)
}

func (p softmax) score(x []float64) (loss, accuracy float64) {
	return p.value(x), p.mean(func(c *chunk) []float64 {
		c.scores = p.scores(c.scores, c.op, x)
		for i, b := range p.label[c.lo:c.hi] {
			c.scores[i] = indicator(argmax(c.scores, i, c.hi-c.lo) == int(b))
		}
		return c.scores[:c.hi-c.lo]
	}).Total()
}

type softmaxLocal struct {
	nodeRows
	z []float64
}

func (p softmax) local(ctx context.Context, _ int, rows []int32, weight float64) (Local, error) {
	s, _ := p.selectRows(rows, weight)
	_, greatest, err := s.op.Spectrum(ctx, false)
	l := &softmaxLocal{s, make([]float64, p.classes*len(rows))}
	return Local{l, rows, p.loss.MaxCurvature*weight*greatest + p.l2, p.l2}, err
}

func (l softmaxLocal) clone() localObjective {
	l.op, l.z = l.op.Clone(), make([]float64, len(l.z))
	return &l
}

func (l *softmaxLocal) value(x []float64) float64 {
	return l.total(crossEntropies(softmax{l.all}.scores(l.z, l.op, x), l.label), x)
}

func (l *softmaxLocal) gradient(dst, x []float64) {
	p := softmax{l.all}
	softmaxSlopes(p.scores(l.z, l.op, x), l.label)
	vec.Scale(dst, p.l2, x)
	p.addMulT(dst, l.op, l.weight, l.z)
}

func (l *softmaxLocal) batchGradient(dst, x []float64, rows []int32) {
	l.rowByRow(l, dst, x, l.z[:l.all.classes], rows)
}

func (l *softmaxLocal) sizes() (dim, width int, weight float64) {
	return l.all.classes * l.all.a.Cols, l.all.classes, l.weight
}

func (l *softmaxLocal) slopes(z, x []float64, row int32) {
	for k := range z {
		z[k] = l.all.a.RowDot(int(l.rows[row]), x[k*l.all.a.Cols:])
	}
	softmaxSlopes(z, l.label[row:][:1])
}

func (l *softmaxLocal) addRow(dst []float64, weight float64, z []float64, row int32) {
	for k, slope := range z {
		l.all.a.AddRow(dst[k*l.all.a.Cols:], weight*slope, int(l.rows[row]))
	}
}

// A softmaxSolver is the newtonTarget for softmax. A point's prediction holds the
// probabilities, chunk after chunk.
type softmaxSolver struct {
	softmax
	*evaluator
	partials [][]float64
}

func (p softmax) solve(ctx context.Context) (Optimum, bool, error) {
	dim := p.classes * p.a.Cols
	f := &softmaxSolver{softmax: p, evaluator: p.evaluators.Get().(*evaluator)}
	for range p.chunks {
		f.partials = append(f.partials, make([]float64, dim))
	}
	s := newton{
		f: f, l1: p.l1, goodEnough: separableLoss, valueScale: math.Log(float64(p.classes)), productsLeft: productBudget(p.classes * (p.a.Entries() + p.a.Cols)),
		scaling: slices.Repeat(p.diagonal(slices.Repeat([]float64{0.25}, p.a.Rows())), p.classes),
	}
	at, _, err := s.minimize(ctx, s.evaluate(make([]float64, dim), s.valueScale))
	if err != nil {
		return Optimum{}, false, err
	}
	o := s.certifyStrongly(at, p.l2)
	if p.l1 > 0 { // f − f* ≤ r·(x − x*), and no loss is negative, so neither point has l1‖x‖₁ above f(x)
		o.Error = min(o.Error, 2*maxAbs(leastSubgradient(at, p.l1))*at.value/p.l1+at.noise)
	}
	if at.value <= 1e-6*s.valueScale {
		o.Error = min(o.Error, at.value+at.noise)
	}
	o.Note = s.certificateNote(o, "an --l2 above 0", "a larger --l2, or --scale,")
	if p.l2 == 0 && p.l1 == 0 && at.value*float64(p.a.Rows()) < math.Ln2/2 {
		o.Note = separableNote(o)
	}
	return o, p.l2 > 0, nil
}

// passOverRows is linearSolver.passOverRows for every class at once.
func (f *softmaxSolver) passOverRows(dst, v []float64, change func(c *chunk)) {
	cores.Split(len(f.partials), func(k int) {
		c := &f.evaluator.chunks[k]
		c.scores = f.scores(c.scores, c.op, v)
		change(c)
		clear(f.partials[k])
		f.addMulT(f.partials[k], c.op, 1, c.scores)
	})
	vec.Mix(dst, f.l2, v, slices.Repeat([]float64{1 / float64(f.a.Rows())}, len(f.partials)), f.partials)
}

func (f *softmaxSolver) differentiate(at *point) {
	at.prediction = make([]float64, f.classes*f.a.Rows())
	f.passOverRows(at.gradient, at.x, func(c *chunk) {
		label, probability := f.label[c.lo:c.hi], at.prediction[f.classes*c.lo:]
		softmaxSlopes(c.scores, label)
		copy(probability, c.scores)
		for i, b := range label {
			probability[int(b)*len(label)+i]++
		}
	})
}

func (f *softmaxSolver) noise(at point, _ float64) float64 { return measureNoise(f, at, f.l1) }

// A row's Hessian in its scores is diag(p) − ppᵀ.
func (f *softmaxSolver) hessian(ctx context.Context, at point) (hessian, error) {
	h := hessian{times: func(dst, v []float64) {
		f.passOverRows(dst, v, func(c *chunk) {
			z, p, n := c.scores, at.prediction[f.classes*c.lo:], c.hi-c.lo
			for i := range n {
				// Subtracting base avoids cancellation when some p is near 1.
				base, mean := z[argmax(p[:len(z)], i, n)*n+i], 0.0
				for k := i; k < len(z); k += n {
					mean += p[k] * (z[k] - base)
				}
				for k := i; k < len(z); k += n {
					z[k] = p[k] * (z[k] - base - mean)
				}
			}
		})
	}}
	curvature := make([]float64, f.a.Rows())
	for k := range f.classes {
		for _, c := range f.rowSet.chunks {
			for i, p := range at.prediction[f.classes*c.lo+k*(c.hi-c.lo):][:c.hi-c.lo] {
				curvature[c.lo+i] = p * (1 - p)
			}
		}
		h.diag = append(h.diag, f.diagonal(curvature)...)
	}
	return h.withMatrix(ctx)
}
