package spectrum

import (
	"math"
	"slices"
)

const (
	// exactTolerance is the error allowed in a figure that is called exact.
	exactTolerance = 1e-10
	// sampleTolerance is the relative error allowed in one sample.
	sampleTolerance = 1e-3
	// settlingRounds is the number of rounds that ratio consensus runs before its second measurement.
	settlingRounds = 64
)

// An accuracy says how precisely to measure a window.
type accuracy struct {
	exact bool
	work  float64 // the most to spend on one window
	floor float64 // the measurement may stop once λ is known to be below this
}

// contraction returns λ = 1 − ‖P − 11ᵀ/n‖₂ for a window, or its analogue for ratio consensus. If sure is
// true, λ is within exactTolerance, or is an upper bound below the floor. Otherwise it tends to be too low.
func (an *analyzer) contraction(w *window, acc accuracy) (lambda float64, sure bool, err error) {
	if !an.connects(w) {
		return 0, true, nil
	}
	start := an.startVector(w, acc.work)
	if !an.Directed {
		return an.gap(w.gram(), start, acc)
	}
	// Ratio consensus starts from equal weights, but a long run has uneven weights in most rounds, and
	// can be far slower then. So both cases are measured, and the worse is taken.
	weights := slices.Clone(an.lanczos.ones)
	fresh, _, err := an.gap(w.ratioGram(weights), start, acc)
	if err != nil || fresh < acc.floor {
		return fresh, false, err
	}
	for rounds := 0; rounds < settlingRounds && an.ctx.Err() == nil; rounds += len(w.rounds) {
		w.forward(weights)
		an.spent += w.work
	}
	settled, _, err := an.gap(w.ratioGram(weights), start, acc)
	return min(fresh, settled), false, err
}

// gap is 1 − σ, where σ² is the greatest eigenvalue of a Gram matrix.
func (an *analyzer) gap(gram operator, start []float64, acc accuracy) (lambda float64, sure bool, err error) {
	sigma := func(r ritz) float64 { return math.Sqrt(max(r.value, 0)) }
	isSure := func(r ritz) bool {
		return r.residual <= exactTolerance*max(sigma(r), exactTolerance) || 1-sigma(r) < acc.floor
	}
	r, err := an.greatestEigenvalue(gram, start, acc.work, func(r ritz) bool {
		return isSure(r) || !acc.exact && r.residual <= sampleTolerance*sigma(r)*(1-r.value)
	})
	lambda = 1 - sigma(r)
	if !isSure(r) {
		lambda = 1 - math.Sqrt(max(r.upperEstimate(), 0))
	}
	return max(lambda, 0x1p-53), isSure(r), err
}

// upperEstimate estimates an eigenvalue below 1 from above, by adding the residual. It adds at most half
// the distance to 1, since the residual can be far greater than that distance even for a good estimate.
func (r ritz) upperEstimate() float64 { return min(r.value+r.residual, (1+r.value)/2) }
