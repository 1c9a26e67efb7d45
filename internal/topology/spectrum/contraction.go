package spectrum

import (
	"math"
	"slices"
)

const (
	// tight is the error allowed in a figure that is called exact.
	tight = 1e-10
	// loose is the relative error allowed in one sample.
	loose = 1e-3
	// settling is the number of rounds in which ratio consensus's weights are let drift from 1.
	settling = 64
)

// A gauge says how well to measure a window.
type gauge struct {
	exact bool
	work  float64 // the most to spend on one window
	floor float64 // once λ is known to be below this, no more need be known
}

// contraction returns 1 − ‖P − 11ᵀ/n‖₂ for a window, or its like for ratio consensus. It is sure
// if it is right to within tight, or is an upper bound below the floor. Otherwise it leans low.
func (p *probe) contraction(w *window, g gauge) (lambda float64, sure bool, err error) {
	if !p.connects(w) {
		return 0, true, nil
	}
	start := p.guess(w, g.work)
	if !p.Directed {
		return p.gap(w.gram(), start, g)
	}
	// Ratio consensus starts from equal weights, but a long one spends most of its rounds with
	// uneven ones, and can be far slower then.
	weights := slices.Clone(p.lanczos.ones)
	fresh, _, err := p.gap(w.ratioGram(weights), start, g)
	if err != nil || fresh < g.floor {
		return fresh, false, err
	}
	for rounds := 0; rounds < settling && p.ctx.Err() == nil; rounds += len(w.rounds) {
		w.forward(weights)
		p.spent += w.work
	}
	settled, _, err := p.gap(w.ratioGram(weights), start, g)
	return min(fresh, settled), false, err
}

// gap is 1 − σ, where σ² is the greatest eigenvalue of a Gram matrix.
func (p *probe) gap(gram operator, start []float64, g gauge) (lambda float64, sure bool, err error) {
	sigma := func(r ritz) float64 { return math.Sqrt(max(r.value, 0)) }
	isSure := func(r ritz) bool { return r.residual <= tight*max(sigma(r), tight) || 1-sigma(r) < g.floor }
	r, err := p.top(gram, start, g.work, func(r ritz) bool {
		return isSure(r) || !g.exact && r.residual <= loose*sigma(r)*(1-r.value)
	})
	lambda = 1 - sigma(r)
	if !isSure(r) {
		lambda = 1 - math.Sqrt(max(r.cautious(), 0))
	}
	return max(lambda, 0x1p-53), isSure(r), err
}

// cautious is the estimate of an eigenvalue below 1, leaning high. The residual can be far greater
// than the distance to 1 where the estimate itself is close, so it takes half of that at most.
func (r ritz) cautious() float64 { return min(r.value+r.residual, (1+r.value)/2) }
