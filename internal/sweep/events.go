package sweep

import (
	"slices"
	"strconv"
	"strings"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// isEvent reports whether the owner in a key such as crash.for is a kind of event, or the word event.
func isEvent(owner string) bool {
	for _, kind := range kindsOf("event") {
		if kind.Name == NormalKey(owner) {
			return true
		}
	}
	return NormalKey(owner) == "event"
}

// setEventOption changes one option in every event of a kind. The kind "event" is all of them.
// It returns a name for each event that it changed.
func setEventOption(c *experiment.Config, kind, option, value string) (changed []string, _ error) {
	events := make([]string, len(c.Event))
	for i, text := range c.Event {
		name, options, _ := strings.Cut(text, ":")
		events[i] = text
		if kind == "event" || kind == NormalKey(name) {
			events[i] = name + ":" + strings.Join(append(without(options, option), option+"="+value), ",")
			changed = append(changed, "--event "+strconv.Itoa(i))
		}
	}
	if changed == nil {
		return nil, usage.Errorf("%s.%s needs such an event: give one with --event", kind, option)
	}
	c.Event = events
	return changed, nil
}

// An Impact is what the events that a sweep compares did to one method. Those are the events of the kinds
// that it varies, or all of them if it varies none.
type Impact struct {
	record.Impact
	Events     int  // how many it sums up
	Unfinished bool // the run did not outlast one of them
	// Recovery is known to take at least this long, also where the method did not come back.
	LeastRounds, LeastTime float64
}

// impactOn takes a method's summary and its thinned trace.
func (s *Sweep) impactOn(run *record.Run, trace []record.Row, events []record.Event) (sum Impact) {
	events = events[:min(len(events), len(run.Events))]
	anyVaried := slices.ContainsFunc(events, s.variesEvent)
	last := trace[len(trace)-1]
	var impacts []record.Impact
	for k, event := range events {
		if anyVaried && !s.variesEvent(event) {
			continue
		}
		impact := run.Events[k]
		if event.Position(&last) <= event.End { // so no row shows a node that it restarts
			sum.Unfinished = true
			impact.RecoveryRounds, impact.RecoveryTime = record.Optional{}, record.Optional{}
		}
		impacts = append(impacts, impact)
		rounds, time := impact.RecoveryRounds.Value, impact.RecoveryTime.Value
		end := slices.IndexFunc(trace, func(row record.Row) bool { return row.Iteration >= impact.To })
		if !impact.RecoveryRounds.Known && event.Position(&last) > event.End && end >= 0 {
			rounds, time = float64(last.Rounds-trace[end].Rounds), last.Time-trace[end].Time
		}
		sum.LeastRounds = max(sum.LeastRounds, rounds)
		sum.LeastTime = max(sum.LeastTime, time)
	}
	sum.Impact, sum.Events = record.WorstImpact(impacts), len(impacts)
	return sum
}

func (s *Sweep) variesEvent(event record.Event) bool {
	kind, _, _ := strings.Cut(event.Spec, ":")
	return slices.ContainsFunc(s.Axes, func(a Axis) bool { return strings.HasPrefix(NormalKey(a.Key), kind+".") })
}
