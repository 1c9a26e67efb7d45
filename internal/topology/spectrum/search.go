package spectrum

import (
	"errors"
	"math"
)

const (
	// leastLimit is the longest window that is tried even where the period is shorter.
	leastLimit = 32
	// tie is the relative difference in τ/λ below which the shorter window wins.
	tie = 1e-9
	// rescueWork may be spent, whatever the allowance, while no window is known to contract.
	rescueWork = 3e8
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

// A search looks for the window with the least τ/λ, by branch and bound. It rests on this: no
// round expands, so a window contracts at least as much as any window inside it.
type search struct {
	*probe
	every        bool    // all starts of a period are measured, not samples
	work, rescue float64 // the allowance, and what it is while best is unknown

	best    rate
	samples int  // of the best window
	glimpse rate // the last single window seen to contract
	cut     bool // some window or length was not measured in full
	witness int  // the start that was worst last time, and likely is again
}

func newSearch(p *probe, every bool) *search {
	p.spent = 0
	work := p.allowance(every)
	return &search{probe: p, every: every, work: work, rescue: max(work, rescueWork)}
}

// A span is the lengths from lo to hi, whose λ is at most bound.
type span struct {
	lo, hi int
	bound  float64
}

func (s *search) run() error {
	spans, err := s.double()
	for ; err == nil && len(spans) > 0; spans = spans[1:] {
		p := spans[0]
		if p.lo > p.hi || p.bound < s.needed(p.lo) || !s.every && p.hi-p.lo < p.lo/8 {
			continue
		}
		var bound float64
		mid := (p.lo + p.hi) / 2
		bound, err = s.try(p.lo, mid)
		spans = append(spans, span{mid + 1, p.hi, p.bound}, span{p.lo, mid - 1, bound})
	}
	if errors.Is(err, errSpent) {
		s.cut, err = true, nil
	}
	return err
}

// double tries the powers of two, and returns the spans between them.
func (s *search) double() (spans []span, err error) {
	if s.Period == 1 && s.symmetric() {
		_, err = s.try(1, 1) // τ/(1 − σ^τ) grows with τ.
		return nil, err
	}
	// One round of a large, redrawn graph hardly contracts, and is slow to measure. Two rounds
	// are quick, and what they give rules it out early.
	for _, tau := range []int{2, 1} {
		if _, err = s.try(tau, tau); err != nil {
			return nil, err
		}
	}
	limit := math.MaxInt32
	if s.Period > 0 {
		limit = max(s.Period, leastLimit)
	}
	for lo := 3; lo <= limit && s.needed(lo) <= 1; {
		tau, before := int(min(2*float64(lo-1), float64(limit), s.best.cost()+1)), s.best.cost()
		bound, err := s.try(lo, tau)
		if err != nil {
			return nil, err
		}
		spans, lo = append(spans, span{lo, tau - 1, bound}), tau+1
		if s.Period == 0 && tau >= leastLimit && s.best.lambda > 0 && s.best.cost() > 0.9*before {
			break
		}
	}
	return spans, nil
}

// needed is the λ at which a window of that length would be the best so far.
func (s *search) needed(tau int) float64 {
	margin := 1 - tie
	if tau > s.best.tau {
		margin = 1 + tie
	}
	return max(float64(tau)/s.best.cost()*margin, math.SmallestNonzeroFloat64)
}

// try measures windows of tau rounds until one shows that they are not the best. It returns an
// upper bound on their λ, made no sharper than it takes to rule out the lengths from lo up.
func (s *search) try(lo, tau int) (float64, error) {
	starts, needed := s.starts(tau), s.needed(tau)
	floor := s.needed(lo)
	first := s.witness % starts
	worst, err := s.measure(s.start(first, starts), tau, floor)

	// Each range of starts gives up its middle, so that the worst is met early.
	for ranges := [][2]int{{first + 1, first + starts - 1}}; err == nil && worst >= needed && len(ranges) > 0; ranges = ranges[1:] {
		s.glimpse = rate{tau, worst}
		a, b := ranges[0][0], ranges[0][1]
		if a > b {
			continue
		}
		var lambda float64
		if s.every && b-a >= 2 && b-a <= tau/4 {
			// Every window that starts from a to b holds this one.
			if lambda, err = s.measure(int64(b), tau-(b-a), worst*(1-tight)); err != nil || lambda >= worst*(1-tight) {
				continue
			}
		}
		mid := (a + b) / 2
		if lambda, err = s.measure(s.start(mid%starts, starts), tau, floor); err == nil && lambda < worst {
			worst, s.witness = lambda, mid%starts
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
	if s.every {
		return s.Period
	}
	perRound := 200*s.roundCost() + 4*siftWork*float64(s.Sifted)
	affordable := min(max(int(s.work/(float64(tau)*perRound)), 2), 128)
	if s.Period > 0 {
		return min(affordable, s.Period)
	}
	return affordable
}

// start is the first round of window i of so many. A sample begins with a frame, and so sees as
// few frames as it can.
func (s *search) start(i, starts int) int64 {
	if s.Period > 0 {
		return int64(i) * int64(s.Period) / int64(starts)
	}
	return int64(i) * sampleStride * s.Hold
}

func (s *search) measure(start int64, tau int, floor float64) (float64, error) {
	limit := s.work
	if s.best.lambda == 0 {
		limit = s.rescue
	}
	w, err := s.window(start, tau, limit)
	if err != nil {
		return 0, err
	}
	g := gauge{exact: s.every && !s.Directed, work: s.work / 6, floor: floor}
	if s.Period == 1 && s.symmetric() {
		g.work = s.work
	}
	lambda, sure, err := s.contraction(w, g)
	s.cut = s.cut || !sure
	return lambda, err
}
