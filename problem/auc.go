package problem

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/gossiplab/gossiplab/internal/numeric/matrix"
	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

// auc formulates AUC maximization as a saddle problem (Ying, Wen and Lyu 2016). With p the share
// of positive rows, s = a·w and z = (w, u, v, α), it minimizes over (w, u, v) and maximizes over α
//
//	the mean of  (1−p)((s − u)² − 2(1+α)s)  on positive rows and  p((s − v)² + 2(1+α)s)  on negative,
//	plus (l2/2)(‖w‖² + u² + v²) − p(1−p)α².
//
// The operator F is the gradient with the sign of its last element changed. It is affine.
type auc struct {
	*rowSet
	positive float64   // p
	pool     sync.Pool // of aucLocals that hold every row
}

func newAUC(rows *rowSet) *auc {
	p := &auc{rowSet: rows}
	for _, b := range p.label {
		p.positive += indicator(b > 0)
	}
	p.positive /= float64(p.a.Rows())
	whole := p.newLocal(inFileOrder(p.a.Rows()), 1/float64(p.a.Rows()))
	p.pool.New = func() any { return whole.clone() }
	return p
}

type aucLocal struct {
	nodeRows
	positive float64
	scratch  *[4]float64
}

func (p *auc) newLocal(rows []int32, weight float64) *aucLocal {
	s, _ := p.selectRows(rows, weight)
	return &aucLocal{nodeRows: s, positive: p.positive, scratch: new([4]float64)}
}

func (l aucLocal) clone() localObjective {
	l.op, l.scratch = l.op.Clone(), new([4]float64)
	return &l
}

func (l *aucLocal) value([]float64) float64 { return math.NaN() }

// setSharedTerms sets dst to the terms of F that do not depend on any row.
func (l *aucLocal) setSharedTerms(dst, z []float64) {
	alpha := l.all.a.Cols + 2
	vec.Scale(dst, l.all.l2, z)
	dst[alpha] = 2 * l.positive * (1 - l.positive) * z[alpha]
}

// rowTerms adds a row's terms for (u, v, α) to tail, and returns its slope in s. The constant is 1, or 0
// for F's linear part alone.
func (l *aucLocal) rowTerms(tail, uva []float64, weight, s, label, constant float64) float64 {
	centre := 0
	if label > 0 {
		weight *= 2 * (1 - l.positive)
	} else {
		weight, centre = weight*2*l.positive, 1
	}
	tail[centre] -= weight * (s - uva[centre])
	tail[2] += weight * label * s
	return weight * (s - uva[centre] - label*(constant+uva[2]))
}

func (l *aucLocal) apply(dst, z []float64, constant float64) {
	d, scores := l.all.a.Cols, l.op.Mul(z)
	l.setSharedTerms(dst, z)
	for i, s := range scores {
		scores[i] = l.rowTerms(dst[d:], z[d:], l.weight, s, l.label[i], constant)
	}
	l.op.AddMulT(dst, 1)
}

func (l *aucLocal) gradient(dst, z []float64) { l.apply(dst, z, 1) }

func (l *aucLocal) batchGradient(dst, z []float64, rows []int32) {
	l.rowByRow(l, dst, z, l.scratch[:], rows)
}

// A row's slopes are those in s, u, v and α.
func (l *aucLocal) sizes() (dim, width int, weight float64) {
	return l.all.a.Cols + 3, len(l.scratch), l.weight
}

func (l *aucLocal) slopes(slopes, z []float64, row int32) {
	clear(slopes)
	slopes[0] = l.rowTerms(slopes[1:], z[l.all.a.Cols:], 1, l.all.a.RowDot(int(l.rows[row]), z), l.label[row], 1)
}

func (l *aucLocal) addRow(dst []float64, weight float64, slopes []float64, row int32) {
	l.all.a.AddRow(dst, weight*slopes[0], int(l.rows[row]))
	vec.AddScaled(dst[l.all.a.Cols:][:3], weight, slopes[1:])
}

// norm is ‖M‖₂ for F(z) = Mz + c. With its last row's sign changed back, M is symmetric.
func (l *aucLocal) norm(ctx context.Context) (float64, error) {
	_, greatest, err := l.op.Spectrum(ctx, false)
	if err != nil {
		return 0, err
	}
	return matrix.Norm(ctx, l.all.a.Cols+3, 1+l.all.l2+l.weight*greatest, func(dst, v []float64) {
		l.apply(dst, v, 0)
		dst[len(dst)-1] *= -1
	})
}

// monotonicity bounds from below the symmetric part of any node's M.
func (p *auc) monotonicity() float64 { return min(p.l2, 2*p.positive*(1-p.positive)) }

func (p *auc) local(ctx context.Context, _ int, rows []int32, weight float64) (Local, error) {
	l := p.newLocal(rows, weight)
	norm, err := l.norm(ctx)
	return Local{l, rows, norm, p.monotonicity()}, err
}

func (p *auc) value(z []float64) float64 {
	whole := p.pool.Get().(*aucLocal)
	defer p.pool.Put(whole)
	return squaredNorm(whole.gradient, z)
}

func (p *auc) solve(ctx context.Context) (Optimum, bool, error) {
	whole := p.pool.Get().(*aucLocal)
	norm, err := whole.norm(ctx)
	if err != nil {
		return Optimum{}, false, err
	}
	o, err := findZero(ctx, operator{
		dim: p.a.Cols + 3, lipschitz: norm, monotonicity: p.monotonicity(), cost: p.a.Entries() + p.a.Cols,
		apply: whole.gradient, derivative: func(dst, _, v []float64) { whole.apply(dst, v, 0) },
	})
	return o, p.l2 > 0, err
}

// score's loss is 1 − AUC: the share of pairs of a positive and a negative row that w puts in the
// wrong order, a tie counting half. A row is classified by whether its score is above (u + v)/2, as at
// the solution u and v are about the two classes' mean scores.
func (p *auc) score(z []float64) (loss, accuracy float64) {
	whole := p.pool.Get().(*aucLocal)
	defer p.pool.Put(whole)
	var positives, negatives []float64
	for i, s := range whole.op.Mul(z) {
		accuracy += indicator((s > (z[p.a.Cols]+z[p.a.Cols+1])/2) == (p.label[i] > 0))
		if p.label[i] > 0 {
			positives = append(positives, s)
		} else {
			negatives = append(negatives, s)
		}
	}
	slices.Sort(positives)
	slices.Sort(negatives)
	below, upTo := 0, 0 // how many positive scores are less than this negative one, and no greater
	for _, s := range negatives {
		for below < len(positives) && positives[below] < s {
			below++
		}
		for upTo < len(positives) && positives[upTo] <= s {
			upTo++
		}
		loss += float64(below+upTo) / 2
	}
	return loss / (float64(len(positives)) * float64(len(negatives))), accuracy / float64(p.a.Rows())
}
