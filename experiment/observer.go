package experiment

import (
	"context"
	"math"
	"slices"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
	"github.com/gossiplab/gossiplab/internal/store/codec"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/tally"
	"github.com/gossiplab/gossiplab/node"
)

// An observer measures the agents from outside, while they stand still. Its work is in no
// counter, and nothing flows from it to a node.
type observer struct {
	*agents
	problem *problemSetup
	mean    []float64 // x̄ at the last observation
	drift   []float64

	// Errors are those of the running nodes, against the members' goal.
	running []*node.Node
	goal    *goal
}

// newObserver makes the method's agents, and returns their observer.
func newObserver(s *setup, m *method, model *wire.Model) (*observer, error) {
	a, err := newAgents(s, m, model)
	if err != nil {
		return nil, err
	}
	return &observer{agents: a, problem: s.problem, mean: make([]float64, s.facts.Dim), running: a.nodes, goal: s.problem.everyone}, nil
}

// findMembers looks which nodes are running and which are members. It returns how many are running.
// Should churn have stopped them all, the errors are those of all the members.
func (w *observer) findMembers() (running int, err error) {
	if !w.model.Events.StopNodes() {
		return len(w.nodes), nil
	}
	isMember := make([]byte, len(w.nodes))
	var members []*node.Node
	w.running = nil
	for i, agent := range w.nodes {
		at := agent.Snapshot()
		if at.Member {
			isMember[i] = 1
			members = append(members, agent)
		}
		if at.Running {
			w.running = append(w.running, agent)
		}
	}
	running = len(w.running)
	if running == 0 {
		w.running = members
	}
	if w.running == nil { // out of lockstep, the last may leave just before the first have joined
		w.running = w.nodes
	}
	w.goal, err = w.problem.goalOf(context.Background(), isMember) // a row is finished even after an interruption
	return running, err
}

// state saves the observer and its agents, or restores ones that have not run.
func (w *observer) state(c *codec.Codec) {
	c.Vectors(w.mean)
	w.agents.state(c)
}

// observe reads the network as the row of the given iteration.
func (w *observer) observe(iteration int) (o Outcome, err error) {
	o = Outcome{Method: w.method.Label, Iterations: iteration}
	if o.Running, err = w.findMembers(); err != nil {
		return o, err
	}
	o.Members = w.goal.describe()
	n := float64(len(w.nodes))
	var clocks, waited float64
	clear(w.drift)
	for _, agent := range w.nodes {
		at := agent.Snapshot()
		if short := len(at.Drift) - len(w.drift); short > 0 {
			w.drift = append(w.drift, make([]float64, short)...)
		}
		vec.AddScaled(w.drift[:len(at.Drift)], 1, at.Drift)
		o.Gradients += at.Gradients
		o.Rounds += at.Rounds
		o.InFlight += at.InFlight
		o.Staleness.Max = max(o.Staleness.Max, at.Oldest)
		clocks += at.Clock
		waited += at.Waited
	}
	w.measureErrors(&o)
	o.Gradients /= int64(n)
	o.Rounds /= int64(n)
	_, o.Time = w.scheduler.Progress()
	if clocks > 0 {
		o.Waiting = waited / clocks
	}
	o.Drift = math.Sqrt(vec.Dot(w.drift, w.drift)) / n
	if w.drift == nil && iteration > 0 { // the method mixes by a rule of its own
		o.Drift = math.NaN()
	}
	setCounts(&o, w.counts.Totals())
	o.Epochs = record.Known(float64(o.RowsUsed) / float64(w.problem.constants.Rows))
	return o, nil
}

func (w *observer) measureErrors(o *Outcome) {
	n := float64(len(w.running))
	clear(w.mean)
	for _, agent := range w.running {
		vec.AddScaled(w.mean, 1, agent.Snapshot().Iterate)
	}
	for j := range w.mean {
		w.mean[j] /= n
	}
	for _, agent := range w.running {
		o.Consensus += vec.SquaredDistance(agent.Snapshot().Iterate, w.mean)
	}
	w.goal.evaluate(o, w.mean, o.Consensus/n)
}

// A spread says how far apart the nodes are in their work.
type spread struct {
	meanClock                float64 // in virtual seconds
	fewestRounds, mostRounds int64
}

func (w *observer) spread() spread {
	s := spread{fewestRounds: math.MaxInt64}
	for _, agent := range w.nodes {
		at := agent.Snapshot()
		s.meanClock += at.Clock / float64(len(w.nodes))
		s.fewestRounds = min(s.fewestRounds, at.Rounds)
		s.mostRounds = max(s.mostRounds, at.Rounds)
	}
	return s
}

// mostSampled bounds the nodes whose own gap is worked out, since each takes a pass over the data.
const mostSampled = 100

// nodeGap is the mean gap of the nodes' own iterates.
func (w *observer) nodeGap() record.Optional {
	sampled := min(len(w.running), mostSampled)
	var sum float64
	for k := range sampled {
		sum += w.goal.gap(w.running[k*len(w.running)/sampled].Snapshot().Iterate)
	}
	return record.Known(sum / float64(sampled))
}

// nodeLines returns the method's lines of nodes.csv.
func (w *observer) nodeLines() []byte {
	const usualLength = 64
	lines := make([]byte, 0, usualLength*len(w.nodes))
	p := w.problem
	for i, agent := range w.nodes {
		at, count := agent.Snapshot(), &w.counts.Nodes[i].Count
		r := record.NodeRow{
			Method: w.method.Label, Node: i, Name: p.nodeName(i), Rows: p.locals[i].Rows(), Slowdown: w.model.Slowdown(i),
			Iterations: count[tally.Iterations].Load(), Sent: count[tally.Sent].Load(), Delivered: count[tally.Delivered].Load(),
			Dropped: count[tally.Dropped].Load(), Late: count[tally.Late].Load(),
		}
		if at.Clock > 0 {
			r.Waiting = at.Waited / at.Clock
		}
		if w.goal.unique && at.Member {
			r.Distance = record.Known(vec.SquaredDistance(at.Iterate, w.goal.optimum.X))
		}
		lines = record.AppendNode(lines, r)
	}
	return lines
}

// publish sets the gauges that Prometheus reads.
func (w *observer) publish(o Outcome, startGap float64, events []record.Event) {
	var active []string
	row := record.LastRow(o)
	for _, e := range events {
		if e.ActiveAt(&row) {
			active = append(active, e.Spec)
		}
	}
	w.counts.ActiveEvents.Store(&active)
	w.counts.Running.Set(float64(o.Running))
	w.counts.Start.Set(startGap)
	w.counts.Gradients.Set(float64(o.Gradients))
	w.counts.Rounds.Set(float64(o.Rounds))
	w.counts.Gap.Set(o.Gap)
	w.counts.Distance.Set(record.Float(o.Distance))
	w.counts.NodeGap.Set(record.Float(o.NodeGap))
	w.counts.Consensus.Set(o.Consensus)
	w.counts.Time.Set(o.Time)
	w.counts.Waiting.Set(o.Waiting)
	w.counts.Drift.Set(o.Drift)
}

func setCounts(o *Outcome, t tally.Totals) {
	o.Messages = t.Count[tally.Sent]
	o.Bytes = t.Count[tally.Bytes]
	o.RowsUsed = t.Count[tally.Rows]
	o.Values = t.Count[tally.Values]
	o.Delivered = t.Count[tally.Delivered]
	o.Dropped = t.Count[tally.Dropped]
	o.Late = t.Count[tally.Late]
	o.Staleness.Bounds = slices.Clone(tally.StalenessBounds[:])
	o.Staleness.Counts = t.Staleness[:]
	var used int64
	for _, count := range t.Staleness {
		used += count
	}
	if used > 0 {
		o.Staleness.Mean = float64(t.Count[tally.StalenessSum]) / float64(used)
	}
}
