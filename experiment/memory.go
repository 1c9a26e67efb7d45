package experiment

import (
	"cmp"
	"slices"

	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/agreed"
)

// memoryNeeded estimates the GiB that one method's nodes take over so many rounds. It is rough,
// and leans high.
func memoryNeeded(network *networkSetup, dim int, traits agreed.Traits, rounds float64) float64 {
	const (
		perNode        = 10 << 10 // a goroutine, its channels and its counters
		perLink        = 300      // its places in three graphs, and in its receiver's channel
		vectorsPerNode = 20       // a method's, its consensus's, its messages and a checkpoint
		vectorsPerLink = 6        // where each link has vectors of its own
	)
	graphs, model := &network.graphs, network.model
	nodes, links, vector := float64(graphs.Nodes), float64(graphs.Links), 8*float64(dim)
	bytes := nodes*(perNode+vectorsPerNode*vector) + links*perLink
	if traits.Ratio || traits.PerPeer || model.Holds() {
		pairs := links
		remembersPeers := traits.PerPeer || model.Missing == wire.Stale || model.Tick > 0
		if remembersPeers && !graphs.Static { // each pair that meets
			pairs = min(cmp.Or(float64(graphs.Pairs), nodes*nodes), links*rounds)
		}
		bytes += pairs * (perLink + vectorsPerLink*vector)
		if traits.Variant != "" && traits.PerPeer { // flows double a message of up to three vectors
			bytes += pairs * vectorsPerLink * vector
		}
	}
	return bytes / (1 << 30)
}

func memoryLimit(c *Config) float64 { return cmp.Or(c.MaxMemory, settings.DefaultMaxMemory) }

// checkMemory refuses a method that would not fit, before its nodes are made.
func checkMemory(c *Config, network *networkSetup, dim int, needed float64) error {
	if needed <= memoryLimit(c) {
		return nil
	}
	return usage.Errorf("%d nodes with %d features and %d links would need about %.3g GiB of memory, above the limit of %g GiB: use fewer, or raise --max-memory",
		network.graphs.Nodes, dim, network.graphs.Links, needed, memoryLimit(c))
}

// methodsThatFit is how many of the methods fit in memory together, whichever they are.
func methodsThatFit(c *Config, methods []*method) int {
	var needs []float64
	for _, m := range methods {
		needs = append(needs, m.memory)
	}
	slices.Sort(needs)
	count, total := 0, 0.0
	for _, need := range slices.Backward(needs) {
		total += need
		if total <= memoryLimit(c) {
			count++
		}
	}
	return max(count, 1)
}
