package experiment

import (
	"context"
	"path/filepath"
	"sync/atomic"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/topology"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/network"
)

// A networkSetup is a run's graphs, and the model of its timing, delays and faults.
type networkSetup struct {
	sequence      *network.Sequence
	graphs        graph.Facts
	model         *wire.Model
	withoutEvents *wire.Model                  // without --event; defaults and searches go by this one
	mixing        atomic.Pointer[graph.Mixing] // nil until something has needed it
	notes         []note.Note
}

// newNetwork also resolves the network's settings in c.
func newNetwork(ctx context.Context, r *Runner, c *Config, sites []string) (*networkSetup, error) {
	n := &networkSetup{}
	if err := n.loadGraphs(ctx, r, c, sites); err != nil {
		return nil, err
	}
	return n, n.loadModel(c)
}

func (n *networkSetup) loadGraphs(ctx context.Context, r *Runner, c *Config, sites []string) (err error) {
	wanted := network.Config{
		Nodes: c.Nodes, Graph: c.Graph, Dynamics: c.Dynamics, GraphFile: c.GraphFile, GraphColumns: c.GraphColumns,
		Contacts: c.Contacts, Slot: c.Slot, ContactColumns: c.ContactColumns, Weights: c.Weights, LatencyFile: c.LatencyFile,
		Churn: c.Churn, Directed: c.Directed, Seed: c.Seed,
	}
	n.sequence, err = r.sequences.Get(cacheKey(wanted, sites), func() (*network.Sequence, error) {
		return topology.NewSequence(ctx, wanted, sites...)
	})
	if err != nil {
		return err
	}
	n.graphs = n.sequence.Facts()
	n.notes = note.FromTexts(note.Text, n.graphs.Notes...)
	c.Nodes = n.graphs.Nodes
	c.Graph = n.graphs.Graph
	c.Dynamics = n.graphs.Dynamics
	c.Churn = n.graphs.Churn
	c.Weights = n.graphs.Weights
	for _, path := range []*string{&c.GraphFile, &c.Contacts, &c.LatencyFile} {
		if *path == "" || *path == "-" {
			continue
		}
		if *path, err = filepath.Abs(*path); err != nil {
			return err
		}
	}
	return nil
}

func (n *networkSetup) loadModel(c *Config) error {
	conditions := network.Conditions{
		Timing: c.Timing, Missing: c.Missing, Latency: c.Latency, Compute: c.Compute,
		Drop: c.Drop, Stragglers: c.Stragglers, Bandwidth: c.Bandwidth,
	}
	model, err := conditions.Model(c.Nodes, c.Directed, c.Seed)
	if err != nil {
		return err
	}
	n.model, n.withoutEvents = model, model
	c.Timing, c.Missing = conditions.Timing, conditions.Missing
	c.Latency, c.Compute = conditions.Latency, conditions.Compute
	c.Drop, c.Stragglers = conditions.Drop, conditions.Stragglers
	if delays, source := topology.Delays(n.sequence); source != "" {
		model.AddLinkDelays(delays, source)
	}
	if n.graphs.Asymmetric && model.Missing == wire.Symmetric {
		return usage.Errorf("--missing symmetric skips a link at both ends, which keeps only symmetric weights doubly stochastic, and those in the file are not: choose another --missing")
	}
	switch whileOffline, offline := topology.Offline(n.sequence); whileOffline {
	case "pause":
		model.StopOfflineNodes(c.Nodes, wire.Paused, offline)
	case "crash":
		model.StopOfflineNodes(c.Nodes, wire.Crashed, offline)
	}
	return nil
}

// noteWhatMisleads adds the notes on the finished model.
func (n *networkSetup) noteWhatMisleads() {
	model := n.model
	if model.KnowsOfLoss() {
		n.notes = append(n.notes, note.New(note.IdealLoss))
	}
	offlineTakesTime := model.ComputeTakesTime() && !n.withoutEvents.Events.StopNodes()
	if model.Timing == wire.Deadline && n.graphs.Churn != "" && model.Delayed && !offlineTakesTime {
		n.notes = append(n.notes, note.New(note.OfflineRaces))
	}
	constantCompute := model.Compute != nil && model.Compute(0, 0) == model.Compute(0, 1)
	if model.Timing == wire.Free && n.graphs.Period > 1 && constantCompute {
		n.notes = append(n.notes, note.New(note.GraphsPassedOver))
	}
}

// findMixing returns τ and λ, and keeps them for the summary.
func (n *networkSetup) findMixing(ctx context.Context) (graph.Mixing, error) {
	mixing, err := n.sequence.Mixing(ctx)
	if err == nil {
		n.mixing.Store(&mixing)
	}
	return mixing, err
}

// degrees returns how many nodes each node hears in the first round.
func (n *networkSetup) degrees() ([]int, error) {
	g, err := topology.NewCursor(n.sequence, false).At(0)
	if err != nil {
		return nil, err
	}
	degrees := make([]int, n.graphs.Nodes)
	for i := range degrees {
		degrees[i] = int(g.In.Degree(int32(i)))
	}
	return degrees, nil
}

func (n *networkSetup) describe() record.Network {
	described := record.Network{
		Description: n.graphs.Description, Conditions: n.model.Words, Digest: n.graphs.Digest,
		Static: n.graphs.Static, Directed: n.graphs.Directed,
	}
	if m := n.mixing.Load(); m != nil {
		described.Tau, described.Lambda, described.LambdaExact = m.Tau, m.Lambda, m.Exact
	}
	return described
}
