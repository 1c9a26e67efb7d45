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

// An observer is a method's agents with the means to measure them. It measures from outside, while
// they stand still. That work is in no counter, and no result of it reaches a node.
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
func (obs *observer) findMembers() (running int, err error) {
	if !obs.model.Events.StopNodes() {
		return len(obs.nodes), nil
	}
	isMember := make([]byte, len(obs.nodes))
	var members []*node.Node
	obs.running = nil
	for i, agent := range obs.nodes {
		at := agent.Snapshot()
		if at.Member {
			isMember[i] = 1
			members = append(members, agent)
		}
		if at.Running {
			obs.running = append(obs.running, agent)
		}
	}
	running = len(obs.running)
	if running == 0 {
		obs.running = members
	}
	if obs.running == nil { // out of lockstep, the last may leave just before the first have joined
		obs.running = obs.nodes
	}
	obs.goal, err = obs.problem.goalOf(context.Background(), isMember) // a row is finished even after an interruption
	return running, err
}

// state saves the observer and its agents, or restores ones that have not run.
func (obs *observer) state(c *codec.Codec) {
	c.Vectors(obs.mean)
	obs.agents.state(c)
}

// observe reads the network as the row of the given iteration.
func (obs *observer) observe(iteration int) (o Outcome, err error) {
	o = Outcome{Method: obs.method.Label, Iterations: iteration}
	if o.Running, err = obs.findMembers(); err != nil {
		return o, err
	}
	o.Members = obs.goal.describe()
	n := float64(len(obs.nodes))
	var clocks, waited float64
	clear(obs.drift)
	for _, agent := range obs.nodes {
		at := agent.Snapshot()
		if short := len(at.Drift) - len(obs.drift); short > 0 {
			obs.drift = append(obs.drift, make([]float64, short)...)
		}
		vec.AddScaled(obs.drift[:len(at.Drift)], 1, at.Drift)
		o.Gradients += at.Gradients
		o.Rounds += at.Rounds
		o.InFlight += at.InFlight
		o.Staleness.Max = max(o.Staleness.Max, at.Oldest)
		clocks += at.Clock
		waited += at.Waited
	}
	obs.measureErrors(&o)
	o.Gradients /= int64(n)
	o.Rounds /= int64(n)
	_, o.Time = obs.scheduler.Progress()
	if clocks > 0 {
		o.Waiting = waited / clocks
	}
	o.Drift = math.Sqrt(vec.Dot(obs.drift, obs.drift)) / n
	if obs.drift == nil && o.Rounds > 0 { // the method mixes by a rule of its own
		o.Drift = math.NaN()
	}
	setCounts(&o, obs.counts.Totals())
	o.Epochs = record.Known(float64(o.RowsUsed) / float64(obs.problem.constants.Rows))
	return o, nil
}

func (obs *observer) measureErrors(o *Outcome) {
	n := float64(len(obs.running))
	clear(obs.mean)
	for _, agent := range obs.running {
		vec.AddScaled(obs.mean, 1, agent.Snapshot().Iterate)
	}
	for j := range obs.mean {
		obs.mean[j] /= n
	}
	for _, agent := range obs.running {
		o.Consensus += vec.SquaredDistance(agent.Snapshot().Iterate, obs.mean)
	}
	obs.goal.evaluate(o, obs.mean, o.Consensus/n)
}

// A spread says how far apart the nodes are in their work.
type spread struct {
	meanClock                float64 // in virtual seconds
	fewestRounds, mostRounds int64
}

func (obs *observer) spread() spread {
	s := spread{fewestRounds: math.MaxInt64}
	for _, agent := range obs.nodes {
		at := agent.Snapshot()
		s.meanClock += at.Clock / float64(len(obs.nodes))
		s.fewestRounds = min(s.fewestRounds, at.Rounds)
		s.mostRounds = max(s.mostRounds, at.Rounds)
	}
	return s
}

// mostSampled bounds the nodes whose own gap is worked out, since each takes a pass over the data.
const mostSampled = 100

// nodeGap is the mean gap of the nodes' own iterates.
func (obs *observer) nodeGap() record.Optional {
	sampled := min(len(obs.running), mostSampled)
	var sum float64
	for k := range sampled {
		sum += obs.goal.gap(obs.running[k*len(obs.running)/sampled].Snapshot().Iterate)
	}
	return record.Known(sum / float64(sampled))
}

// nodeGapBound is a cheap bound on the nodes' own gap at the last observation, o. Apart from its l1 term,
// f is L_g-smooth, and an operator F is L_g-Lipschitz.
func (obs *observer) nodeGapBound(o *Outcome) float64 {
	k := &obs.problem.constants
	running := float64(max(o.Running, 1))
	if k.Saddle {
		root := math.Sqrt(o.Gap) + k.LGlobal*math.Sqrt(o.Consensus/running)
		return root * root
	}
	return o.Gap + k.LGlobal*o.Consensus/(2*running) + obs.l1Excess()
}

// l1Excess is how much greater the l1 term is at the nodes, on average, than at their average.
func (obs *observer) l1Excess() float64 {
	l1 := obs.problem.constants.L1
	if l1 == 0 {
		return 0
	}
	// An entry adds nothing if it has the sign of the average's, and otherwise twice its size.
	var sum float64
	for _, agent := range obs.running {
		for j, x := range agent.Snapshot().Iterate {
			if math.Signbit(x) != math.Signbit(obs.mean[j]) {
				sum += 2 * math.Abs(x)
			}
		}
	}
	return l1 * sum / float64(len(obs.running))
}

// nodeLines returns the method's lines of nodes.csv.
func (obs *observer) nodeLines() []byte {
	const usualLength = 64
	lines := make([]byte, 0, usualLength*len(obs.nodes))
	p := obs.problem
	for i, agent := range obs.nodes {
		at, count := agent.Snapshot(), &obs.counts.Nodes[i].Count
		r := record.NodeRow{
			Method: obs.method.Label, Node: i, Name: p.nodeName(i), Rows: p.locals[i].Rows(), Slowdown: obs.model.Slowdown(i),
			Iterations: count[tally.Iterations].Load(), Sent: count[tally.Sent].Load(), Delivered: count[tally.Delivered].Load(),
			Dropped: count[tally.Dropped].Load(), Late: count[tally.Late].Load(),
		}
		if at.Clock > 0 {
			r.Waiting = at.Waited / at.Clock
		}
		if obs.goal.unique && at.Member {
			r.Distance = record.Known(vec.SquaredDistance(at.Iterate, obs.goal.optimum.X))
		}
		lines = record.AppendNode(lines, r)
	}
	return lines
}

// publish sets the gauges that Prometheus reads.
func (obs *observer) publish(o Outcome, startGap float64, events []record.Event) {
	var active []string
	row := record.LastRow(o)
	for _, e := range events {
		if e.ActiveAt(&row) {
			active = append(active, e.Spec)
		}
	}
	obs.counts.ActiveEvents.Store(&active)
	obs.counts.Running.Set(float64(o.Running))
	obs.counts.Start.Set(startGap)
	obs.counts.Gradients.Set(float64(o.Gradients))
	obs.counts.Rounds.Set(float64(o.Rounds))
	obs.counts.Gap.Set(o.Gap)
	obs.counts.Distance.Set(record.Float(o.Distance))
	obs.counts.NodeGap.Set(record.Float(o.NodeGap))
	obs.counts.Consensus.Set(o.Consensus)
	obs.counts.Time.Set(o.Time)
	obs.counts.Waiting.Set(o.Waiting)
	obs.counts.Drift.Set(o.Drift)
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
