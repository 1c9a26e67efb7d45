package report

import (
	"cmp"
	"math"
	"strings"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/view/figure"
)

// A Cost is what a method has spent by some row.
type Cost struct {
	Name, Words string // in --x and in the names of files; in a caption
	Axis        figure.Axis
	Of          func(record.Row) float64
}

// The costs.
var (
	Gradients = &Cost{"gradients", "computation", figure.Axis{Label: "Gradient evaluations per node", Whole: true}, func(r record.Row) float64 { return float64(r.Gradients) }}
	Rounds    = &Cost{"rounds", "communication", figure.Axis{Label: "Communication rounds", Whole: true}, func(r record.Row) float64 { return float64(r.Rounds) }}
	Bytes     = &Cost{"bytes", "bytes sent", figure.Axis{Label: "Bytes sent by all nodes", Whole: true}, func(r record.Row) float64 { return float64(r.Bytes) }}
	Time      = &Cost{"time", "virtual time", figure.Axis{Label: "Virtual time (s)"}, func(r record.Row) float64 { return r.Time }}

	costs = []*Cost{Gradients, Rounds, Bytes, Time}
)

// A Quantity is what plots show against a cost.
type Quantity int

// The first three are the measures.
const (
	Gap Quantity = iota
	NodeGap
	Distance
	Consensus
	Accuracy
)

var quantities = [...]struct {
	name, file, label string
	// The first of each pair is for a problem of minimization, and the second for a saddle problem.
	formula, meaning [2]string
}{
	Gap: {"gap", "gap", "Gap", [2]string{"f(x\u0304) − f*", "‖F(z\u0304)‖^2"}, [2]string{
		"The gap is the objective at the nodes' average, less the optimum.",
		"The gap of a saddle problem is the squared norm of its operator F at the nodes' average."}},
	NodeGap: {"node gap", "node-gap", "Mean node gap", [2]string{"f(x_i) − f*", "‖F(z_i)‖^2"}, [2]string{
		"The node gap is the objective at a node's own iterate, less the optimum, averaged over the nodes.",
		"The node gap of a saddle problem is the squared norm of its operator F at a node's own iterate, averaged over the nodes."}},
	Distance: {"distance", "distance", "Mean distance", [2]string{"‖x_i − x*‖^2", "‖z_i − z*‖^2"}, [2]string{
		"The distance is the squared one from a node's iterate to the optimum, averaged over the nodes.",
		"The distance is the squared one from a node's iterate to the saddle point, averaged over the nodes."}},
	Consensus: {"consensus error", "consensus", "Consensus error", [2]string{"‖X − X\u0304‖^2", "‖Z − Z\u0304‖^2"}, [2]string{}},
	Accuracy:  {name: "test accuracy", file: "accuracy", label: "Test accuracy"},
}

// Terms says which kinds of problem a page is about. A sweep may have both.
type Terms [2]bool

// With adds a problem's kind.
func (t Terms) With(p record.Problem) Terms { return Terms{t[0] || !p.Saddle, t[1] || p.Saddle} }

func (t Terms) pick(texts [2]string) (picked []string) {
	for kind, text := range texts {
		if t[kind] {
			picked = append(picked, text)
		}
	}
	return picked
}

// Meaning defines a measure.
func (t Terms) Meaning(q Quantity) string { return strings.Join(t.pick(quantities[q].meaning), " ") }

// Axis returns a quantity's axis, on which a value below the floor is drawn at the floor.
func (t Terms) Axis(q Quantity, floor float64) figure.Axis {
	a := figure.Axis{Label: quantities[q].label, Loose: q == Accuracy}
	if formulas := t.pick(quantities[q].formula); len(formulas) == 1 {
		a.Formula = formulas[0]
	}
	if q != Accuracy {
		a.Log, a.Floor, a.FloorLabel = true, floor, "precision floor"
	}
	if q == Consensus {
		a.FloorLabel = "too small to affect the gap"
	}
	return a
}

// Measured returns the quantity of a measure.
func Measured(by record.Measure) Quantity {
	return map[record.Measure]Quantity{record.Nodes: NodeGap, record.Distance: Distance}[by]
}

// String returns its name within a sentence.
func (q Quantity) String() string { return quantities[q].name }

// Title returns its name at the start of one.
func (q Quantity) Title() string { return strings.ToUpper(q.String()[:1]) + q.String()[1:] }

// File returns how the names of its figures begin.
func (q Quantity) File() string { return quantities[q].file }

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

// Floor returns the least value that means anything, in a run that began at the row first.
//
// For a gap that is the rounding in f*, or the bound on its error. Where f* is about zero, f is
// a sum of squares of residuals that are each rounded to 1e-16 of where they began. An operator
// and an iterate gather rounding over many steps, to about 1e-13 of where they began. A consensus
// error c adds at most Lc/2n to the nodes' gap, and x* is known to within its residual over μ.
func (q Quantity) Floor(p record.Problem, first record.Row) float64 {
	floor := 1e-16 * math.Abs(p.FStar)
	if start := math.Abs(first.Objective); start < math.Inf(1) {
		floor = max(floor, 1e-32*start)
		if p.Saddle {
			floor = 1e-26 * start
		}
	}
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
