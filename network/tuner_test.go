package network

import (
	"testing"
	"time"
)

// On a made-up clock, where the cost of a step with each number of lanes is known.
func TestTheTunerSettlesOnTheFastest(t *testing.T) {
	for _, costs := range []map[int]time.Duration{
		{1: 10, 2: 15, 4: 30, 8: 60}, {1: 800, 2: 400, 4: 200, 8: 100}, {1: 100, 2: 60, 4: 80, 8: 3000},
	} {
		now, least := time.Unix(0, 0), min(costs[1], costs[2], costs[4], costs[8])*time.Microsecond
		tuner := laneTuner{most: 8, best: 8, current: 8, rest: firstRest, since: now}
		const steps = 200000
		for range steps {
			now = now.Add(costs[tuner.current] * time.Microsecond)
			tuner.steps++
			if tuner.steps%4 == 0 {
				tuner.decide(now)
			}
		}
		if took := now.Sub(time.Unix(0, 0)); took > steps*least*11/10 {
			t.Errorf("with costs %v a step takes %v on average", costs, took/steps)
		}
	}
}
