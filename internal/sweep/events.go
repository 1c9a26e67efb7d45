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

// impactOn sums up the events of the kinds that the sweep varies, or all of them if it varies none.
func (s *Sweep) impactOn(run *record.Run, events []record.Event) record.Impact {
	var varied []record.Impact
	for k, impact := range run.Events[:min(len(run.Events), len(events))] {
		kind, _, _ := strings.Cut(events[k].Spec, ":")
		varies := func(a Axis) bool { return strings.HasPrefix(NormalKey(a.Key), kind+".") }
		if slices.ContainsFunc(s.Axes, varies) {
			varied = append(varied, impact)
		}
	}
	if varied == nil {
		varied = run.Events
	}
	return record.WorstImpact(varied)
}
