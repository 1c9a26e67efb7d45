package experiment

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/journal"
	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/topology"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
	"github.com/gossiplab/gossiplab/internal/wire/agreed"
)

// A setup is a Config made ready to run: everything read, checked and resolved.
type setup struct {
	runner  *Runner
	config  Config // resolved
	measure record.Measure
	problem *problemSetup
	network *networkSetup
	facts   agreed.Facts // what the nodes know of both
	methods []*method
	notes   []note.Note     // on the run as a whole
	folder  *journal.Folder // nil when no files are written

	telling sync.Mutex // methods that run side by side call the runner's OnNote one at a time
}

// noteOnce adds a note on the whole run, unless it has one of that kind.
func (s *setup) noteOnce(n note.Note) {
	if _, found := note.Find(s.notes, n.Kind); !found {
		s.notes = append(s.notes, n)
	}
}

// tell passes a note to the runner's OnNote.
func (s *setup) tell(text string) {
	if s.runner.OnNote != nil {
		s.telling.Lock()
		defer s.telling.Unlock()
		s.runner.OnNote(text)
	}
}

// tellMethods tells notes on the methods, each thing once. of returns those on method i.
func (s *setup) tellMethods(of func(i int) []note.Note) {
	var gathered []note.Shared
	for i, m := range s.methods {
		gathered = note.Gather(gathered, m.Label, of(i))
	}
	for _, n := range gathered {
		s.tellNote(n)
	}
}

// tellNote passes over a note that the headline gives.
func (s *setup) tellNote(n note.Shared) {
	if !note.InHeadline(n.Kind) {
		s.tell(n.String())
	}
}

// tellPrepared tells the notes from before the run. Call it once nothing more can be refused, so that
// a refusal is the only line that the user sees.
func (s *setup) tellPrepared() {
	for _, n := range s.notes {
		s.tellNote(note.Shared{Note: n})
	}
	s.tellMethods(func(i int) []note.Note { return s.methods[i].Notes })
}

// prepare makes a setup, or refuses c. It first loads the problem and the network, then settles each
// method's options, and last the budget. Each of these steps writes the defaults that it chose into the setup's Config.
func (r *Runner) prepare(ctx context.Context, c Config) (*setup, error) {
	s, err := r.load(ctx, c)
	if err != nil {
		return nil, err
	}
	for _, m := range s.methods {
		if err := m.settle(s); err != nil {
			return nil, err
		}
	}
	return s, s.settleBudget()
}

// load makes the problem and the network, doing the cheap checks first.
func (r *Runner) load(ctx context.Context, given Config) (s *setup, err error) {
	s = &setup{runner: r, config: withDefaults(given)}
	c := &s.config
	if err := settings.Of(c).Check(); err != nil {
		return nil, err
	}
	if keys := piped(c); len(keys) > 1 {
		return nil, usage.Errorf("--%s and --%s cannot both come from standard input", keys[0], keys[1])
	}
	if s.methods, err = parseMethods(c.Algo); err != nil {
		return nil, err
	}
	if err := defaultCompute(c, s.methods); err != nil {
		return nil, err
	}
	if s.measure, err = parseMeasure(c); err != nil {
		return nil, err
	}
	if s.problem, err = newProblem(ctx, r, c); err != nil {
		return nil, err
	}
	if s.network, err = newNetwork(ctx, r, c, s.problem.sites()); err != nil {
		return nil, err
	}
	if err := s.problem.solve(ctx, s.network); err != nil {
		return nil, err
	}
	// None of the default methods can solve a saddle point, so that problem has defaults of its own.
	if s.problem.constants.Saddle && slices.Equal(c.Algo, DefaultConfig().Algo) {
		if s.methods, err = parseMethods([]string{"extragradient", "extragradient:consensus=warm"}); err != nil {
			return nil, err
		}
	}
	if err := s.loadEvents(); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(s.methods, (*method).hasRounds) {
		s.network.noteWhatMisleads()
	} else { // so that the run's description leaves --timing out
		s.network.model = s.network.model.WithClocks(0, 0)
	}
	s.notes = slices.Concat(s.network.notes, s.problem.notes, s.notesOnUnequalTimes())
	s.facts = agree(ctx, s.problem, s.network)
	return s, nil
}

func withDefaults(c Config) Config {
	defaults := DefaultConfig()
	c.Data = cmp.Or(c.Data, defaults.Data)
	c.Objective = cmp.Or(c.Objective, defaults.Objective)
	c.Scale = cmp.Or(c.Scale, defaults.Scale)
	c.Partition = cmp.Or(c.Partition, defaults.Partition)
	if len(c.Algo) == 0 {
		c.Algo = defaults.Algo
	}
	return c
}

// agree returns the constants that all nodes know before the start.
func agree(ctx context.Context, problem *problemSetup, network *networkSetup) agreed.Facts {
	p, g := &problem.constants, &network.graphs
	return agreed.Facts{
		Nodes: p.Nodes, Dim: problem.dim(), L1: p.L1, Saddle: p.Saddle, Rowless: p.Rowless,
		LGlobal: p.LGlobal, MuGlobal: p.MuGlobal, LLocal: p.LLocal, MuLocal: p.MuLocal,
		Static: g.Static, Directed: g.Directed, Asymmetric: g.Asymmetric, Weighted: g.Weighted, LeastDegree: g.LeastDegree,
		Lossy:    network.withoutEvents.Lossy,
		Age:      network.withoutEvents.Age(16 * problem.dim()), // of a message with two vectors
		Mixing:   func() (graph.Mixing, error) { return network.findMixing(ctx) },
		Spectrum: func() (graph.Spectrum, error) { return network.sequence.Spectrum(ctx) },
		Degrees:  network.degrees,

		Loss: network.withoutEvents.LostExchanges(), Delay: network.withoutEvents.MeanDelay,
		Connectivity: func() (graph.Connectivity, error) { return topology.Connectivity(ctx, network.sequence) },
	}
}

// piped lists the settings that name standard input.
func piped(c *Config) (keys []string) {
	for _, s := range settings.Of(c) {
		if s.Is(settings.Path) && slices.Contains(s.Values(), "-") {
			keys = append(keys, s.Key)
		}
	}
	return keys
}
