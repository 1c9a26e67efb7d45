package judge

import (
	"cmp"
	"math"
	"strings"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

// A Quantity is a figure of a row that is followed along a trace.
type Quantity int

// The first three are the errors that --measure chooses from.
const (
	Gap Quantity = iota
	NodeGap
	Distance
	Consensus
	Accuracy
	Quantities // their number
)

// Measured returns the quantity of a measure.
func Measured(by record.Measure) Quantity {
	switch by {
	case record.Nodes:
		return NodeGap
	case record.Distance:
		return Distance
	}
	return Gap
}

// String returns the quantity's name within a sentence.
func (q Quantity) String() string {
	return [...]string{"gap", "node gap", "distance", "consensus error", "test accuracy"}[q]
}

// Title returns the quantity's name at the start of a sentence.
func (q Quantity) Title() string { return strings.ToUpper(q.String()[:1]) + q.String()[1:] }

// Of returns NaN where the row lacks the quantity, and +Inf where it overflowed.
func (q Quantity) Of(row *record.Row) float64 {
	var v record.Optional
	switch q {
	case Gap:
		v = record.Known(row.Gap)
	case NodeGap:
		v = row.NodeGap
	case Distance:
		v = row.Distance
	case Consensus:
		v = record.Known(row.Consensus)
	case Accuracy:
		v = row.TestAccuracy
	}
	if v.Known && (math.IsNaN(v.Value) || math.IsInf(v.Value, 0)) {
		return math.Inf(1)
	}
	return record.Float(v)
}

// PrecisionFloor returns the precision floor: the least value that means anything, in a run that began
// at the row first.
//
// For a gap that is the rounding in f*, or the bound on its error. A consensus error c adds at most
// Lc/2n to the nodes' gap. The optimum x* is known to within its residual over μ, and an iterate
// gathers rounding over many steps, to about 1e-13 of where it began.
func (q Quantity) PrecisionFloor(p record.Problem, first record.Row) float64 {
	floor := gapRounding(p, first)
	if p.FStarError != nil {
		floor = max(floor, *p.FStarError)
	}
	switch {
	case q == Consensus && p.LGlobal > 0:
		floor *= 2 * float64(p.Nodes) / p.LGlobal
	case q == Distance && p.MuGlobal > 0:
		floor = max(math.Pow(p.FStarResidual/p.MuGlobal, 2), 1e-26*first.Distance.Value)
	}
	return cmp.Or(floor, 1e-32)
}

// gapRounding is the error of one evaluation of the gap. Where f* is about zero, f is a sum of squares
// of residuals, each rounded to 1e-16 of where it began. An operator is good to about 1e-13 of that.
func gapRounding(p record.Problem, first record.Row) float64 {
	start := math.Abs(first.Objective)
	switch {
	case !(start < math.Inf(1)):
		return 1e-16 * math.Abs(p.FStar)
	case p.Saddle:
		return 1e-26 * start
	}
	return max(1e-16*math.Abs(p.FStar), 1e-32*start)
}

// exactBelow is the error up to which a run is exact. Rounding makes the error wander somewhat above
// the precision floor, but a bound on the error of f* does not.
func (q Quantity) exactBelow(p record.Problem, first record.Row) float64 {
	const wander = 100
	if q == Distance {
		return wander * q.PrecisionFloor(p, first)
	}
	return max(q.PrecisionFloor(p, first), wander*gapRounding(p, first))
}
