package experiment

import (
	"cmp"

	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/agreed"
)

// checkMemory refuses a run that would not fit, before its nodes are made. The estimate
// is rough, and leans high.
func (s *setup) checkMemory(traits agreed.Traits) error {
	const (
		perNode        = 10 << 10 // a goroutine, its channels and its counters
		perLink        = 200      // its places in three graphs, and its stamps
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
	if limit := cmp.Or(s.config.MaxMemory, settings.DefaultMaxMemory); bytes/(1<<30) > limit {
		return usage.Errorf("%d nodes with %d features and %.0f links would need about %.3g GiB of memory, above the limit of %g GiB: use fewer, or raise --max-memory",
			s.network.Nodes, s.dim(), links, bytes/(1<<30), limit)
	}
	return nil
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
