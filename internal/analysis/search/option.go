package search

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

const (
	mostDoublings     = 10
	tuningRefinements = 5 // each halves the spacing, down to 2%
)

// An optionSearch looks for the best value of one option.
type optionSearch struct {
	ctx       context.Context
	method    *Method
	option    spec.Option
	others    *spec.Spec // the method's options as they stand
	budget    Budget
	byCost    bool    // trials are compared by their cost, and not by their iterations
	stopAbove float64 // the search ends once its best value is above this
	// options returns the method's options for a value of this one.
	options func(value string) (*spec.Spec, error)

	best   *trial
	trials int
	err    error // the first, after which no trial is made
}

func (m *Method) newOptionSearch(ctx context.Context, others *spec.Spec, option spec.Option, budget Budget, start float64) *optionSearch {
	return &optionSearch{ctx: ctx, method: m, option: option, others: others, budget: budget, stopAbove: math.Inf(1), best: newTrial(start)}
}

// found reports whether any value worked.
func (s *optionSearch) found() bool { return !math.IsInf(s.best.finalError, 1) }

// refused reports whether the method cannot run with a value, as a script that divides by 1 − beta cannot with 1.
func (s *optionSearch) refused(value string) bool {
	options := s.others.Clone()
	options.Resolve(s.option.Name, value)
	_, err := s.method.planSteps(options)
	return usage.Is(err)
}

// improves tries a value, and reports whether it is the best so far.
func (s *optionSearch) improves(value float64) bool {
	s.err = cmp.Or(s.err, s.ctx.Err())
	text, outOfRange := s.option.Check(spec.Format(value))
	if s.err != nil || outOfRange != nil || s.best.value > s.stopAbove || s.refused(text) {
		return false
	}
	options, err := s.options(text)
	if err != nil {
		s.err = err
		return false
	}
	const usualMost = 2*(mostDoublings+tuningRefinements) + 1
	m := s.method
	m.Progress(s.budget.IsPilot, m.trials, (m.trials/usualMost+1)*usualMost)
	m.trials++
	s.trials++
	t := newTrial(value)
	s.err = m.Run(s.ctx, options, s.budget, s.watcher(t))
	if s.err != nil || !s.beats(t, s.best) {
		return false
	}
	s.best = t
	return true
}

// searchNumbers doubles or halves the value while that helps, and then narrows in on the best. For
// an option whose range does not begin at 0, it doubles the distance from where the range begins.
func (s *optionSearch) searchNumbers(refinements int) {
	origin := 0.0
	if s.byCost && !math.IsInf(s.option.Min, -1) {
		origin = s.option.Min
	}
	improves := func(distance float64) bool {
		// Twelve digits take away the rounding error of the sum.
		value, _ := strconv.ParseFloat(strconv.FormatFloat(origin+spec.Rounded(distance), 'g', 12, 64), 64)
		return s.improves(value)
	}
	start := s.best.value - origin
	improves(start)
	if start == 0 { // which no doubling would leave
		start = cmp.Or(max(0, s.option.Max-origin)/4, 1)
		improves(start)
	}
	for _, factor := range []float64{2, 0.5} {
		earlierBest := s.best
		misses := 0
		for i := 1; i <= mostDoublings; i++ {
			misses++
			if improves(start * math.Pow(factor, float64(i))) {
				misses = 0
			}
			// One miss may be a ripple. Halving goes on regardless until some value works.
			if misses >= 2 && (factor > 1 || s.found()) {
				break
			}
		}
		if s.best != earlierBest { // doubling helped, so halving would not
			break
		}
	}
	factor := math.Sqrt2
	for range refinements {
		if distance := s.best.value - origin; distance != 0 && !improves(distance*factor) {
			improves(distance / factor)
		}
		factor = math.Sqrt(factor)
	}
}

// searchWholeNumbers climbs through 1, 2, 3, 5, 8, 13, … until that no longer helps. It then tries
// between the best value and its neighbours, down to a tenth of that value.
func (s *optionSearch) searchWholeNumbers() {
	const alwaysTried = 8
	start := s.best.value
	var tried []float64
	try := func(value float64) {
		if !slices.Contains(tried, value) {
			tried = append(tried, value)
			s.improves(value)
		}
	}
	try(start)
	try(0)
	misses := 0
	value, previous := 1.0, 1.0
	for value <= max(start, 1)*(1<<mostDoublings) {
		try(value)
		if value > s.best.value && s.found() {
			misses++
		} else {
			misses = 0
		}
		if misses >= 2 && value >= alwaysTried || !s.found() && value > 30*max(start, 1) {
			break
		}
		value, previous = value+previous, value
	}
	narrowing := s.found()
	for narrowing {
		triedBefore := len(tried)
		slices.Sort(tried)
		best := s.best.value
		at := slices.Index(tried, best)
		for _, neighbour := range []float64{tried[max(at-1, 0)], tried[min(at+1, len(tried)-1)]} {
			if math.Abs(neighbour-best) > best/10 {
				try(math.Round((best + neighbour) / 2))
			}
		}
		narrowing = len(tried) > triedBefore
	}
}
