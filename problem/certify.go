package problem

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/gossiplab/gossiplab/internal/numeric/matrix"
	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

// certify bounds f(x) − f* from the least subgradient r at x. Nothing here trusts how x was found.
// It tries the cheap bounds first, and stops at one that is down to rounding.
func (s *linearSolver) certify(ctx context.Context, at point) (Optimum, error) {
	p, r := s.p, leastSubgradient(at, s.l1)
	squared, tight := vec.Dot(r, r), 1e-15*s.valueScale
	bound := math.Inf(1)
	useStrongConvexity := func(mu float64) { // f − f* ≤ ‖r‖²/2μ
		if mu > 0 {
			bound = min(bound, squared/(2*mu))
		}
	}
	useStrongConvexity(p.l2)
	if p.l1 > 0 {
		bound = min(bound, p.dualityGap(at, r))
	}
	if at.value <= 1e-6*s.valueScale {
		bound = min(bound, at.value) // f* ≥ 0
	}

	unregularized := p.l2 == 0 && p.l1 == 0
	separable := unregularized && p.loss == logistic && at.value*float64(p.a.Rows()) < math.Ln2/2
	vanishing := 0
	if bound > tight && unregularized && p.a.Cols <= maxDenseDim && (p.loss == logistic || p.loss.MinCurvature > 0) {
		for _, negligible := range []float64{-1, 1e-12, 1e-9, 1e-6} {
			b, dropped, err := s.boundOnSpan(ctx, at, negligible)
			if err != nil {
				return Optimum{}, err
			}
			if b < bound {
				bound, vanishing = b, dropped
			}
			if b < math.Inf(1) || p.loss != logistic {
				break
			}
		}
	}
	if bound > tight && p.loss.MinCurvature > 0 && p.a.Rows() >= p.a.Cols {
		least, greatest, err := matrix.NewOperator(p.a).Spectrum(ctx, true)
		if err != nil {
			return Optimum{}, err
		}
		useStrongConvexity(p.l2 + p.loss.MinCurvature*max(0, least-1e-12*greatest)/float64(p.a.Rows()))
	}

	o := Optimum{X: at.x, Value: at.value, Residual: math.Sqrt(squared), Error: bound + at.noise}
	switch {
	case separable:
		o.Note = separableNote(o)
	case vanishing > 0:
		o.Note = fmt.Sprintf("with --l2 0 no x seems to attain f*, as the loss of %d of the rows falls towards 0 while x grows; the value used is certified to within %.1e of the infimum", vanishing, o.Error)
	default:
		o.Note = s.certificateNote(o, "an --l2 above 0", "a larger --l2, or --scale,")
	}
	return o, nil
}

func separableNote(o Optimum) string {
	return fmt.Sprintf("the classes are separable, so with --l2 0 no x attains f* = 0; the value used is within %.1e of it", o.Error)
}

// certificateNote is the note for an optimum that is weakly certified or not at all, with the remedy for each.
func (s *newton) certificateNote(o Optimum, certifies, tightens string) string {
	switch {
	case math.IsInf(o.Error, 1):
		return fmt.Sprintf("f* is not certified and may not be attained: the solver ended with a gradient norm of %.1e, and true gaps may be larger than those shown; %s gives a certificate", o.Residual, certifies)
	case o.Error > 1e-12*s.valueScale:
		return fmt.Sprintf("f* is certified only to within %.1e, so smaller gaps mean little; %s would tighten that", o.Error, tightens)
	}
	return ""
}

// certifyStrongly is the certificate for any f that is μ-strongly convex: f − f* ≤ ‖r‖²/2μ.
func (s *newton) certifyStrongly(at point, mu float64) Optimum {
	r := leastSubgradient(at, s.l1)
	o := Optimum{X: at.x, Value: at.value, Residual: norm(r), Error: math.Inf(1)}
	if mu > 0 {
		o.Error = vec.Dot(r, r)/(2*mu) + at.noise
	}
	return o
}

// dualityGap is the certificate for l1 > 0. The rows' slopes, shrunk by the fraction ε = ‖r‖∞/l1, are a
// feasible dual point. Shrinking costs a row at most ε·loss, as no loss is negative; and at most
// ε·|slope|·h if the slope falls by that fraction within a distance h downhill.
func (p *linear) dualityGap(at point, r []float64) float64 {
	eps := maxAbs(r) / p.l1
	if eps > 1 {
		return math.Inf(1)
	}
	loss, slope := p.rowTerms(at)
	near := min(1, max(1e-6, 1e3*eps))
	downhill := slices.Clone(at.prediction)
	for i, s := range slope {
		if s != 0 {
			downhill[i] -= near * loss[i] / s
		}
	}
	p.loss.slopes(downhill, p.label)
	gap := eps * eps * at.value // for the l2 term
	for i, s := range slope {
		cost := eps * loss[i]
		if s == 0 || downhill[i]/s <= 1-eps {
			cost *= near
		}
		gap += cost / float64(len(loss))
	}
	for j, v := range at.x {
		gap += (math.Abs(r[j]) + eps*p.l1) * math.Abs(v)
	}
	return gap
}

func (p *linear) rowTerms(at point) (loss, slope []float64) {
	loss, slope = slices.Clone(at.prediction), slices.Clone(at.prediction)
	p.loss.values(loss, p.label)
	p.loss.slopes(slope, p.label)
	return loss, slope
}

// boundOnSpan is the certificate without regularization, where the Hessian may be singular and the
// minimum may lie at infinity. It returns +Inf where the argument does not go through.
//
// Drop the rows whose loss is negligible. That lowers f everywhere, and at x by the amount called lost.
// The remaining function is constant along the null space of its rows. Orthogonally to that space, let
// its Hessian at x be at least μ. A logistic row's curvature falls by at most a factor exp(−Rt) over a
// distance t, where R is the length of the longest row. Integrating twice gives f − f* ≤ lost + ‖g‖²/μ,
// provided that R‖g‖ < μ. A loss with MinCurvature > 0 does not need that condition. Norms are taken
// with the columns scaled to unit length.
func (s *linearSolver) boundOnSpan(ctx context.Context, at point, negligible float64) (bound float64, dropped int, err error) {
	p, d := s.p, s.p.a.Cols
	loss, slope := p.rowTerms(at)

	// These are sums over rows: N times the quantities above.
	var rows []int32
	var curvature []float64
	lost, g, scale := 0.0, make([]float64, d), make([]float64, d)
	for i, v := range loss {
		if v <= negligible {
			lost += v
			continue
		}
		c := p.loss.MinCurvature
		if p.loss == logistic {
			c = at.curvature[i]
		}
		rows, curvature = append(rows, int32(i)), append(curvature, c)
		p.a.AddRow(g, slope[i], i)
	}
	if len(rows) == 0 {
		return at.value, len(loss), nil
	}
	a := p.a.Select(rows)
	longest := unitColumns(a, scale)
	for j := range g {
		g[j] *= scale[j]
	}
	gram, err := a.Gram(ctx, curvature)
	if err != nil {
		return 0, 0, err
	}
	mu, gNorm := leastOnSpan(a, gram, scale), norm(g)
	if !(mu > 0) || p.loss == logistic && 2*longest*gNorm >= mu {
		return math.Inf(1), 0, ctx.Err()
	}
	return (lost + gNorm*gNorm/mu) / float64(len(loss)), len(loss) - len(rows), ctx.Err()
}

// unitColumns sets scale[j] to 1/‖column j‖ for each column that is not zero. It returns the length of
// the longest row after that scaling.
func unitColumns(a matrix.CSR, scale []float64) (longest float64) {
	for i := range a.Rows() {
		index, value := a.Row(i)
		for k, j := range index {
			scale[j] = math.Hypot(scale[j], value[k])
		}
	}
	for j, length := range scale {
		if length > 0 {
			scale[j] = 1 / length
		}
	}
	for i := range a.Rows() {
		index, value := a.Row(i)
		squares := 0.0
		for k, j := range index {
			squares += (value[k] * scale[j]) * (value[k] * scale[j])
		}
		longest = max(longest, squares)
	}
	return math.Sqrt(longest)
}

// leastOnSpan is the least eigenvalue of the scaled Hessian orthogonally to the null space of a, or 0 if that
// is too small to measure. A tiny eigenvalue does not prove that its vector v is in the null space, since the
// Hessian squares the data and gives some rows almost no weight. So Av is computed to check it.
func leastOnSpan(a matrix.CSR, hessian, scale []float64) float64 {
	var eigen mat.EigenSym
	if !eigen.Factorize(scaledBothWays(hessian, scale), true) {
		return 0
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	op, v := matrix.NewOperator(a), make([]float64, a.Cols)
	uncertainty := 1e-13 * values[len(values)-1]
	for k, value := range values {
		if value > 2*uncertainty {
			return value - uncertainty
		}
		for j := range v {
			v[j] = vectors.At(j, k) * scale[j]
		}
		if !(norm(op.Mul(v)) <= 1e-11) {
			return 0
		}
	}
	return math.Inf(1) // every row is zero
}
