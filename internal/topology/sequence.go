// Package topology gives the graph of every round: its shape, how it changes, churn, and how
// fast the sequence mixes.
package topology

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

// Config chooses a sequence of graphs. Each field is the flag of that name, and an empty
// string is a flag not given. The zero value is 20 nodes on a geometric graph, redrawn each round.
type Config struct {
	// Nodes is the number of nodes. 0 means the number in the file, or else 20.
	Nodes int
	// Graph and Dynamics are SPECs, such as "regular:degree=6" and "dropout:p=0.3".
	Graph, Dynamics string
	// GraphFile is the path of a graph to use in place of Graph, and GraphColumns its columns.
	GraphFile, GraphColumns string
	// Contacts is the path of timed contacts to replay. Slot is the span of time that makes
	// one round, and ContactColumns the file's columns.
	Contacts, Slot, ContactColumns string
	// Weights is metropolis, lazy, max-degree, or file for those in GraphFile.
	Weights string
	// LatencyFile is the path of each link's own delay.
	LatencyFile string
	// Churn takes nodes offline and back, as in "up=200,down=20" (mean rounds).
	Churn string
	// Directed makes links one-way.
	Directed bool
	// Seed fixes every random choice.
	Seed uint64
}

// A Sequence is the graph of every round. That graph depends on the Config and the round's
// number alone, so a Sequence has no position, and is safe for concurrent use.
type Sequence struct {
	facts    graph.Facts
	schedule *schedule
	churn    *churn
	weights  graph.Weights
	named    bool                             // a file gave the nodes names
	shared   [2][]atomic.Pointer[graph.Graph] // by snapshot: [0] usual weights, [1] column-stochastic

	delays      graph.Adjacency
	delaySource string

	mixing, usualMixing     *lazy[graph.Mixing]
	spectrum, usualSpectrum *lazy[graph.Spectrum]
	connectivity            *lazy[graph.Connectivity]
}

// NewSequence reads or draws the network. It refuses settings that have no meaning together,
// and a network that never connects. The sites are the names that the data gives to the nodes.
func NewSequence(ctx context.Context, c Config, sites ...string) (*Sequence, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	s := &Sequence{facts: graph.Facts{Directed: c.Directed}, mixing: newLazy[graph.Mixing](), usualMixing: newLazy[graph.Mixing](),
		spectrum: newLazy[graph.Spectrum](), usualSpectrum: newLazy[graph.Spectrum](), connectivity: newLazy[graph.Connectivity]()}
	var err error
	if s.churn, err = parseChurn(c.Churn, c.Seed); err != nil {
		return nil, err
	}
	if err := s.chooseWeights(c); err != nil {
		return nil, err
	}
	switch {
	case c.Contacts != "":
		err = s.loadContacts(ctx, c)
	case c.GraphFile != "":
		err = s.loadGraphFile(ctx, c)
	default:
		err = s.generate(ctx, c)
	}
	if err == nil && c.LatencyFile != "" {
		err = s.loadDelays(ctx, c.LatencyFile, sites)
	}
	if err != nil {
		return nil, err
	}
	s.describe()
	s.allocateShared()
	if s.facts.Static {
		g, err := NewCursor(s, false).At(0)
		if err != nil {
			return nil, err
		}
		s.facts.LeastDegree = g.MaxIn
		for i := range g.Self {
			in, _ := g.In.Of(i)
			out, _ := g.Out.Of(i)
			s.facts.LeastDegree = min(s.facts.LeastDegree, len(in), len(out))
		}
	}
	return s, nil
}

func (c Config) check() error {
	switch {
	case c.Nodes < 0 || c.Nodes > maxEdges:
		return usage.Errorf("--nodes must be a whole number from 1 to %d, not %d", maxEdges, c.Nodes)
	case c.Graph != "" && c.GraphFile != "":
		return usage.Errorf("--graph and --graph-file each give the network: keep one")
	case c.Graph != "" && c.Contacts != "":
		return usage.Errorf("--graph and --contacts each give the network: keep one")
	case c.GraphFile != "" && c.Contacts != "":
		return usage.Errorf("--graph-file and --contacts each give the network: keep one")
	case c.Dynamics != "" && c.Contacts != "":
		return usage.Errorf("--dynamics has no meaning with --contacts, which gives every round's graph: drop it")
	case c.Slot != "" && c.Contacts == "":
		return usage.Errorf("--slot groups the lines of --contacts into rounds: give that file, or drop --slot")
	case c.GraphColumns != "" && c.GraphFile == "":
		return usage.Errorf("--graph-columns gives the columns of --graph-file: give that file, or drop --graph-columns")
	case c.ContactColumns != "" && c.Contacts == "":
		return usage.Errorf("--contact-columns gives the columns of --contacts: give that file, or drop --contact-columns")
	}
	return nil
}

func (s *Sequence) generate(ctx context.Context, c Config) error {
	chosen, makeShape, err := graphs.Parse(cmp.Or(c.Graph, "geometric"))
	if err != nil {
		return err
	}
	base := baseGraph{graphParams: graphParams{cmp.Or(c.Nodes, 20), c.Directed, c.Seed}}
	if base.shape, err = makeShape(chosen, base.graphParams); err != nil {
		return err
	}
	s.facts.Graph = chosen.String()
	base.name = "--graph " + s.facts.Graph
	if base.meanEdges > maxEdges {
		return usage.Errorf("%s on %d nodes has about %.0f million edges a round, and the limit is %d million: use fewer nodes or a sparser graph",
			base.name, base.nodes, math.Ceil(base.meanEdges/1e6), maxEdges/1_000_000)
	}
	if !base.changing {
		return s.applyDynamics(ctx, base, cmp.Or(c.Dynamics, "resample"))
	}
	if c.Dynamics != "" {
		return usage.Errorf("--dynamics has no meaning with %s, which changes by its own rule: drop it", base.name)
	}
	s.facts.Nodes, s.facts.Description = base.nodes, base.description
	s.schedule = redrawn(base)
	s.schedule.description = "changing by its own rule"
	return s.schedule.checkConnects(ctx, base)
}

// applyDynamics sets the schedule from the base graph and a SPEC for --dynamics.
func (s *Sequence) applyDynamics(ctx context.Context, base baseGraph, text string) error {
	chosen, makeSchedule, err := dynamics.Parse(text)
	if err != nil {
		return err
	}
	s.schedule, err = makeSchedule(ctx, chosen, base)
	s.facts.Nodes, s.facts.Description, s.facts.Dynamics = base.nodes, base.description, chosen.String()
	return err
}

// describe completes the facts from the schedule and the churn.
func (s *Sequence) describe() {
	f := &s.facts
	f.Period = s.schedule.period
	f.Links, f.Pairs = int(math.Ceil(s.schedule.meanEdges)), len(s.schedule.union)
	f.Description = fmt.Sprintf("%s on %s, %s", count(f.Nodes, "node"), f.Description, s.schedule.description)
	if f.Directed {
		f.Description += ", with one-way links"
	} else {
		f.Links, f.Pairs = 2*f.Links, 2*f.Pairs
	}
	if f.Weighted {
		f.Description += [...]string{
			graph.Lazy:      ", with lazy Metropolis weights",
			graph.MaxDegree: ", with max-degree weights",
			graph.Given:     ", with the file's weights",
		}[s.weights.Rule]
	}
	if f.Asymmetric {
		f.Description += ", which are not symmetric"
	}
	if s.churn != nil {
		f.Period, f.Churn = 0, s.churn.spec
		f.Description += "; " + s.churn.description
	}
	f.Static = f.Period == 1
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Facts describes the sequence.
func (s *Sequence) Facts() graph.Facts {
	f := s.facts
	f.Notes, f.Names = slices.Clone(f.Notes), slices.Clone(f.Names)
	return f
}
