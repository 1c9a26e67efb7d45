package experiment

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strconv"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire"
)

// The search for step=tuned doubles or halves the default step while that helps, then
// narrows in on the best. It runs on the setup's own problem, network and faults, with
// counters of its own that nobody reads. It goes by the nodes' own error: their average can
// reach the optimum at a step that keeps them apart.
const (
	mostDoublings = 10
	refinements   = 5     // each halves the spacing, down to 2%
	longestTrial  = 20000 // iterations
	defaultTarget = 1e-12 // without --eps, the gap to reach, as a share of the first
)

// A trial is how one step fared.
type trial struct {
	step       float64
	iterations int       // to reach the target, or math.MaxInt
	gap        float64   // otherwise, the worst over the last tenth of the trial; +Inf if dropped
	gaps       []float64 // at each look
}

func (t *trial) beats(other *trial) bool {
	return cmp.Or(cmp.Compare(t.iterations, other.iterations), cmp.Compare(t.gap, other.gap)) < 0
}

// tune replaces the method's default step with the best one found.
func (s *setup) tune(ctx context.Context, m *method) error {
	start := m.traits.Step
	best := &trial{step: start, iterations: math.MaxInt, gap: math.Inf(1)}
	failure := ctx.Err()
	var trials int64
	improves := func(step float64) bool {
		if failure != nil {
			return false
		}
		s.runner.progress("tuning "+m.label, trials, 2*(mostDoublings+refinements)+1)
		trials++
		var t *trial
		if t, failure = s.try(ctx, m, step, best); failure != nil || !t.beats(best) {
			return false
		}
		best = t
		return true
	}
	improves(start)
	for _, factor := range []float64{2, 0.5} {
		from := best
		// One miss may be a ripple, and until some step works there is nothing to compare with.
		for i, misses := 1, 0; i <= mostDoublings && (misses < 2 || factor < 1 && math.IsInf(best.gap, 1)); i++ {
			if misses++; improves(start * math.Pow(factor, float64(i))) {
				misses = 0
			}
		}
		if best != from {
			break
		}
	}
	for factor, i := math.Sqrt2, 0; i < refinements; factor, i = math.Sqrt(factor), i+1 {
		if !improves(best.step * factor) {
			improves(best.step / factor)
		}
	}
	if failure != nil {
		return fmt.Errorf("tuning %s: %w", m.label, failure)
	}
	m.options.Resolve("step", spec.Format(best.step))
	note := fmt.Sprintf("tuned step=%s, which is %.3g/L, the best of %d trials", m.options.Text("step"), best.step*s.facts.LLocal, trials)
	if math.IsInf(best.gap, 1) {
		note = fmt.Sprintf("tuning found no step that works in %d trials, so it keeps the default", trials)
	}
	m.notes = append(m.notes, note)
	s.tell(m.label + ": " + note)
	return s.build(m)
}

// try runs one step until it reaches the target, or plainly cannot beat the best so far.
func (s *setup) try(ctx context.Context, m *method, step float64, best *trial) (*trial, error) {
	step, _ = strconv.ParseFloat(strconv.FormatFloat(step, 'g', 3, 64), 64) // as it will be saved
	m.options.Resolve("step", spec.Format(step))
	if err := s.build(m); err != nil {
		return nil, err
	}
	watcher, err := s.newObserver(m)
	if err != nil {
		return nil, err
	}
	t := &trial{step: step, iterations: math.MaxInt, gap: math.Inf(1)}
	return t, watcher.drive(ctx, func(ctx context.Context) error {
		first := watcher.observe(0)
		scale := max(s.nodeError(&first), 1e-3*math.Abs(first.Objective))
		target, horizon := cmp.Or(s.config.Eps, defaultTarget*scale), min(m.iters, longestTrial)
		worst := math.Inf(-1)
		for k, share := 0, 0.0; share < 1; {
			if k, err = watcher.advance(ctx, min(k+1+k/100, horizon), s.config.Until, 0); err != nil {
				return err
			}
			o := watcher.observe(k)
			if share = float64(k) / float64(horizon); s.config.Until > 0 {
				share = max(share, o.Time/wire.Time(s.config.Until).Seconds())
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

// nodeError is what tuning minimizes.
func (s *setup) nodeError(o *Outcome) float64 {
	if s.measure == record.Distance {
		return o.Distance.Value
	}
	return s.nodeGapBound(o)
}
