package network

import (
	"time"

	"github.com/gossiplab/gossiplab/internal/cores"
)

// A laneTuner finds how many lanes are fastest. That depends on the size of a step, the
// processor, and what else the machine is doing, so it is measured. The tuner keeps to the best
// number so far for a while, then briefly tries half or twice as many, and so on.
type laneTuner struct {
	most, best, current int  // lanes
	tryMore             bool // whether the next trial has more lanes, or fewer

	steps    int // since the number of lanes was last decided
	since    time.Time
	rest     time.Duration // how long to keep to the best before the next trial
	bestCost time.Duration // of a step with the best number
}

const (
	trialSteps = 16
	trialTime  = 20 * time.Millisecond // in less, one garbage collection could decide it
	mostLoss   = 3 * time.Millisecond  // a trial that falls this far behind is ended
	firstRest  = 4 * time.Millisecond
	restFactor = 60                    // after a failed trial, rest this many times as long as it lost
	longStep   = 20 * time.Millisecond // with steps this long, fewer lanes are never tried
)

// next returns the number of lanes for the coming step.
func (t *laneTuner) next() int {
	t.steps++
	if t.steps%4 != 0 && t.current > 0 {
		return t.current
	}
	if most := 1 + cores.Spare(); most != t.most {
		*t = laneTuner{most: most, best: most, current: most, rest: firstRest, since: time.Now()}
	} else if most > 1 {
		t.decide(time.Now())
	}
	return t.current
}

// decide begins or ends a trial, if it is time to.
func (t *laneTuner) decide(now time.Time) {
	elapsed := now.Sub(t.since)
	loss := elapsed - time.Duration(t.steps)*t.bestCost
	inTrial := t.current != t.best
	trialOver := t.steps >= trialSteps && elapsed > trialTime
	switch {
	case inTrial && trialOver && loss < 0:
		t.best = t.current
		t.rest = trialTime
	case inTrial && (trialOver || loss > mostLoss):
		t.current = t.best
		t.rest = elapsed + restFactor*loss
		t.tryMore = !t.tryMore
	case !inTrial && t.steps >= trialSteps && elapsed > t.rest:
		t.bestCost = elapsed / time.Duration(t.steps)
		t.beginTrial()
	default:
		return
	}
	t.steps = 0
	t.since = now
}

func (t *laneTuner) beginTrial() {
	t.tryMore = t.best == 1 || t.tryMore && t.best < t.most
	if t.tryMore {
		t.current = min(2*t.best, t.most)
	} else if t.bestCost < longStep {
		t.current = (t.best + 1) / 2
	}
}
