package experiment

import (
	"cmp"
	"context"
	"math"
	"strconv"
	"time"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire"
)

// trials run a method at values of one option. They go by the nodes' own error: their average can
// reach the optimum at a step that keeps them apart.
type trials struct {
	setup   *setup
	method  *method
	option  string
	horizon int // iterations
	eps     float64
	until   time.Duration
}

const defaultTarget = 1e-12 // without eps, the error to reach, as a share of the first

// A trial is how one value fared.
type trial struct {
	value      float64
	iterations int       // to reach the target, or math.MaxInt
	gap        float64   // otherwise, the worst over the last tenth of the trial; +Inf if dropped
	gaps       []float64 // at each look
}

func (t *trial) beats(other *trial) bool {
	return cmp.Or(cmp.Compare(t.iterations, other.iterations), cmp.Compare(t.gap, other.gap)) < 0
}

// best returns the best trial, and how many it made. It is content with a value above enough.
func (r *trials) best(ctx context.Context, progress func(done, total int64), start, enough float64, narrowings int) (best *trial, count int64, failure error) {
	best = &trial{value: start, iterations: math.MaxInt, gap: math.Inf(1)}
	improves := func(value float64) bool {
		if failure = cmp.Or(failure, ctx.Err()); failure != nil || best.value > enough {
			return false
		}
		progress(count, int64(2*(mostDoublings+narrowings)+1))
		count++
		var t *trial
		if t, failure = r.try(ctx, rounded(value), best); failure != nil || !t.beats(best) {
			return false
		}
		best = t
		return true
	}
	improves(start)
	for _, factor := range []float64{2, 0.5} {
		from := best
		// One miss may be a ripple, and until some value works there is nothing to compare with.
		for i, misses := 1, 0; i <= mostDoublings && (misses < 2 || factor < 1 && math.IsInf(best.gap, 1)); i++ {
			misses++
			if improves(start * math.Pow(factor, float64(i))) {
				misses = 0
			}
		}
		if best != from {
			break
		}
	}
	for factor, i := math.Sqrt2, 0; i < narrowings; factor, i = math.Sqrt(factor), i+1 {
		if !improves(best.value * factor) {
			improves(best.value / factor)
		}
	}
	return best, count, failure
}

// rounded keeps the three digits that are saved.
func rounded(v float64) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 3, 64), 64)
	return v
}

// try runs one value until it reaches the target, or plainly cannot beat the best so far.
func (r *trials) try(ctx context.Context, value float64, best *trial) (*trial, error) {
	s, m := r.setup, r.method
	m.options.Resolve(r.option, spec.Format(value))
	if err := s.build(m); err != nil {
		return nil, err
	}
	watcher, err := s.newObserver(m)
	if err != nil {
		return nil, err
	}
	t := &trial{value: value, iterations: math.MaxInt, gap: math.Inf(1)}
	return t, watcher.drive(ctx, func(ctx context.Context) error {
		first := watcher.observe(0)
		scale := max(s.nodeError(&first), 1e-3*math.Abs(first.Objective))
		target, worst := cmp.Or(r.eps, defaultTarget*scale), math.Inf(-1)
		for k, share := 0, 0.0; share < 1; {
			if k, err = watcher.advance(ctx, min(k+1+k/100, r.horizon), r.until, 0); err != nil {
				return err
			}
			o := watcher.observe(k)
			share = float64(k) / float64(r.horizon)
			if r.until > 0 {
				share = max(share, o.Time/wire.Time(r.until).Seconds())
			}
			gap, look := s.nodeError(&o), len(t.gaps)
			t.gaps = append(t.gaps, gap)
			behind := share > 0.25 && look < len(best.gaps) && gap > 1e3*max(best.gaps[look], target)
			if gap <= target {
				t.iterations, t.gap = k, gap
				return nil
			} else if !(gap < 1e4*scale) || k >= best.iterations || behind && best.iterations == math.MaxInt {
				return nil
			}
			if share >= 0.9 {
				worst = max(worst, gap)
			}
		}
		if worst < scale {
			t.gap = worst
		}
		return nil
	})
}

// nodeError is what a search minimizes.
func (s *setup) nodeError(o *Outcome) float64 {
	if s.measure == record.Distance {
		return o.Distance.Value
	}
	return s.nodeGapBound(o)
}
