package advice

import (
	"fmt"
	"strings"
	"time"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire"
)

// Wait advises a short wait under async timing, where messages were old only because nodes mix at the
// instant that they send. Nodes may also be out of step for other reasons, so it first has try run
// the method for a few iterations with that wait.
func Wait(model *wire.Model, o *record.Run, try func(m *wire.Model, iterations int) (record.Run, error)) (n note.Note, found bool) {
	const (
		iterations = 10
		mostCost   = 0.1  // of the waits, as a share of the run's time
		mostLate   = 0.05 // of the messages, with the wait
	)
	if model.Timing != wire.Async || 4*o.Late <= o.Delivered {
		return n, false
	}
	patient := *model
	patient.Wait = wire.Time(spec.Rounded(2 * float64(model.LongestTransit(int(o.Bytes/o.Messages)))))
	if patient.Wait <= model.Wait || patient.Wait.Seconds()*float64(o.Rounds) > mostCost*o.Time {
		return n, false
	}
	trial, err := try(&patient, iterations)
	if err != nil || float64(trial.Late) > mostLate*float64(trial.Delivered) {
		return n, false
	}
	wait := strings.Replace(time.Duration(patient.Wait).String(), "µ", "u", 1)
	n = note.New(note.NoWait)
	n.Flags = []string{"--timing", fmt.Sprintf("async:staleness=%d,wait=%s", model.Staleness, wait)}
	return n, true
}
