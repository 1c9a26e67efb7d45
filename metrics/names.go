package metrics

import (
	"github.com/prometheus/client_golang/prometheus"

	"github.com/gossiplab/gossiplab/internal/wire/tally"
)

// Users' dashboards and alerts depend on these names: add to them, and never change one.

const (
	summed   = "summed over nodes"
	averaged = "as the mean over nodes, rounded down"
)

var counters = [...]counter{
	newCounter(tally.Gradients, "gradient_evaluations_total", "Local gradients evaluated", summed),
	newCounter(tally.Values, "function_evaluations_total", "Values of a local objective that the method asked for", summed),
	newCounter(tally.Rows, "gradient_rows_total", "Data rows read by gradients and function values", summed),
	newCounter(tally.Rounds, "communication_rounds_total", "Communication rounds finished", averaged),
	newCounter(tally.Iterations, "iterations_total", "Iterations finished", averaged),
	newCounter(tally.Sent, "messages_sent_total", "Messages sent, retries included", summed),
	newCounter(tally.Delivered, "messages_delivered_total", "Messages that arrived, late ones included", summed),
	newCounter(tally.Dropped, "messages_dropped_total", "Messages lost on a link", summed),
	newCounter(tally.Late, "messages_late_total", "Messages that missed the round they were sent for", summed),
	newCounter(tally.Bytes, "sent_bytes_total", "Bytes sent", summed),
}

var gauges = [...]struct {
	desc     *prometheus.Desc
	of       func(*tally.Run) *tally.Gauge
	optional bool // if set, NaN means not measured; otherwise it means diverged
}{
	{desc: describe("optimality_gap", "The objective at the nodes' average, less its optimum."),
		of: func(r *tally.Run) *tally.Gauge { return &r.Gap }},
	{desc: describe("initial_optimality_gap", "The gap at the start, or a thousandth of the objective there if that is more."),
		of: func(r *tally.Run) *tally.Gauge { return &r.Start }},
	{desc: describe("run_gradients", "Gradients per node that the run had taken at its last recorded iteration."),
		of: func(r *tally.Run) *tally.Gauge { return &r.Gradients }},
	{desc: describe("run_rounds", "Communication rounds that the run had taken at its last recorded iteration."),
		of: func(r *tally.Run) *tally.Gauge { return &r.Rounds }},
	{desc: describe("optimum_distance", "Squared distance from the optimum, as the mean over nodes."),
		of: func(r *tally.Run) *tally.Gauge { return &r.Distance }, optional: true},
	{desc: describe("nodes_optimality_gap", "The objective at the nodes' own iterates, less its optimum, as the mean over nodes."),
		of: func(r *tally.Run) *tally.Gauge { return &r.NodeGap }, optional: true},
	{desc: describe("consensus_error", "Squared distance from the nodes' average, summed over nodes."),
		of: func(r *tally.Run) *tally.Gauge { return &r.Consensus }},
	{desc: describe("virtual_time_seconds", "Simulated time at the last recorded iteration."),
		of: func(r *tally.Run) *tally.Gauge { return &r.Time }},
	{desc: describe("graph_edges", "Edges in the latest round's graph."),
		of: func(r *tally.Run) *tally.Gauge { return &r.Edges }},
	{desc: describe("running_nodes", "Nodes that no event has stopped."),
		of: func(r *tally.Run) *tally.Gauge { return &r.Running }},
	{desc: describe("waiting_ratio", "Share of virtual time that nodes spent waiting for messages."),
		of: func(r *tally.Run) *tally.Gauge { return &r.Waiting }},
	{desc: describe("average_drift", "How far mixing has moved the network's average."),
		of: func(r *tally.Run) *tally.Gauge { return &r.Drift }, optional: true},
}

var activeEvent = describe("active_event", "1 for each event that is under way, up to 64 of them.", "event")

var staleness = describe("message_staleness_rounds", "Age, in rounds, of the messages that nodes used.")

// A counter has a name of its own for single nodes, so that summing the total's name never
// counts anything twice.
type counter struct {
	id          tally.Counter
	total, node *prometheus.Desc
}

func newCounter(id tally.Counter, name, help, how string) counter {
	return counter{id, describe(name, help+", "+how+"."), describe("node_"+name, help+", at one node.", "node")}
}

func describe(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc("gossiplab_"+name, help, append([]string{"method"}, labels...), nil)
}
