package search

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
)

const (
	mostDoublings     = 10
	tuningRefinements = 5 // each halves the spacing, down to 2%
)

// A line is a search along one option.
type line struct {
	ctx    context.Context
	method *Method
	option spec.Option
	budget Budget
	byCost bool    // trials are compared by their cost, and not by their iterations
	enough float64 // a value above this ends the search
	// options returns the method's options for a value of this one.
	options func(value string) (*spec.Spec, error)

	best   *trial
	trials int
	err    error // the first, after which no trial is made
}

func (m *Method) newLine(ctx context.Context, option spec.Option, budget Budget, start float64) *line {
	return &line{ctx: ctx, method: m, option: option, budget: budget, enough: math.Inf(1), best: newTrial(start)}
}

// found reports whether any value worked.
func (l *line) found() bool { return !math.IsInf(l.best.finalError, 1) }

// improves tries a value, and reports whether it is the best so far.
func (l *line) improves(value float64) bool {
	l.err = cmp.Or(l.err, l.ctx.Err())
	text, outOfRange := l.option.Check(spec.Format(value))
	if l.err != nil || outOfRange != nil || l.best.value > l.enough {
		return false
	}
	options, err := l.options(text)
	if err != nil {
		l.err = err
		return false
	}
	const usualMost = 2*(mostDoublings+tuningRefinements) + 1
	m := l.method
	m.Progress(l.budget.Pilot, m.trials, (m.trials/usualMost+1)*usualMost)
	m.trials++
	l.trials++
	t := newTrial(value)
	l.err = m.Run(l.ctx, options, l.budget, l.watcher(t))
	if l.err != nil || !l.beats(t, l.best) {
		return false
	}
	l.best = t
	return true
}

// searchNumbers doubles or halves the value while that helps, and then narrows in on the best. For
// an option whose range does not begin at 0, it doubles the distance from where the range begins.
func (l *line) searchNumbers(refinements int) {
	origin := 0.0
	if l.byCost && !math.IsInf(l.option.Min, -1) {
		origin = l.option.Min
	}
	improves := func(distance float64) bool {
		// Twelve digits take away the rounding error of the sum.
		value, _ := strconv.ParseFloat(strconv.FormatFloat(origin+spec.Rounded(distance), 'g', 12, 64), 64)
		return l.improves(value)
	}
	start := l.best.value - origin
	improves(start)
	if start == 0 { // which no doubling would leave
		start = cmp.Or(max(0, l.option.Max-origin)/4, 1)
		improves(start)
	}
	for _, factor := range []float64{2, 0.5} {
		before := l.best
		// One miss may be a ripple, and until some value works there is nothing to compare with.
		misses := 0
		for i := 1; i <= mostDoublings && (misses < 2 || factor < 1 && !l.found()); i++ {
			misses++
			if improves(start * math.Pow(factor, float64(i))) {
				misses = 0
			}
		}
		if l.best != before {
			break
		}
	}
	factor := math.Sqrt2
	for range refinements {
		if distance := l.best.value - origin; distance != 0 && !improves(distance*factor) {
			improves(distance / factor)
		}
		factor = math.Sqrt(factor)
	}
}

// searchWholeNumbers climbs through 1, 2, 3, 5, 8, 13, … until that no longer helps. It then tries
// between the best value and its neighbours, down to a tenth of that value.
func (l *line) searchWholeNumbers() {
	const alwaysTried = 8
	start := l.best.value
	var tried []float64
	try := func(value float64) {
		if !slices.Contains(tried, value) {
			tried = append(tried, value)
			l.improves(value)
		}
	}
	try(start)
	try(0)
	misses := 0
	for value, before := 1.0, 1.0; value <= max(start, 1)*(1<<mostDoublings); value, before = value+before, value {
		try(value)
		if value > l.best.value && l.found() {
			misses++
		} else {
			misses = 0
		}
		if misses >= 2 && value >= alwaysTried || !l.found() && value > 30*max(start, 1) {
			break
		}
	}
	for before := 0; len(tried) > before && l.found(); {
		before = len(tried)
		slices.Sort(tried)
		best := l.best.value
		at := slices.Index(tried, best)
		for _, neighbour := range []float64{tried[max(at-1, 0)], tried[min(at+1, len(tried)-1)]} {
			if math.Abs(neighbour-best) > best/10 {
				try(math.Round((best + neighbour) / 2))
			}
		}
	}
}
