package experiment

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/dataset"
	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/journal"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/agreed"
	"github.com/gossiplab/gossiplab/network"
	"github.com/gossiplab/gossiplab/problem"
)

// A study is a Config made ready to run: everything read, checked and resolved.
type study struct {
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

func (s *study) note(format string, args ...any) {
	s.notes = append(s.notes, fmt.Sprintf(format, args...))
	s.tell(s.notes[len(s.notes)-1])
}

func (s *study) tell(note string) {
	if s.onNote != nil {
		s.onNote(note)
	}
}

// prepare makes a study. Notes are held back until nothing more can be refused, so that a
// refusal is the only line that the user sees.
func (r *Runner) prepare(ctx context.Context, c Config, onNote func(string)) (*study, error) {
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
func (r *Runner) load(ctx context.Context, c Config) (s *study, err error) {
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
	s = &study{runner: r, config: c}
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

func (s *study) problemConfig() problem.Config {
	c := &s.config
	return problem.Config{Objective: c.Objective, Scale: c.Scale, L2: c.L2, L1: c.L1}
}

func (s *study) loadNetwork(ctx context.Context) (err error) {
	c := &s.config
	wanted := network.Config{
		Nodes: c.Nodes, Graph: c.Graph, Dynamics: c.Dynamics, GraphFile: c.GraphFile, Contacts: c.Contacts,
		Slot: c.Slot, ContactColumns: c.ContactColumns, Churn: c.Churn, Directed: c.Directed, Seed: c.Seed,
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
	for _, path := range []*string{&c.GraphFile, &c.Contacts} {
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
	s.model, err = links.Model(c.Nodes, c.Directed, c.Seed)
	c.Timing, c.Missing, c.Latency, c.Compute = links.Timing, links.Missing, links.Latency, links.Compute
	c.Drop, c.Stragglers = links.Drop, links.Stragglers
	if err == nil && s.model.Timing == wire.Free && s.network.Period > 1 && s.model.Compute != nil && s.model.Compute(0, 0) == s.model.Compute(0, 1) {
		s.note("under free timing a node passes over graphs while it computes; with a constant --compute and a sequence that repeats, it may never meet some of its links")
	}
	return err
}

func (s *study) loadProblem(ctx context.Context) (err error) {
	c, r := &s.config, s.runner
	request := dataset.Request{
		Data: c.Data, Label: c.Label, Positive: c.Positive, IgnoreColumns: c.IgnoreColumns,
		SkipIncomplete: c.SkipIncomplete, Decimal: c.Decimal,
	}
	if strings.HasPrefix(strings.ToLower(strings.TrimSpace(c.Data)), "synthetic") { // nothing else depends on these
		request.Seed, request.MinRows = c.Seed, c.Nodes
	}
	key := cacheKey(request)
	request.Progress = func(done, total int64) { r.progress("downloading "+request.Data, done, total) }
	if s.data, err = r.datasets.Get(key, func() (*dataset.Dataset, error) { return dataset.Load(ctx, request) }); err != nil {
		return err
	}
	c.Data = s.data.Source
	s.digest, _ = r.digests.Get(key, func() (string, error) { return s.data.Digest(), nil })
	s.notes = append(s.notes, s.data.Notes...)
	if s.data.Rows() >= c.Nodes { // else Split has the better message
		if err := s.checkMemory(agreed.Traits{}); err != nil {
			return err
		}
	}
	wanted := s.problemConfig()
	s.problem, err = r.problems.Get(cacheKey(key, wanted), func() (*problem.Problem, error) { return problem.New(ctx, s.data, wanted) })
	if err != nil {
		return err
	}
	c.Objective = s.problem.Objective()
	if note := s.problem.Optimum().Note; note != "" {
		s.note("%s", note)
	}
	s.locals, err = s.problem.Split(ctx, c.Nodes, c.Partition, c.Seed)
	return err
}

// illConditioned is the κ_g past which a thousand iterations get nowhere.
const illConditioned = 1e6

// agree works out the constants that all nodes know.
func (s *study) agree(ctx context.Context) {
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

func (s *study) describeProblem() record.Problem {
	optimum, f := s.problem.Optimum(), &s.facts
	p := record.Problem{
		Data: s.data.Name, Digest: s.digest, Objective: s.config.Objective,
		Rows: s.data.Rows(), Features: f.Dim, Nodes: f.Nodes, L2: s.config.L2, L1: s.config.L1,
		FStar: optimum.Value, FStarResidual: optimum.Residual,
		LGlobal: f.LGlobal, MuGlobal: f.MuGlobal, LLocal: f.LLocal, MuLocal: f.MuLocal,
	}
	if !math.IsInf(optimum.Error, 0) {
		p.FStarError = &optimum.Error
	}
	return p
}

func (s *study) describeNetwork() record.Network {
	n := record.Network{
		Description: s.network.Description, Conditions: s.model.Words, Digest: s.network.Digest,
		Static: s.network.Static, Directed: s.network.Directed,
	}
	if s.mixing != nil {
		n.Tau, n.Lambda, n.LambdaExact = s.mixing.Tau, s.mixing.Lambda, s.mixing.Exact
	}
	return n
}
