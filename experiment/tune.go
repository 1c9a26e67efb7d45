package experiment

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strconv"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
)

// The search for step=tuned doubles or halves the default step while that helps, then
// narrows in on the best. It runs on the setup's own problem, network and faults, with
// counters of its own that nobody reads.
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
		var h history
		h.add(rowOf("", watcher.observe(0)))
		target, horizon := cmp.Or(s.config.Eps, defaultTarget*h.scale), min(m.iters, longestTrial)
		worst := math.Inf(-1)
		for k := 0; k < horizon; {
			k = min(k+1+k/100, horizon)
			if err := watcher.scheduler.Advance(ctx, k); err != nil {
				return err
			}
			gap, look := watcher.observe(k).Gap, len(t.gaps)
			t.gaps = append(t.gaps, gap)
			behind := k > horizon/4 && look < len(best.gaps) && gap > 1e3*max(best.gaps[look], target)
			if gap <= target {
				t.iterations, t.gap = k, gap
				return nil
			} else if !(gap < 1e4*h.scale) || k >= best.iterations || behind && best.iterations == math.MaxInt {
				return nil
			}
			if 10*k >= 9*horizon {
				worst = max(worst, gap)
			}
		}
		if worst < h.scale {
			t.gap = worst
		}
		return nil
	})
}
