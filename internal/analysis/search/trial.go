package search

import (
	"cmp"
	"math"

	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/wire"
)

// defaultTarget is the error to reach without --eps, as a share of the first.
const defaultTarget = 1e-12

// A trial is how one value fared.
type trial struct {
	value   float64
	reached bool
	// finalError is the error at the target, or else the worst over the last tenth of the budget.
	// It is +Inf for a trial that was given up.
	finalError float64
	spent      float64   // iterations or cost, as the search compares them
	errors     []float64 // at each reading
}

func newTrial(value float64) *trial { return &trial{value: value, finalError: math.Inf(1)} }

// beats prefers the trial that reached the target sooner. If neither did, it prefers the smaller
// error; but a value that costs twice as much must at least halve the error.
func (s *optionSearch) beats(t, other *trial) bool {
	switch {
	case t.reached != other.reached:
		return t.reached
	case t.reached:
		return cmp.Or(cmp.Compare(t.spent, other.spent), cmp.Compare(t.finalError, other.finalError)) < 0
	case s.byCost && t.spent > 0 && other.spent > 0:
		return t.finalError*t.spent < other.finalError*other.spent
	}
	return t.finalError < other.finalError
}

// watcher fills in t from its readings. It ends the trial at the target, or when it plainly cannot
// beat the best so far.
func (s *optionSearch) watcher(t *trial) func(Reading) (next int) {
	var start, target float64
	worst := math.Inf(-1)
	return func(r Reading) int {
		next := min(r.Iteration+1+r.Iteration/100, s.budget.Iterations)
		if r.Iteration == 0 {
			start = judge.Start(r.Error, r.Objective)
			target = cmp.Or(s.budget.Eps, defaultTarget*start)
			return next
		}
		t.spent = float64(r.Iteration)
		if s.byCost {
			t.spent = s.cost(r)
		}
		t.errors = append(t.errors, r.Error)
		share := s.budget.share(r)
		if share >= 0.9 {
			worst = max(worst, r.Error)
		}
		switch {
		case r.Error <= target:
			t.reached = true
			t.finalError = r.Error
		case judge.BlownUp(r.Error, start) || s.hopeless(t, share, target):
			// The trial is given up, and its final error stays +Inf.
		case share < 1:
			return next
		case worst < start:
			t.finalError = worst
		}
		return 0
	}
}

// cost is what a trial has spent. The size of a batch changes neither the time nor the rounds of an
// iteration, so there the cost is the rows read.
func (s *optionSearch) cost(r Reading) float64 {
	if s.option.Name == "batch" || s.option.Name == "growth" {
		return float64(r.Rows)
	}
	return r.Cost
}

// hopeless reports whether t has spent more than the best trial needed, or is far behind it.
func (s *optionSearch) hopeless(t *trial, share, target float64) bool {
	if s.best.reached {
		return t.spent >= s.best.spent
	}
	// Where iterations differ in cost, their errors do not compare.
	last := len(t.errors) - 1
	return !s.byCost && share > 0.25 && last < len(s.best.errors) && t.errors[last] > 1e3*max(s.best.errors[last], target)
}

// share is how much of the budget a reading has used.
func (b Budget) share(r Reading) float64 {
	share := float64(r.Iteration) / float64(b.Iterations)
	if b.Until > 0 {
		share = max(share, r.Time/wire.Time(b.Until).Seconds())
	}
	return share
}
