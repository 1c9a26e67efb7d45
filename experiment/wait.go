package experiment

import (
	"context"
	"strings"
	"time"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire"
)

// adviseWait says so where messages were old only because nodes mix at the instant that they send.
// It tries the wait for a few iterations, since nodes may also be out of step for other reasons.
func (s *setup) adviseWait(ctx context.Context, m *method, o *Outcome) {
	const iterations, cheap, few = 10, 0.1, 0.05
	if s.model.Timing != wire.Async || o.Status == record.Interrupted || 4*o.Late <= o.Delivered {
		return
	}
	patient, model := *s, *s.model
	wait := wire.Time(rounded(2 * float64(model.Slowest(int(o.Bytes/o.Messages)))))
	patient.model, model.Wait = &model, wait
	if wait <= s.model.Wait || wait.Seconds()*float64(o.Rounds) > cheap*o.Time {
		return
	}
	watcher, err := patient.newObserver(m)
	if err != nil {
		return
	}
	var trial Outcome
	err = watcher.drive(ctx, func(ctx context.Context) error {
		err := watcher.scheduler.Advance(ctx, iterations)
		trial = watcher.observe(iterations)
		return err
	})
	if err == nil && float64(trial.Late) <= few*float64(trial.Delivered) {
		s.advise(o, "messages were old only because a node mixes at the instant that it sends; a short wait has nearly all of them fresh%s--timing async:staleness=%d,wait=%s",
			record.Try, model.Staleness, strings.Replace(time.Duration(wait).String(), "µ", "u", 1))
	}
}
