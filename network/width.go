package network

import (
	"runtime"
	"time"
)

// A width finds how many lanes are fastest. That depends on the size of a step, the
// processor, and what else the machine is doing, so it is measured: between spells at the
// best width so far comes a short trial of half or twice as many lanes.
type width struct {
	most, best, now int
	steps           int // in this spell or trial
	since           time.Time
	length          time.Duration // of this spell
	cost            time.Duration // of a step in the last spell
	up              bool
}

const (
	trialSteps = 16
	trialTime  = 20 * time.Millisecond // in less, one garbage collection could decide it
	mostLoss   = 3 * time.Millisecond  // by which a trial may fall behind
	firstSpell = 4 * time.Millisecond
	restFactor = 60                    // a failed trial is not repeated until this many times its loss has passed
	longStep   = 20 * time.Millisecond // beside which joining lanes costs nothing
)

// next returns the number of lanes for the coming step.
func (w *width) next() int {
	if w.most == 0 {
		w.most = min(runtime.GOMAXPROCS(0), runtime.NumCPU())
		w.best, w.now, w.length, w.since = w.most, w.most, firstSpell, time.Now()
	}
	if w.steps++; w.most > 1 && w.steps%4 == 0 {
		w.judge(time.Now())
	}
	return w.now
}

func (w *width) judge(now time.Time) {
	elapsed := now.Sub(w.since)
	cost, full := elapsed/time.Duration(w.steps), w.steps >= trialSteps
	loss, over := elapsed-time.Duration(w.steps)*w.cost, full && elapsed > trialTime
	switch trial := w.now != w.best; {
	case trial && over && loss < 0:
		w.best, w.length = w.now, trialTime
	case trial && (over || loss > mostLoss):
		w.now, w.length, w.up = w.best, elapsed+restFactor*loss, !w.up
	case !trial && full && elapsed > w.length:
		w.cost, w.up = cost, w.best == 1 || w.up && w.best < w.most
		if w.up {
			w.now = min(2*w.best, w.most)
		} else if cost < longStep {
			w.now = (w.best + 1) / 2
		}
	default:
		return
	}
	w.steps, w.since = 0, now
}
