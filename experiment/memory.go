package experiment

import (
	"cmp"
	"slices"

	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/agreed"
)

// checkMemory refuses a run that would not fit, before its nodes are made.
func (s *setup) checkMemory(traits agreed.Traits) error {
	if need := s.memory(traits); need > s.memoryLimit() {
		return usage.Errorf("%d nodes with %d features and %d links would need about %.3g GiB of memory, above the limit of %g GiB: use fewer, or raise --max-memory",
			s.network.Nodes, s.dim(), s.network.Links, need, s.memoryLimit())
	}
	return nil
}

func (s *setup) memoryLimit() float64 { return cmp.Or(s.config.MaxMemory, settings.DefaultMaxMemory) }

// methodsThatFit is how many of the methods fit in memory together, whichever they are.
func (s *setup) methodsThatFit() int {
	var needs []float64
	for _, m := range s.methods {
		needs = append(needs, s.memory(m.traits))
	}
	slices.Sort(needs)
	count, total := 0, 0.0
	for _, need := range slices.Backward(needs) {
		total += need
		if total <= s.memoryLimit() {
			count++
		}
	}
	return max(count, 1)
}

// memory estimates the GiB that one method's nodes take. It is rough, and leans high.
func (s *setup) memory(traits agreed.Traits) float64 {
	const (
		perNode        = 10 << 10 // a goroutine, its channels and its counters
		perLink        = 300      // its places in three graphs, and in its receiver's channel
		vectorsPerNode = 20       // a method's, its consensus's, its messages and a checkpoint
		vectorsPerLink = 6        // where each link has vectors of its own
	)
	nodes, links, vector := float64(s.network.Nodes), float64(s.network.Links), 8*float64(s.dim())
	bytes := nodes*(perNode+vectorsPerNode*vector) + links*perLink
	if traits.Ratio || traits.PerPeer || s.model.Holds() {
		pairs := links
		remembers := traits.PerPeer || s.model.Missing == wire.Stale || !s.model.Lockstep()
		if remembers && !s.network.Static { // each pair that meets
			pairs = min(cmp.Or(float64(s.network.Pairs), nodes*nodes), links*s.mostRounds())
		}
		bytes += pairs * (perLink + vectorsPerLink*vector)
		if traits.Variant != "" && traits.PerPeer { // flows double a message of up to three vectors
			bytes += pairs * vectorsPerLink * vector
		}
	}
	return bytes / (1 << 30)
}

// mostRounds is about how many rounds the longest method takes.
func (s *setup) mostRounds() float64 {
	rounds := 1.0
	for _, m := range s.methods {
		if m.options.Takes("rounds") {
			rounds = max(rounds, m.options.Float("rounds"))
		}
	}
	return rounds * float64(s.iterations())
}
