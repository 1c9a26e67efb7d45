package experiment

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/topology"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/agreed"
)

// loadEvents adds --event to the network's model, once the nodes have their names. It rewrites each in full.
func (s *setup) loadEvents() error {
	c, n := &s.config, s.network
	if len(c.Event) == 0 {
		return nil
	}
	roster := wire.Roster{Nodes: n.graphs.Nodes, Links: n.graphs.Links, Names: s.problem.names, Seed: c.Seed}
	model, err := n.withoutEvents.WithEvents(c.Event, roster)
	if err != nil {
		return err
	}
	n.model = model
	c.Event = nil
	for _, e := range model.Events.List {
		c.Event = append(c.Event, e.Spec)
	}
	return n.noteLastingSplit()
}

// noteLastingSplit adds a note if, once all events are over, some members can no longer reach the others.
func (n *networkSetup) noteLastingSplit() error {
	var lasting []wire.Event
	var specs []string
	conditions := make([]wire.Condition, n.graphs.Nodes)
	for _, e := range n.model.Events.List {
		if e.End != wire.Forever || e.Kind == wire.Slow {
			continue
		}
		lasting = append(lasting, e)
		specs = append(specs, e.Spec)
		for _, i := range e.Nodes {
			conditions[i] = max(conditions[i], e.Kind.Condition())
		}
	}
	if lasting == nil {
		return nil
	}
	cuts := slices.DeleteFunc(lasting, func(e wire.Event) bool { return e.Kind != wire.Cut })
	connected, err := topology.Connects(n.sequence,
		func(i int32) bool { return conditions[i] != wire.Absent },
		func(i, j int32) bool {
			separates := func(e wire.Event) bool { return e.Has(i) != e.Has(j) }
			return conditions[i] == wire.Running && conditions[j] == wire.Running && !slices.ContainsFunc(cuts, separates)
		})
	if err == nil && !connected {
		n.notes = append(n.notes, note.New(note.MembersApart, "events", listEvents(specs)))
	}
	return err
}

// listEvents names the first few of some events.
func listEvents(specs []string) string {
	const mostNamed = 3
	if len(specs) > mostNamed {
		return fmt.Sprintf("%s and %d more", strings.Join(specs[:mostNamed], "; "), len(specs)-mostNamed)
	}
	return strings.Join(specs, " and ")
}

// describeEvents returns the events as the summary has them.
func (n *networkSetup) describeEvents() (events []record.Event) {
	for _, e := range n.model.Events.All() {
		start, end := e.Start, e.End
		if e.Kind == wire.Join {
			start = end
		} else if end == wire.Forever {
			end = start
		}
		described := record.Event{Spec: e.Spec, Timed: e.Timed, Start: float64(start), End: float64(end), Lasts: e.End == wire.Forever}
		if e.Timed {
			described.Start, described.End = wire.Time(start).Seconds(), wire.Time(end).Seconds()
		}
		events = append(events, described)
	}
	return events
}

// checkEvents refuses a method that has no meaning under the run's events.
func (m *method) checkEvents(s *setup) error {
	c, model := &s.config, s.network.model
	if model.Lossy && !s.facts.Lossy {
		if _, err := m.traitsUnderLoss(s); err != nil {
			return usage.Errorf("%w; and --event loses messages", err)
		}
	}
	if !m.Traits.UnevenRounds || !model.Lockstep() || !model.Events.StopNodes() {
		return nil
	}
	cause := "--churn " + c.Churn
	for _, e := range slices.Backward(model.Events.List) {
		if e.Kind.Condition() != wire.Running {
			cause = "--event " + e.Spec
		}
	}
	return usage.Errorf("%s: its rounds depend on its iteration, so a node that %s stops could not keep in step with the others: use --timing deadline or free, or another method",
		m.Label, cause)
}

// traitsUnderLoss prepares a copy of the method for a network that loses messages. The method itself is
// prepared for the network with no events.
func (m *method) traitsUnderLoss(s *setup) (agreed.Traits, error) {
	facts := s.facts
	facts.Lossy = true
	trial := *m
	err := trial.prepare(m.Options.Clone(), facts)
	return trial.Traits, err
}

// notesOnEvents warns where the figures on the run's events could mislead.
func (d *driver) notesOnEvents(o *Outcome) (notes []note.Note) {
	if d.ineffective != nil {
		notes = append(notes, note.New(note.NoEffect, "events", listEvents(d.ineffective)))
	}
	var unseen []string
	allBegan := true
	underWay := false
	last := record.LastRow(*o)
	for k, e := range d.events {
		allBegan = allBegan && o.Events[k].Before.Known
		underWay = underWay || e.ActiveAt(&last) && !e.Lasts
		if o.Events[k].Coarse {
			unseen = append(unseen, e.Spec)
		}
	}
	if underWay || allBegan && !d.eventsOver { // a node may have yet to notice an end
		notes = append(notes, note.New(note.EventsUnfinished))
	}
	if unseen != nil {
		notes = append(notes, note.New(note.EventsUnseen, "events", listEvents(unseen)))
	}
	return notes
}

// ineffectiveEvents returns the events that have had no effect on any node.
func (obs *observer) ineffectiveEvents() (specs []string) {
	events := obs.model.Events.All()
	if events == nil {
		return nil
	}
	effective := make([]bool, len(events))
	for _, agent := range obs.nodes {
		for _, k := range agent.Snapshot().Effective {
			effective[k] = true
		}
	}
	for k, e := range events {
		if !effective[k] {
			specs = append(specs, e.Spec)
		}
	}
	return specs
}

// eventsOver reports whether every node has begun an iteration since the last event started or ended.
func (obs *observer) eventsOver() bool {
	if obs.model.Events.All() == nil {
		return true
	}
	for _, agent := range obs.nodes {
		if !agent.Snapshot().EventsOver {
			return false
		}
	}
	return true
}
