package wire

import (
	"math"
	"slices"
)

// An EventKind is one of the things that can happen to a network.
type EventKind int

const (
	Cut EventKind = iota
	Slow
	Pause
	Crash
	Leave
	Join
)

// A Condition is what events have made of a node. Where several apply, the greatest holds.
type Condition int

const (
	Running Condition = iota
	Paused            // it does nothing, and keeps its state
	Crashed           // it does nothing, and will start again as a new machine
	Absent            // it is as if crashed, and its data is no part of the problem
)

// LosesState reports whether a node in this condition will start again as a new machine, if at all.
func (c Condition) LosesState() bool { return c == Crashed || c == Absent }

// Condition returns what an event of this kind makes of its nodes while it is active.
func (k EventKind) Condition() Condition {
	return [...]Condition{Cut: Running, Slow: Running, Pause: Paused, Crash: Crashed, Leave: Absent, Join: Absent}[k]
}

// Forever is the end of an event that lasts.
const Forever = math.MaxInt64

// An Event is one --event. It is active from Start up to, but not at, End. So a join is active until
// its nodes arrive.
type Event struct {
	Kind       EventKind
	Spec       string
	Nodes      []int32 // in ascending order
	Timed      bool    // Start and End are virtual nanoseconds, and not rounds
	InRounds   bool    // they were given in rounds, and would differ in time
	Start, End int64
	Factor     float64 // of Slow
}

// A Moment is where one node stands, in its rounds and on its clock.
type Moment struct {
	Round int64
	Time  Time
}

// position returns the moment in the event's own unit.
func (e *Event) position(m Moment) int64 {
	if e.Timed {
		return int64(m.Time)
	}
	return m.Round
}

// ActiveAt reports whether the event is under way.
func (e *Event) ActiveAt(m Moment) bool { return e.Start <= e.position(m) && e.position(m) < e.End }

// Has reports whether the node is one of the event's.
func (e *Event) Has(node int32) bool {
	_, found := slices.BinarySearch(e.Nodes, node)
	return found
}

// Events are all that happens to the nodes of a run. Nobody changes them once the run has begun.
type Events struct {
	List []Event

	// Offline reports whether churn has a node offline in a round, given the answer for an earlier
	// round, or −1 for none. It is nil unless such a node stops, and it then has the condition WhileOffline.
	Offline      func(node int32, round, earlier int64, was bool) bool
	WhileOffline Condition

	// For each node, the places in List of its cuts, and of its other events.
	cuts, others [][]int32
	// last has the last round, and the last time, at which an event starts or ends.
	last Moment
}

func newEvents(list []Event, nodes int) *Events {
	e := &Events{List: list, cuts: make([][]int32, nodes), others: make([][]int32, nodes)}
	for k, event := range list {
		byNode := e.others
		if event.Kind == Cut {
			byNode = e.cuts
		}
		for _, i := range event.Nodes {
			byNode[i] = append(byNode[i], int32(k))
		}
		last := event.End
		if last == Forever {
			last = event.Start
		}
		if event.Timed {
			e.last.Time = max(e.last.Time, Time(last))
		} else {
			e.last.Round = max(e.last.Round, last)
		}
	}
	return e
}

// A Standing is what events have made of one node, as of the last iteration that it began.
type Standing struct {
	Condition Condition
	// Whether churn had the node offline in the last round that was asked about. That saves time, and no more.
	roundsAsked int64 // that round's number, plus 1
	wasOffline  bool
}

// Follow sets the condition for an iteration that begins now. It calls feel with the place in List of each event that applies.
func (s *Standing) Follow(e *Events, node int32, now Moment, feel func(event int32)) {
	s.Condition = Running
	for _, k := range e.others[node] {
		if event := &e.List[k]; event.ActiveAt(now) {
			s.Condition = max(s.Condition, event.Kind.Condition())
			if event.Kind != Slow {
				feel(k)
			}
		}
	}
	if e.Offline == nil {
		return
	}
	s.wasOffline = e.Offline(node, now.Round, s.roundsAsked-1, s.wasOffline)
	s.roundsAsked = now.Round + 1
	if s.wasOffline {
		s.Condition = max(s.Condition, e.WhileOffline)
	}
}

// Slowed returns how long a gradient or a tick that the node begins now takes, if it usually takes d.
// It calls feel as Follow does.
func (e *Events) Slowed(node int32, now Moment, d Time, feel func(event int32)) Time {
	for _, k := range e.others[node] {
		if event := &e.List[k]; event.Kind == Slow && event.ActiveAt(now) {
			d = max(min(d, 1), Nanoseconds(float64(d)*event.Factor))
			feel(k)
		}
	}
	return d
}

// Cutting calls found with the place in List of each active cut that has just one of the two nodes.
func (e *Events) Cutting(from, to int32, m Moment, found func(event int32)) {
	for _, ends := range [...][2]int32{{from, to}, {to, from}} {
		for _, k := range e.cuts[ends[0]] {
			if e.List[k].ActiveAt(m) && !e.List[k].Has(ends[1]) {
				found(k)
			}
		}
	}
}

// OverAt reports whether no event starts or ends after that moment.
func (e *Events) OverAt(m Moment) bool { return m.Round >= e.last.Round && m.Time >= e.last.Time }

// StopNodes reports whether a node may ever not be running. e may be nil.
func (e *Events) StopNodes() bool {
	stops := func(event Event) bool { return event.Kind.Condition() != Running }
	return e != nil && (e.Offline != nil || slices.ContainsFunc(e.List, stops))
}

// LoseMessages reports whether a message may be missing because of an event. e may be nil.
func (e *Events) LoseMessages() bool {
	return e != nil && (e.Offline != nil || slices.ContainsFunc(e.List, func(event Event) bool { return event.Kind != Slow }))
}

// LoseState reports whether a node may crash or leave. e may be nil.
func (e *Events) LoseState() bool {
	loses := func(event Event) bool { return event.Kind == Crash || event.Kind == Leave }
	return e != nil && (e.WhileOffline == Crashed || slices.ContainsFunc(e.List, loses))
}

// All returns the list of events. e may be nil.
func (e *Events) All() []Event {
	if e == nil {
		return nil
	}
	return e.List
}
