package experiment

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/gossiplab/gossiplab/internal/input/dataset"
	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/journal"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/agreed"
	"github.com/gossiplab/gossiplab/network"
	"github.com/gossiplab/gossiplab/problem"
)

// A setup is a Config made ready to run: everything read, checked and resolved.
type setup struct {
	runner   *Runner
	config   Config // resolved
	data     *dataset.Dataset
	digest   string // of the data
	problem  *problem.Problem
	locals   []*problem.Local
	sequence *network.Sequence
	network  graph.Facts
	model    *wire.Model
	facts    agreed.Facts
	mixing   *graph.Mixing // once something has needed it
	methods  []*method
	notes    []string
	onNote   func(string)
	folder   *journal.Folder // nil when no files are written
}

func (s *setup) note(format string, args ...any) {
	s.notes = append(s.notes, fmt.Sprintf(format, args...))
	s.tell(s.notes[len(s.notes)-1])
}

func (s *setup) tell(note string) {
	if s.onNote != nil {
		s.onNote(note)
	}
}

// prepare makes a setup. Notes are held back until nothing more can be refused, so that a
// refusal is the only line that the user sees.
func (r *Runner) prepare(ctx context.Context, c Config, onNote func(string)) (*setup, error) {
	s, err := r.load(ctx, c)
	if err != nil {
		return nil, err
	}
	for _, m := range s.methods {
		if err := s.settle(m); err != nil {
			return nil, err
		}
	}
	least := s.methods[0].iters
	for _, m := range s.methods {
		least = min(least, m.iters)
	}
	s.config.Every = cmp.Or(c.Every, (least+rowsPerMethod-1)/rowsPerMethod)
	if !slices.ContainsFunc(s.methods, (*method).wantsTheory) {
		s.config.Iters = least
	}
	s.onNote = onNote
	for _, note := range s.notes {
		s.tell(note)
	}
	for _, m := range s.methods {
		for _, note := range m.notes {
			s.tell(m.label + ": " + note)
		}
	}
	return s, nil
}

// load makes the problem and the network, doing the cheap checks first.
func (r *Runner) load(ctx context.Context, c Config) (s *setup, err error) {
	defaults := DefaultConfig()
	c.Data, c.Objective = cmp.Or(c.Data, defaults.Data), cmp.Or(c.Objective, defaults.Objective)
	c.Scale, c.Partition = cmp.Or(c.Scale, defaults.Scale), cmp.Or(c.Partition, defaults.Partition)
	if len(c.Algo) == 0 {
		c.Algo = defaults.Algo
	}
	if err := settings.Of(&c).Check(); err != nil {
		return nil, err
	}
	if c.Data == "-" && (c.GraphFile == "-" || c.Contacts == "-") {
		return nil, usage.Errorf("the data and the network cannot both come from standard input")
	}
	s = &setup{runner: r, config: c}
	if s.methods, err = parseMethods(c.Algo); err != nil {
		return nil, err
	}
	if err := problem.Check(s.problemConfig(), c.Partition); err != nil {
		return nil, err
	}
	if err := s.loadNetwork(ctx); err != nil {
		return nil, err
	}
	if err := s.loadProblem(ctx); err != nil {
		return nil, err
	}
	s.agree(ctx)
	return s, nil
}

// illConditioned is the κ_g past which a thousand iterations get nowhere.
const illConditioned = 1e6

// agree works out the constants that all nodes know.
func (s *setup) agree(ctx context.Context) {
	f := &s.facts
	*f = agreed.Facts{
		Nodes: s.config.Nodes, Dim: s.data.Features, L1: s.config.L1, MuLocal: math.Inf(1),
		Static: s.network.Static, Directed: s.network.Directed, LeastDegree: s.network.LeastDegree,
		Age:      s.model.Age(16 * s.data.Features), // of a message with two vectors
		Spectrum: func() (graph.Spectrum, error) { return s.sequence.Spectrum(ctx) },
		Mixing: func() (graph.Mixing, error) {
			m, err := s.sequence.Mixing(ctx)
			if err == nil {
				s.mixing = &m
			}
			return m, err
		},
	}
	for i, local := range s.locals { // running means, which are exact where all are equal
		f.LGlobal, f.LLocal = f.LGlobal+(local.Smoothness()-f.LGlobal)/float64(i+1), max(f.LLocal, local.Smoothness())
		f.MuGlobal, f.MuLocal = f.MuGlobal+(local.Convexity()-f.MuGlobal)/float64(i+1), min(f.MuLocal, local.Convexity())
	}
	if kappa := f.LGlobal / f.MuGlobal; f.MuGlobal > 0 && kappa > illConditioned {
		remedy := "a larger --l2 would help"
		if s.config.Scale == "none" {
			remedy = "if the features differ in size, use --scale standard"
		}
		s.note("the problem is badly conditioned (κ_g = %.2g), so every method will be slow: %s", kappa, remedy)
	}
}
