package experiment

import (
	"context"
	"path/filepath"
	"sync/atomic"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/topology"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/network"
)

// linked is the part of a setup that is the network.
type linked struct {
	sequence *network.Sequence
	network  graph.Facts
	model    *wire.Model
	mixing   *atomic.Pointer[graph.Mixing] // once something has needed it
}

// loadNetwork makes the graphs and the model of their links, and resolves their settings.
func (s *setup) loadNetwork(ctx context.Context) (err error) {
	c := &s.config
	wanted := network.Config{
		Nodes: c.Nodes, Graph: c.Graph, Dynamics: c.Dynamics, GraphFile: c.GraphFile, GraphColumns: c.GraphColumns,
		Contacts: c.Contacts, Slot: c.Slot, ContactColumns: c.ContactColumns, Weights: c.Weights, LatencyFile: c.LatencyFile,
		Churn: c.Churn, Directed: c.Directed, Seed: c.Seed,
	}
	s.sequence, err = s.runner.sequences.Get(cacheKey(wanted), func() (*network.Sequence, error) {
		return network.NewSequence(ctx, wanted)
	})
	if err != nil {
		return err
	}
	s.network = s.sequence.Facts()
	s.notes = append(s.notes, s.network.Notes...)
	c.Nodes, c.Graph, c.Dynamics, c.Churn = s.network.Nodes, s.network.Graph, s.network.Dynamics, s.network.Churn
	c.Weights = s.network.Weights
	for _, path := range []*string{&c.GraphFile, &c.Contacts, &c.LatencyFile} {
		if *path != "" && *path != "-" {
			if *path, err = filepath.Abs(*path); err != nil {
				return err
			}
		}
	}

	links := network.Conditions{
		Timing: c.Timing, Missing: c.Missing, Latency: c.Latency, Compute: c.Compute,
		Drop: c.Drop, Stragglers: c.Stragglers, Bandwidth: c.Bandwidth,
	}
	if s.model, err = links.Model(c.Nodes, c.Directed, c.Seed); err != nil {
		return err
	}
	if delays, source := topology.Delays(s.sequence); source != "" {
		s.model.AddLinkDelays(delays, source)
	}
	if s.network.Asymmetric && s.model.Missing == wire.Symmetric {
		return usage.Errorf("--missing symmetric skips a link at both ends, which keeps only symmetric weights doubly stochastic, and those in the file are not: choose another --missing")
	}
	c.Timing, c.Missing, c.Latency, c.Compute = links.Timing, links.Missing, links.Latency, links.Compute
	c.Drop, c.Stragglers = links.Drop, links.Stragglers
	if s.model.Timing == wire.Free && s.network.Period > 1 && s.model.Compute != nil && s.model.Compute(0, 0) == s.model.Compute(0, 1) {
		s.note("under free timing a node passes over graphs while it computes; with a constant --compute and a sequence that repeats, it may never meet some of its links")
	}
	return nil
}

// agreeOnNetwork sets the constants of the network that all nodes know.
func (s *setup) agreeOnNetwork(ctx context.Context) {
	f := &s.facts
	s.mixing = new(atomic.Pointer[graph.Mixing])
	f.Static, f.Directed, f.Asymmetric, f.LeastDegree = s.network.Static, s.network.Directed, s.network.Asymmetric, s.network.LeastDegree
	f.Lossy, f.Weighted, f.Degrees = s.model.Lossy, s.network.Weighted, s.degrees
	f.Age = s.model.Age(16 * f.Dim) // of a message with two vectors
	f.Spectrum = func() (graph.Spectrum, error) { return s.sequence.Spectrum(ctx) }
	f.Mixing = func() (graph.Mixing, error) {
		m, err := s.sequence.Mixing(ctx)
		if err == nil {
			s.mixing.Store(&m)
		}
		return m, err
	}
}

func (s *setup) degrees() ([]int, error) {
	g, err := topology.NewCursor(s.sequence, false).At(0)
	if err != nil {
		return nil, err
	}
	degrees := make([]int, s.facts.Nodes)
	for i := range degrees {
		peers, _ := g.In.Of(i)
		degrees[i] = len(peers)
	}
	return degrees, nil
}

func (s *setup) describeNetwork() record.Network {
	n := record.Network{
		Description: s.network.Description, Conditions: s.model.Words, Digest: s.network.Digest,
		Static: s.network.Static, Directed: s.network.Directed,
	}
	if m := s.mixing.Load(); m != nil {
		n.Tau, n.Lambda, n.LambdaExact = m.Tau, m.Lambda, m.Exact
	}
	return n
}
