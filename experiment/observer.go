package experiment

import (
	"math"
	"slices"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
	"github.com/gossiplab/gossiplab/internal/store/codec"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire/tally"
)

// An observer measures the agents from outside, while they stand still. Its work is in no
// counter, and nothing flows from it to a node.
type observer struct {
	*agents
	setup *setup
	mean  []float64 // x̄ at the last observation
	drift []float64
}

// newObserver makes the method's agents, and returns their observer.
func (s *setup) newObserver(m *method) (*observer, error) {
	a, err := s.newAgents(m)
	return &observer{agents: a, setup: s, mean: make([]float64, s.facts.Dim)}, err
}

// state saves the observer and its agents, or restores ones that have not run.
func (w *observer) state(c *codec.Codec) {
	c.Vectors(w.mean)
	w.agents.state(c)
}

// observe reads the network, which stands still, as the row of the given iteration.
func (w *observer) observe(iteration int) Outcome {
	o := Outcome{Method: w.method.label, Iterations: iteration}
	n := float64(len(w.nodes))
	var clocks, waited float64
	clear(w.mean)
	clear(w.drift)
	for _, agent := range w.nodes {
		at := agent.Snapshot()
		vec.AddScaled(w.mean, 1, at.Iterate)
		if short := len(at.Drift) - len(w.drift); short > 0 {
			w.drift = append(w.drift, make([]float64, short)...)
		}
		vec.AddScaled(w.drift[:len(at.Drift)], 1, at.Drift)
		o.Gradients, o.Rounds, o.InFlight = o.Gradients+at.Gradients, o.Rounds+at.Rounds, o.InFlight+at.InFlight
		o.Staleness.Max, clocks, waited = max(o.Staleness.Max, at.Oldest), clocks+at.Clock, waited+at.Waited
	}
	for j := range w.mean {
		w.mean[j] /= n
	}
	for _, agent := range w.nodes {
		o.Consensus += vec.SquaredDistance(agent.Snapshot().Iterate, w.mean)
	}
	w.setup.judge(&o, w.mean)
	if w.setup.unique() { // the nodes' spread about their mean, and the mean's own distance
		o.Distance = record.Known(o.Consensus/n + vec.SquaredDistance(w.mean, w.setup.optimum.X))
	}
	o.Gradients, o.Rounds = o.Gradients/int64(n), o.Rounds/int64(n)
	_, o.Time = w.scheduler.Progress()
	if clocks > 0 {
		o.Waiting = waited / clocks
	}
	o.Drift = math.Sqrt(vec.Dot(w.drift, w.drift)) / n
	if w.drift == nil && iteration > 0 {
		o.Drift = math.NaN()
	}
	count(&o, w.counts.Totals())
	return o
}

// mostJudged bounds the nodes whose own gap is worked out, at a pass over the data for each.
const mostJudged = 100

// nodeGap is the mean gap of the nodes' own iterates.
func (w *observer) nodeGap() record.Optional {
	judged, sum := min(len(w.nodes), mostJudged), 0.0
	for k := range judged {
		_, gap := w.setup.evaluate(w.nodes[k*len(w.nodes)/judged].Snapshot().Iterate)
		sum += gap
	}
	return record.Known(sum / float64(judged))
}

// nodeLines returns the method's lines of nodes.csv.
func (w *observer) nodeLines() []byte {
	const usualLine = 64
	s, b := w.setup, make([]byte, 0, usualLine*len(w.nodes))
	for i, agent := range w.nodes {
		at, count := agent.Snapshot(), &w.counts.Nodes[i].Count
		r := record.NodeRow{
			Method: w.method.label, Node: i, Name: s.nodeName(i), Rows: s.locals[i].Rows(), Slowdown: s.model.Slowdown(i),
			Iterations: count[tally.Iterations].Load(), Sent: count[tally.Sent].Load(), Delivered: count[tally.Delivered].Load(),
			Dropped: count[tally.Dropped].Load(), Late: count[tally.Late].Load(),
		}
		if at.Clock > 0 {
			r.Waiting = at.Waited / at.Clock
		}
		if s.unique() {
			r.Distance = record.Known(vec.SquaredDistance(at.Iterate, s.optimum.X))
		}
		b = record.AppendNode(b, r)
	}
	return b
}

// publish sets the gauges.
func (w *observer) publish(o Outcome, start float64) {
	w.counts.Start.Set(start)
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

func count(o *Outcome, t tally.Totals) {
	o.Messages, o.Bytes, o.RowsUsed = t.Count[tally.Sent], t.Count[tally.Bytes], t.Count[tally.Rows]
	o.Values = t.Count[tally.Values]
	o.Delivered, o.Dropped, o.Late = t.Count[tally.Delivered], t.Count[tally.Dropped], t.Count[tally.Late]
	o.Staleness.Bounds, o.Staleness.Counts = slices.Clone(tally.StalenessBounds[:]), t.Staleness[:]
	var used int64
	for _, c := range t.Staleness {
		used += c
	}
	if used > 0 {
		o.Staleness.Mean = float64(t.Count[tally.StalenessSum]) / float64(used)
	}
}
