package wire

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gossiplab/gossiplab/internal/numeric/stream"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

var (
	nodesOption  = spec.Option{Name: "nodes", Doc: "such as 3, 0-9, 3+7, names from a file, or a seeded share such as 10%", Type: spec.Text, Required: true}
	atOption     = spec.Option{Name: "at", Doc: "a round, or a virtual time with its unit", Type: spec.Text, Required: true}
	forOption    = spec.Option{Name: "for", Doc: "how long, in rounds or in virtual time as at= is; by default it lasts", Type: spec.Text}
	factorOption = spec.Option{Name: "factor", Doc: "how many times as long", Above: true, Max: 1e9, Default: "10"}

	momentOptions = []spec.Option{nodesOption, atOption}
	spanOptions   = []spec.Option{nodesOption, atOption, forOption}
)

var eventKinds = spec.NewTable[EventKind]("events", "--event", "event").
	Add(spec.Kind{Name: "cut", Doc: "every message between these nodes and the rest is lost", Options: spanOptions}, Cut).
	Add(spec.Kind{Name: "pause", Doc: "these nodes do nothing, and keep their state", Options: spanOptions}, Pause).
	Add(spec.Kind{Name: "crash", Doc: "as pause, but they come back with their data and nothing else", Options: spanOptions}, Crash).
	Add(spec.Kind{Name: "leave", Doc: "they are gone for good, with their data", Options: momentOptions}, Leave).
	Add(spec.Kind{Name: "join", Doc: "they and their data are absent until then", Options: momentOptions}, Join).
	Add(spec.Kind{Name: "slow", Doc: "their gradients and ticks take longer", Options: append(slices.Clip(spanOptions), factorOption)}, Slow)

// A Roster is the network that events happen to.
type Roster struct {
	Nodes, Links int
	Names        []string // nil if the nodes have only numbers
	Seed         uint64

	byName map[string]int32
}

// WithEvents returns the model with the events that these values of --event describe.
func (m *Model) WithEvents(texts []string, roster Roster) (*Model, error) {
	roster.byName = map[string]int32{}
	for i, name := range roster.Names {
		roster.byName[name] = int32(i)
	}
	list := make([]Event, len(texts))
	for k, text := range texts {
		var err error
		if list[k], err = m.parseEvent(text, &roster, stream.New(roster.Seed, "event").At(int64(k))); err != nil {
			return nil, usage.Errorf("--event %s: %w", text, err)
		}
	}
	if event := stopsEveryNode(list, roster.Nodes); event != nil {
		return nil, usage.Errorf("--event %s can leave no node running: spare at least one", event.Spec)
	}
	model := *m
	model.Events = newEvents(list, roster.Nodes)
	if m.Events != nil {
		model.Events.Offline, model.Events.WhileOffline = m.Events.Offline, m.Events.WhileOffline
	}
	model.derive()
	return &model, nil
}

// StopOfflineNodes gives the nodes that churn takes offline that condition.
func (m *Model) StopOfflineNodes(nodes int, condition Condition, offline func(node int32, round, earlier int64, was bool) bool) {
	m.Events = newEvents(nil, nodes)
	m.Events.Offline, m.Events.WhileOffline = offline, condition
	m.derive()
}

func (m *Model) parseEvent(text string, roster *Roster, key stream.Key) (Event, error) {
	s, kind, err := eventKinds.Parse(text)
	if err != nil {
		return Event{}, err
	}
	e := Event{Kind: kind, Spec: s.String(), End: Forever}
	if e.Nodes, err = roster.choose(s.Text("nodes"), key); err != nil {
		return e, err
	}
	if err := e.readSpan(s); err != nil {
		return e, err
	}
	if kind == Slow {
		e.Factor = s.Float("factor")
	}
	switch {
	case e.Timed && !m.TimePasses(roster.Links):
		return e, errors.New("it goes by virtual time, and none passes here: give --compute or --latency, or count in rounds")
	case kind == Slow && m.WaitsForRound() && !m.ComputeTakesTime():
		return e, errors.New("it multiplies the time of a gradient, which is 0 here: give --compute")
	case kind == Cut && len(e.Nodes) == roster.Nodes:
		return e, errors.New("it has every node on one side, so it cuts nothing: name one side only")
	}
	e.InRounds = !e.Timed && (e.Start > 0 || e.End != Forever)
	if !e.Timed && !m.WaitsForRound() { // there round r is the r-th tick
		e.Timed = true
		e.Start = int64(Nanoseconds(float64(e.Start) * float64(m.Tick)))
		if e.End != Forever {
			e.End = int64(Nanoseconds(float64(e.End) * float64(m.Tick)))
		}
	}
	return e, nil
}

func (e *Event) readSpan(s *spec.Spec) (err error) {
	if e.Start, e.Timed, err = parseMoment("at", s.Text("at")); err != nil {
		return err
	}
	if e.Kind == Join {
		e.Start, e.End = 0, e.Start
	}
	if !s.Takes("for") || s.Text("for") == "" {
		return nil
	}
	length, timed, err := parseMoment("for", s.Text("for"))
	switch {
	case err != nil:
		return err
	case length == 0:
		return errors.New("for= must be above 0; leave it out for an event that lasts")
	case timed != e.Timed && e.Start > 0:
		return errors.New("at= and for= must both be rounds, or both have a unit of time")
	}
	e.Timed = timed
	e.End = e.Start + length
	return nil
}

// parseMoment reads a number of rounds, or a duration in nanoseconds.
func parseMoment(option, text string) (value int64, timed bool, err error) {
	rounds, err := strconv.ParseFloat(text, 64)
	if err == nil && rounds >= 0 && rounds <= 1e15 && rounds == math.Floor(rounds) {
		return int64(rounds), false, nil
	}
	d, err := time.ParseDuration(text)
	if err == nil && d >= 0 && d.Seconds() <= year {
		return int64(d), true, nil
	}
	return 0, false, fmt.Errorf("%s must be a whole number of rounds, or a time of up to a year such as 1.5s, not %q", option, text)
}

// choose returns the nodes that a value of nodes= means, in ascending order.
func (r *Roster) choose(text string, key stream.Key) ([]int32, error) {
	if i, ok := r.byName[text]; ok {
		return []int32{i}, nil
	}
	if percent, isShare := strings.CutSuffix(text, "%"); isShare {
		return r.share(percent, key)
	}
	var nodes []int32
	for part := range strings.SplitSeq(text, "+") {
		found, err := r.find(strings.TrimSpace(part))
		if err != nil {
			return nil, err
		}
		nodes = append(nodes, found...)
	}
	slices.Sort(nodes)
	return slices.Compact(nodes), nil
}

func (r *Roster) share(percent string, key stream.Key) ([]int32, error) {
	share, err := strconv.ParseFloat(percent, 64)
	if err != nil || !(share > 0 && share <= 100) {
		return nil, fmt.Errorf("a share of the nodes must be above 0%% and at most 100%%, not %s%%", percent)
	}
	nodes := make([]int32, max(1, int(math.Round(share/100*float64(r.Nodes)))))
	order := key.Rand().Perm(r.Nodes)
	for k := range nodes {
		nodes[k] = int32(order[k])
	}
	slices.Sort(nodes)
	return nodes, nil
}

// find reads one node, or a range of them. Where nodes have names, a number is a name too.
func (r *Roster) find(text string) (nodes []int32, _ error) {
	if i, ok := r.byName[text]; ok {
		return []int32{i}, nil
	}
	from, to, _ := strings.Cut(text, "-")
	first, err1 := strconv.Atoi(from)
	last, err2 := strconv.Atoi(cmp.Or(to, text))
	switch {
	case err1 != nil || err2 != nil || first > last:
		return nil, r.unknown(text)
	case r.Names == nil && last >= r.Nodes:
		return nil, r.unknown(strconv.Itoa(last))
	case r.Names == nil:
		for i := first; i <= last; i++ {
			nodes = append(nodes, int32(i))
		}
		return nodes, nil
	}
	for _, end := range []int{first, last} {
		if _, ok := r.byName[strconv.Itoa(end)]; !ok {
			return nil, r.unknown(strconv.Itoa(end))
		}
	}
	for i, name := range r.Names {
		number, err := strconv.Atoi(name)
		if err == nil && first <= number && number <= last {
			nodes = append(nodes, int32(i))
		}
	}
	return nodes, nil
}

func (r *Roster) unknown(text string) error {
	if r.Names == nil {
		return fmt.Errorf("there is no node %q: the nodes are 0 to %d", text, r.Nodes-1)
	}
	return fmt.Errorf("there is no node %q: the nodes go by their names in the file, such as %q and %q", text, r.Names[0], r.Names[r.Nodes-1])
}

// stopsEveryNode returns an event at whose start no node may be running, or nil. Nobody knows beforehand
// how rounds will fall in time, so an event in rounds is taken to overlap any that is in time.
func stopsEveryNode(list []Event, nodes int) *Event {
	stopped := make([]int, nodes) // 1 + the place of the last event at whose start it was found stopped
	for k, starting := range list {
		if starting.Kind.Condition() == Running {
			continue
		}
		count := 0
		for _, e := range list {
			overlaps := e.Timed != starting.Timed || e.Start <= starting.Start && starting.Start < e.End
			if e.Kind.Condition() == Running || !overlaps {
				continue
			}
			for _, i := range e.Nodes {
				if stopped[i] != k+1 {
					stopped[i] = k + 1
					count++
				}
			}
		}
		if count == nodes {
			return &list[k]
		}
	}
	return nil
}
