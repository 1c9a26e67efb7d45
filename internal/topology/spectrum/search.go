package spectrum

import (
	"errors"
	"math"
)

const (
	// shortWindow is the length up to which windows are tried even if the period is shorter.
	shortWindow = 32
	// tieTolerance is the relative difference in τ/λ below which the shorter window wins.
	tieTolerance = 1e-9
	// minExtendedBudget is the work that any search may do while no window is known to contract.
	minExtendedBudget = 3e8
)

// A rate is a window's length and its worst contraction.
type rate struct {
	tau    int
	lambda float64
}

func (r rate) cost() float64 {
	if r.lambda == 0 {
		return math.Inf(1)
	}
	return float64(r.tau) / r.lambda
}

// A search looks for the window with the least τ/λ, by branch and bound. The bound holds because no round
// increases disagreement, so a window contracts at least as much as any window inside it.
type search struct {
	*analyzer
	allStarts              bool    // all starts of a period are measured, not samples
	budget, extendedBudget float64 // the work allowed; the second applies until some window contracts

	best       rate
	samples    int  // how many windows of the best length were measured
	lastSeen   rate // the last single window seen to contract
	cutShort   bool // some window or length was not measured in full
	worstStart int  // the start that was worst last time, and likely is again
}

func newSearch(an *analyzer, allStarts bool) *search {
	an.spent = 0
	work := an.searchBudget(allStarts)
	return &search{analyzer: an, allStarts: allStarts, budget: work, extendedBudget: max(work, minExtendedBudget)}
}

// An interval is the window lengths from lo to hi, all of which have λ ≤ bound.
type interval struct {
	lo, hi int
	bound  float64
}

func (s *search) run() error {
	intervals, err := s.tryPowersOfTwo()
	for ; err == nil && len(intervals) > 0; intervals = intervals[1:] {
		p := intervals[0]
		if p.lo > p.hi || p.bound < s.lambdaToWin(p.lo) || !s.allStarts && p.hi-p.lo < p.lo/8 {
			continue
		}
		var bound float64
		mid := (p.lo + p.hi) / 2
		bound, err = s.try(p.lo, mid)
		intervals = append(intervals, interval{mid + 1, p.hi, p.bound}, interval{p.lo, mid - 1, bound})
	}
	if errors.Is(err, errOverBudget) {
		s.cutShort, err = true, nil
	}
	return err
}

// tryPowersOfTwo tries those window lengths, and returns the untried intervals between them.
func (s *search) tryPowersOfTwo() (intervals []interval, err error) {
	if s.Period == 1 && s.symmetric() {
		_, err = s.try(1, 1) // τ/(1 − σ^τ) grows with τ.
		return nil, err
	}
	// A single round of a large, redrawn graph hardly contracts, and is slow to measure. So τ = 2, which is
	// quick, goes first: its result lets the measurement of τ = 1 stop early.
	for _, tau := range []int{2, 1} {
		if _, err = s.try(tau, tau); err != nil {
			return nil, err
		}
	}
	limit := math.MaxInt32
	if s.Period > 0 {
		limit = max(s.Period, shortWindow)
	}
	for lo := 3; lo <= limit && s.lambdaToWin(lo) <= 1; {
		before := s.best.cost()
		tau := int(min(2*float64(lo-1), float64(limit), before+1))
		bound, err := s.try(lo, tau)
		if err != nil {
			return nil, err
		}
		intervals = append(intervals, interval{lo, tau - 1, bound})
		lo = tau + 1
		if s.Period == 0 && tau >= shortWindow && s.best.lambda > 0 && s.best.cost() > 0.9*before {
			break
		}
	}
	return intervals, nil
}

// lambdaToWin is the λ at which a window of that length would be the best so far.
func (s *search) lambdaToWin(tau int) float64 {
	margin := 1 - tieTolerance
	if tau > s.best.tau {
		margin = 1 + tieTolerance
	}
	return max(float64(tau)/s.best.cost()*margin, math.SmallestNonzeroFloat64)
}

// try measures windows of tau rounds, and records tau as the best unless one of them contracts too little.
// It returns an upper bound on their λ, only as tight as is needed to rule out the lengths from lo up.
func (s *search) try(lo, tau int) (float64, error) {
	starts, needed := s.starts(tau), s.lambdaToWin(tau)
	floor := s.lambdaToWin(lo)
	first := s.worstStart % starts
	worst, err := s.measure(s.start(first, starts), tau, floor)

	// Measure the middle of each range of starts and then split it, so that the worst is found early.
	ranges := [][2]int{{first + 1, first + starts - 1}}
	for ; err == nil && worst >= needed && len(ranges) > 0; ranges = ranges[1:] {
		s.lastSeen = rate{tau, worst}
		a, b := ranges[0][0], ranges[0][1]
		if a > b {
			continue
		}
		var lambda float64
		if s.allStarts && b-a >= 2 && b-a <= tau/4 {
			// Every window that starts from a to b contains this shorter one, so one bound may cover them all.
			lambda, err = s.measure(int64(b), tau-(b-a), worst*(1-exactTolerance))
			if err != nil || lambda >= worst*(1-exactTolerance) {
				continue
			}
		}
		mid := (a + b) / 2
		if lambda, err = s.measure(s.start(mid%starts, starts), tau, floor); err == nil && lambda < worst {
			worst, s.worstStart = lambda, mid%starts
		}
		ranges = append(ranges, [2]int{a, mid - 1}, [2]int{mid + 1, b})
	}
	if err == nil && worst >= needed {
		s.best, s.samples = rate{tau, worst}, starts
	}
	return worst, err
}

// starts is the number of windows to measure. Long windows and large graphs cost more, but
// differ less from one another.
func (s *search) starts(tau int) int {
	if s.allStarts {
		return s.Period
	}
	perRound := 200*s.roundCost() + 4*pickWork*float64(s.BaseEdges)
	affordable := min(max(int(s.budget/(float64(tau)*perRound)), 2), 128)
	if s.Period > 0 {
		return min(affordable, s.Period)
	}
	return affordable
}

// start is the first round of window i, out of starts windows. A sampled window begins where a snapshot
// does, so that it covers as few snapshots as possible.
func (s *search) start(i, starts int) int64 {
	if s.Period > 0 {
		return int64(i) * int64(s.Period) / int64(starts)
	}
	return int64(i) * sampleStride * s.Hold
}

func (s *search) measure(start int64, tau int, floor float64) (float64, error) {
	limit := s.budget
	if s.best.lambda == 0 {
		limit = s.extendedBudget
	}
	w, err := s.window(start, tau, limit)
	if err != nil {
		return 0, err
	}
	acc := accuracy{exact: s.allStarts && !s.Directed, work: s.budget / 6, floor: floor}
	if s.Period == 1 && s.symmetric() {
		acc.work = s.budget
	}
	lambda, sure, err := s.contraction(w, acc)
	s.cutShort = s.cutShort || !sure
	return lambda, err
}
