package experiment

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/agreed"
)

// These estimates refuse a run that would not fit, and say how many methods go at once. They are rough, and
// in GiB. The command line also watches the real figure, with process.Watch.

const (
	gib            = 1 << 30
	perRow         = 64       // bytes: its label, its place at a node, and scratch space
	perValue       = 12       // with its index
	perNode        = 10 << 10 // a goroutine, its channels and its counters
	perLink        = 300      // its places in three graphs, and in its receiver's channel
	perMessage     = 72       // without its numbers
	vectorsPerNode = 20       // a method's, its consensus's, its messages and a checkpoint
	vectorsPerLink = 6        // where each link has vectors of its own
	chocoCopies    = 4        // of a message: Ẑ, (W − I)Ẑ, Q(Z − Ẑ) and the order of its entries
)

// memoryOfData is for so many rows and non-zero values. All methods share it.
func memoryOfData(rows, values int) float64 {
	return (float64(rows)*perRow + float64(values)*perValue) / gib
}

func (p *problemSetup) memory() float64 {
	needed := memoryOfData(p.data.Rows(), len(p.data.Value))
	if test := p.data.Test; test != nil {
		needed += memoryOfData(test.Rows(), len(test.Value))
	}
	return needed
}

// memoryOfNodes is for one method's nodes over so many rounds. It leans high.
func memoryOfNodes(network *networkSetup, dim int, traits agreed.Traits, rounds float64) float64 {
	graphs, model := &network.graphs, network.model
	nodes, links, vector := float64(graphs.Nodes), float64(graphs.Links), 8*float64(dim)
	bytes := nodes*(perNode+vectorsPerNode*vector) + links*perLink
	if traits.Variant == "choco" {
		bytes += nodes * chocoCopies * 8 * float64(traits.Rounds.Width())
	}
	if traits.Ratio || traits.PerPeer || model.KeepsOldMessages() {
		pairs := links
		remembersPeers := traits.PerPeer || model.Missing == wire.Stale || !model.WaitsForRound()
		if remembersPeers && !graphs.Static { // each pair that meets
			pairs = min(cmp.Or(float64(graphs.Pairs), nodes*nodes), links*rounds)
		}
		bytes += pairs * (perLink + vectorsPerLink*vector)
		if traits.Variant != "" && traits.PerPeer { // flows double a message of up to three vectors
			bytes += pairs * vectorsPerLink * vector
		}
	}
	return bytes / gib
}

// memoryOfBacklog is for the messages that a method's nodes hold beyond the newest on each link.
func (m *method) memoryOfBacklog(s *setup, work wire.Work) float64 {
	const few = 4       // rounds of every node's messages, which memoryOfNodes has room for
	if !m.hasRounds() { // a node has one exchange under way at most
		return 0
	}
	backlog := s.network.model.Backlog(work)
	if backlog.Sends <= few*float64(work.Nodes) {
		return 0
	}
	copies := backlog.Sends // a broadcast is copied once
	if m.Traits.PerPeer {
		copies = backlog.Messages
	}
	return (backlog.Messages*perMessage + copies*8*float64(max(s.facts.Dim, m.Traits.Rounds.Width()))) / gib
}

// settleMemory refuses a method that would not fit, before its nodes are made.
func (m *method) settleMemory(s *setup) (err error) {
	defer catch(&err, m.Label)
	c := &s.config
	atLeastOne := func(option string) float64 {
		if m.Options.Takes(option) {
			return max(1, m.Options.Float(option))
		}
		return 1
	}
	rounds := atLeastOne("rounds")
	if m.promise != nil {
		rounds = m.promise.Rounds
	}
	work := wire.Work{
		Nodes: s.facts.Nodes, Links: s.network.graphs.Links, Bytes: 8 * s.facts.Dim,
		Rounds: float64(m.iters) * rounds, Gradients: atLeastOne("steps") / rounds,
		Until: wire.Time(c.Until), MayEndEarly: c.Eps > 0 && !c.Hold,
	}
	nodes := memoryOfNodes(s.network, s.facts.Dim, m.Traits, work.Rounds)
	backlog := m.memoryOfBacklog(s, work)
	m.memory = nodes + backlog
	return s.problem.checkMemory(s.network, nodes, backlog)
}

func memoryLimit(c *Config) float64 { return cmp.Or(c.MaxMemory, settings.DefaultMaxMemory) }

// checkMemory refuses nodes and a backlog that would not fit beside the data, and names the largest of the three.
func (p *problemSetup) checkMemory(network *networkSetup, nodes, backlog float64) error {
	data := p.memory()
	needed := data + nodes + backlog
	switch {
	case needed <= memoryLimit(p.config):
		return nil
	case data >= max(nodes, backlog):
		return tooLarge(p.config, needed, describeData(p.data.Rows(), len(p.data.Value)), "use fewer")
	case nodes >= backlog:
		return tooLarge(p.config, needed, fmt.Sprintf("%d nodes with %d features and %d links", network.graphs.Nodes, p.dim(), network.graphs.Links), "use fewer")
	case !network.model.WaitsForRound():
		return tooLarge(p.config, needed, "the messages in flight", "give a longer tick or shorter delays")
	case network.model.Timing == wire.Async:
		return tooLarge(p.config, needed, "the messages in flight", "give a smaller staleness")
	}
	return tooLarge(p.config, needed, "the messages that wait for stragglers", "give a smaller slowdown or a shorter run")
}

// checkDataFits refuses data before it is made.
func (p *problemSetup) checkDataFits(rows, values int) error {
	needed := memoryOfData(rows, values)
	if needed <= memoryLimit(p.config) {
		return nil
	}
	return tooLarge(p.config, needed, describeData(rows, values), "use fewer")
}

func describeData(rows, values int) string {
	return fmt.Sprintf("the data's %d rows and %d values", rows, values)
}

func tooLarge(c *Config, needed float64, what, remedy string) error {
	return usage.Errorf("%s would need about %.3g GiB of memory, above the limit of %g GiB: %s, or raise --max-memory", what, needed, memoryLimit(c), remedy)
}

// methodsThatFit is how many of the methods fit in memory together, whichever they are.
func (s *setup) methodsThatFit() int {
	var needs []float64
	for _, m := range s.methods {
		needs = append(needs, m.memory)
	}
	slices.Sort(needs)
	count, total := 0, s.problem.memory()
	for _, need := range slices.Backward(needs) {
		total += need
		if total <= memoryLimit(&s.config) {
			count++
		}
	}
	return max(count, 1)
}
