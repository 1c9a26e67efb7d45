package network

import (
	"testing"
	"time"
)

// On a made-up clock, where the cost of a step at each width is known.
func TestWidthSettlesOnTheFastest(t *testing.T) {
	for _, costs := range []map[int]time.Duration{
		{1: 10, 2: 15, 4: 30, 8: 60}, {1: 800, 2: 400, 4: 200, 8: 100}, {1: 100, 2: 60, 4: 80, 8: 3000},
	} {
		now, least := time.Unix(0, 0), min(costs[1], costs[2], costs[4], costs[8])*time.Microsecond
		w := width{most: 8, best: 8, now: 8, length: firstSpell, since: now}
		const steps = 200000
		for range steps {
			now = now.Add(costs[w.now] * time.Microsecond)
			if w.steps++; w.steps%4 == 0 {
				w.judge(now)
			}
		}
		if took := now.Sub(time.Unix(0, 0)); took > steps*least*11/10 {
			t.Errorf("with costs %v a step takes %v on average", costs, took/steps)
		}
	}
}
