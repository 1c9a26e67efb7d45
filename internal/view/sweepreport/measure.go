package sweepreport

import (
	"math"
	"strconv"

	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/view/figure"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

// A measure is one figure of a run: +Inf where the run never attained it, NaN where not known.
// It is an error, a cost, or neither.
type measure struct {
	Column, Title string // in medians.csv; in the tables
	of            func(outcome) float64
	file, beyond  string // the name of its figure, and what that calls an infinite value

	quantity *judge.Quantity // if it is an error

	cost  *report.Cost          // if it is a cost
	label string                // that of the cost's axis
	least func(outcome) float64 // where the cost is infinite: what it would be at least, with a longer budget
}

func finalOf(q judge.Quantity) measure {
	column := map[judge.Quantity]string{judge.Gap: "gap", judge.NodeGap: "node_gap", judge.Distance: "distance", judge.Accuracy: "test_accuracy"}[q]
	return measure{Column: column, Title: "Final " + q.String(), file: report.FileOf(q), beyond: "diverged", quantity: &q, of: func(o outcome) float64 {
		if v := q.Of(&o.Last); o.Verdict != record.VerdictDiverged || q == judge.Accuracy || math.IsNaN(v) {
			return v
		}
		return math.Inf(1)
	}}
}

func costOf(c *report.Cost, title, label string) measure {
	toTarget := func(o outcome) float64 {
		if o.Verdict != record.VerdictReached {
			return math.Inf(1)
		}
		return c.Of(*o.Reached)
	}
	return measure{Column: c.Name, Title: title, of: toTarget, file: c.Name, beyond: "ε not reached", cost: c, label: label + " to ε", least: spent(c)}
}

// spent bounds the cost of an error that a run did not reach. A run that was cut short would have needed
// more than it had spent, and one that was no longer falling would never have got there.
func spent(c *report.Cost) func(outcome) float64 {
	return func(o outcome) float64 {
		switch o.Verdict {
		case record.VerdictStalled, record.VerdictDiverged, record.VerdictExact:
			return math.Inf(1)
		}
		return c.Of(o.Last)
	}
}

var (
	gradients = costOf(report.Gradients, "Gradients to ε", "Gradients per node")
	rounds    = costOf(report.Rounds, "Rounds to ε", "Rounds")
	seconds   = costOf(report.Time, "Time to ε (s)", "Virtual time (s)")
	duration  = measure{Column: "time_run", Title: "Ran for (s)", of: func(o outcome) float64 { return o.Last.Time }}

	costsOfTarget = map[*report.Cost]measure{
		report.Gradients: gradients, report.Rounds: rounds, report.Time: seconds,
		report.Epochs:   costOf(report.Epochs, "Epochs to ε", "Epochs"),
		report.Messages: costOf(report.Messages, "Messages to ε", "Messages"),
		report.Bytes:    costOf(report.Bytes, "Bytes to ε", "Bytes"),
	}
)

// estimate returns the group's median, or none if some run does not know the figure.
func (g *group) estimate(m measure) estimate {
	values := make([]float64, len(g.sample))
	for i, o := range g.sample {
		if values[i] = m.of(o); math.IsNaN(values[i]) {
			return median(nil)
		}
	}
	return median(values)
}

// atLeast bounds a cost from below.
func (m measure) atLeast() measure {
	return measure{of: func(o outcome) float64 {
		if v := m.of(o); v < math.Inf(1) {
			return v
		}
		return m.least(o)
	}}
}

// figure writes the group's median and its interval for people.
func (g *group) figure(m measure) Figure {
	e, bound := g.estimate(m), figure.Estimate{Low: math.Inf(1), Mid: math.Inf(1), High: math.Inf(1)}
	if m.cost != nil {
		bound = g.estimate(m.atLeast()).Estimate
	}
	f := Figure{Median: g.number(m, e.Mid, bound.Mid), Low: g.number(m, e.Low, bound.Low), High: g.number(m, e.High, bound.High)}
	if e.Size < 2 || f.Low == f.High && (math.IsInf(e.Low, 1) || e.High <= g.floor(m)) {
		f.Low, f.High = "", ""
	}
	return f
}

func (g *group) floor(m measure) float64 {
	if m.quantity == nil || *m.quantity == judge.Accuracy {
		return math.Inf(-1)
	}
	return g.floors[*m.quantity]
}

func (g *group) number(m measure, v, bound float64) string {
	switch {
	case math.IsNaN(v):
		return "–"
	case math.IsInf(v, 1) && m.cost == nil:
		return "diverged"
	case math.IsInf(v, 1) && math.IsInf(bound, 1):
		return "never"
	case math.IsInf(v, 1):
		return "> " + g.number(m, bound, bound)
	case v <= g.floor(m):
		return "≤ " + report.Short(g.floor(m))
	case m.cost != nil && m.cost.Axis.Whole && v < 1e7:
		return strconv.FormatFloat(v, 'f', -1, 64)
	case m.quantity != nil && *m.quantity == judge.Accuracy:
		return strconv.FormatFloat(v, 'f', 4, 64)
	}
	return report.Short(v)
}
