package record

import (
	"encoding/json"
	"math"
	"strconv"
)

// An Optional is a figure that may not have been measured, or may have no meaning. Unlike NaN
// it leaves rows comparable, and is told apart from a run that overflowed.
type Optional struct {
	Value float64
	Known bool
}

// Known returns v as a figure that was measured.
func Known(v float64) Optional { return Optional{v, true} }

// Float returns the value, or NaN if there is none.
func Float(o Optional) float64 {
	if !o.Known {
		return math.NaN()
	}
	return o.Value
}

// MarshalJSON writes null for a figure that is not known, or not finite.
func (o Optional) MarshalJSON() ([]byte, error) {
	v := Float(o)
	return figure{&v}.MarshalJSON()
}

// UnmarshalJSON reads null as not known.
func (o *Optional) UnmarshalJSON(data []byte) error {
	*o = Optional{Known: string(data) != "null"}
	return json.Unmarshal(data, &o.Value)
}

// AppendOptional appends a CSV cell, which is empty for a figure that is not known.
func AppendOptional(b []byte, o Optional) []byte {
	if !o.Known {
		return b
	}
	return strconv.AppendFloat(b, o.Value, 'g', -1, 64)
}

// A Measure is the error by which runs are stopped, ranked and plotted. Empty means Average.
type Measure string

const (
	Average  Measure = "average"  // gap
	Nodes    Measure = "nodes"    // node_gap
	Distance Measure = "distance" // distance
)

// Error returns the row's error by that measure, or NaN if the row does not have it.
func Error(r Row, by Measure) float64 {
	switch by {
	case Nodes:
		return Float(r.NodeGap)
	case Distance:
		return Float(r.Distance)
	}
	return r.Gap
}

// NodesApart reports whether the nodes' own gap is far above that of their average, which no
// node has, so that to quote the latter would mislead.
func NodesApart(r Row) bool {
	rounding := 1e-13 * math.Abs(r.Objective)
	return r.NodeGap.Known && r.NodeGap.Value > 10*max(r.Gap, rounding, 1e-25)
}

// LastRow returns the run's last line in the trace.
func LastRow(r Run) Row {
	return Row{
		Method: r.Method, Iteration: r.Iterations, Gradients: r.Gradients, Rounds: r.Rounds,
		Messages: r.Messages, Bytes: r.Bytes, Time: r.Time, Objective: r.Objective, Gap: r.Gap, Consensus: r.Consensus,
		Distance: r.Distance, NodeGap: r.NodeGap, TestLoss: r.TestLoss, TestAccuracy: r.TestAccuracy,
	}
}

func parseOptional(o *Optional, cell string) (err error) {
	if o.Known = cell != ""; o.Known {
		o.Value, err = strconv.ParseFloat(cell, 64)
	}
	return err
}
