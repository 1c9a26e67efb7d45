package report

import (
	"strings"

	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/view/figure"
)

// A Cost is what a method has spent by some row.
type Cost struct {
	Name, Words string // in --x and in the names of files; in a caption
	Title       string // in a switch or above a column
	Axis        figure.Axis
	Of          func(record.Row) float64 // NaN where the row lacks it
}

// The costs.
var (
	Gradients = &Cost{"gradients", "computation", "gradients per node", figure.Axis{Label: "Gradient evaluations per node", Whole: true}, func(r record.Row) float64 { return float64(r.Gradients) }}
	Epochs    = &Cost{"epochs", "passes over the data", "epochs", figure.Axis{Label: "Epochs"}, func(r record.Row) float64 { return record.Float(r.Epochs) }}
	Rounds    = &Cost{"rounds", "communication", "rounds", figure.Axis{Label: "Communication rounds", Whole: true}, func(r record.Row) float64 { return float64(r.Rounds) }}
	Messages  = &Cost{"messages", "messages sent", "messages", figure.Axis{Label: "Messages sent by all nodes", Whole: true}, func(r record.Row) float64 { return float64(r.Messages) }}
	Bytes     = &Cost{"bytes", "bytes sent", "bytes", figure.Axis{Label: "Bytes sent by all nodes", Whole: true}, func(r record.Row) float64 { return float64(r.Bytes) }}
	Time      = &Cost{"time", "virtual time", "virtual time", figure.Axis{Label: "Virtual time (s)"}, func(r record.Row) float64 { return r.Time }}

	Costs = []*Cost{Gradients, Epochs, Rounds, Messages, Bytes, Time}
)

// quantities holds the words for each quantity.
var quantities = [...]struct {
	file, label string
	// The first of each pair is for a problem of minimization, and the second for a saddle problem.
	formula, meaning [2]string
}{
	judge.Gap: {"gap", "Gap", [2]string{"f(x\u0304) − f*", "‖F(z\u0304)‖^2"}, [2]string{
		"The gap is the objective at the nodes' average, less the optimum.",
		"The gap of a saddle problem is the squared norm of its operator F at the nodes' average."}},
	judge.NodeGap: {"node-gap", "Mean node gap", [2]string{"f(x_i) − f*", "‖F(z_i)‖^2"}, [2]string{
		"The node gap is the objective at a node's own iterate, less the optimum, averaged over the nodes.",
		"The node gap of a saddle problem is the squared norm of its operator F at a node's own iterate, averaged over the nodes."}},
	judge.Distance: {"distance", "Mean distance", [2]string{"‖x_i − x*‖^2", "‖z_i − z*‖^2"}, [2]string{
		"The distance is the squared one from a node's iterate to the optimum, averaged over the nodes.",
		"The distance is the squared one from a node's iterate to the saddle point, averaged over the nodes."}},
	judge.Consensus: {"consensus", "Consensus error", [2]string{"‖X − X\u0304‖^2", "‖Z − Z\u0304‖^2"}, [2]string{}},
	judge.Accuracy:  {file: "accuracy", label: "Test accuracy"},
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
func (t Terms) Meaning(q judge.Quantity) string {
	return strings.Join(t.pick(quantities[q].meaning), " ")
}

// Axis returns a quantity's axis, on which a value below the floor is drawn at the floor.
func (t Terms) Axis(q judge.Quantity, floor float64) figure.Axis {
	a := figure.Axis{Label: quantities[q].label, Loose: q == judge.Accuracy}
	if formulas := t.pick(quantities[q].formula); len(formulas) == 1 {
		a.Formula = formulas[0]
	}
	if q != judge.Accuracy {
		a.Log, a.Floor, a.FloorLabel = true, floor, "precision floor"
	}
	if q == judge.Consensus {
		a.FloorLabel = "too small to affect the gap"
	}
	return a
}

// FileOf returns how the names of a quantity's figures begin.
func FileOf(q judge.Quantity) string { return quantities[q].file }

// MeasureFlags returns the flags with which "sim report" draws a quantity.
func MeasureFlags(q judge.Quantity) []string { return []string{"--measure", measureNames[q]} }

// measureNames are the words of --measure, by quantity.
var measureNames = []string{string(record.Average), string(record.Nodes), string(record.Distance), "consensus", "accuracy"}
