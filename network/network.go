// Package network is the scheduler that rewires the nodes' channels each round, and the public
// names for the graphs and links that it follows.
//
// The graph of a round and the fate of a message are functions of the seed and the round
// alone. So every method in a run meets the same network, and a checkpoint stores none of it.
//
// To add a graph of your own to --graph, call [Register]. The other names serve package
// experiment, which is the way to run a simulation from Go.
package network

import (
	"context"

	"github.com/gossiplab/gossiplab/internal/topology"
	"github.com/gossiplab/gossiplab/internal/wire"
)

type (
	// Config chooses a sequence of graphs. Each field is the flag of that name.
	Config = topology.Config
	// A Sequence is the graph of every round. It is safe for concurrent use.
	Sequence = topology.Sequence
	// Conditions are the timing, delays and faults of a run, each as its flag takes it.
	Conditions = wire.Conditions

	// A Topology is a kind of graph of your own: its Name, Doc and numeric Options, whether it
	// is Random or Changing, and the function Edges. docs/networks.md describes each.
	Topology = topology.Topology
	// A Draw asks a Topology for one graph. It has Nodes, Round, Directed, Rand and Options.
	Draw = topology.Draw
)

// NewSequence reads or draws the network. It refuses settings that have no meaning together,
// and a network that never connects.
func NewSequence(ctx context.Context, c Config) (*Sequence, error) {
	return topology.NewSequence(ctx, c)
}

// Register makes t a value of --graph, in place of any built-in graph of that name. Call it
// before any run, from init or main. It panics if t has no Edges, or if its name was
// registered before or is not one lower-case word.
func Register(t Topology) { topology.Register(t) }
