package experiment

import (
	"context"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/dataset"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire/agreed"
	"github.com/gossiplab/gossiplab/problem"
)

// posed is the part of a setup that is the problem.
type posed struct {
	data    *dataset.Dataset
	digest  string // of the data
	problem *problem.Problem
	locals  []*problem.Local
	optimum problem.Optimum
}

// checkProblem refuses what is wrong in the settings alone, before any data is read.
func (s *setup) checkProblem() error { return problem.Check(s.problemConfig(), s.config.Partition) }

// dim is the length of a node's iterate.
func (s *setup) dim() int { return s.data.Features }

// rows is the number of rows that the nodes hold together.
func (s *setup) rows() int { return s.data.Rows() }

// evaluate returns the objective and the gap at x.
func (s *setup) evaluate(x []float64) (objective, gap float64) {
	objective = s.problem.Value(x)
	return objective, objective - s.optimum.Value
}

// judge sets the figures of the nodes' average.
func (s *setup) judge(o *Outcome, mean []float64) { o.Objective, o.Gap = s.evaluate(mean) }

// nodeGapBound is a cheap bound on the nodes' own gap, since f is L_g-smooth.
func (s *setup) nodeGapBound(o *Outcome) float64 {
	return o.Gap + s.facts.LGlobal*o.Consensus/float64(2*s.facts.Nodes)
}

// unique reports whether the problem is known to have just one solution.
func (s *setup) unique() bool { return s.facts.MuGlobal > 0 }

func (s *setup) problemConfig() problem.Config {
	c := &s.config
	return problem.Config{Objective: c.Objective, Scale: c.Scale, L2: c.L2, L1: c.L1}
}

// loadProblem reads the data, solves for the optimum, and deals the rows to the nodes.
func (s *setup) loadProblem(ctx context.Context) (err error) {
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
	c.Objective, s.optimum = s.problem.Objective(), s.problem.Optimum()
	if note := s.optimum.Note; note != "" {
		s.note("%s", note)
	}
	s.locals, err = s.problem.Split(ctx, c.Nodes, c.Partition, c.Seed)
	return err
}

// illConditioned is the κ_g past which a thousand iterations get nowhere.
const illConditioned = 1e6

// agreeOnProblem sets the constants of the problem that all nodes know.
func (s *setup) agreeOnProblem() {
	f := &s.facts
	f.Nodes, f.Dim, f.L1, f.MuLocal = s.config.Nodes, s.dim(), s.config.L1, math.Inf(1)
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

func (s *setup) describeProblem() record.Problem {
	optimum, f := s.optimum, &s.facts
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

func (s *setup) writeSolutions(solutions [][]float64) error {
	return record.WriteFile(s.folder.Path(record.SolutionFile), func(w io.Writer) error {
		_, err := io.WriteString(w, "method,feature,value\n")
		for i, x := range solutions {
			label := record.Cell(s.methods[i].label)
			for j := 0; j < len(x) && err == nil; j++ {
				feature := strconv.Itoa(j + 1)
				if s.data.Names != nil {
					feature = record.Cell(s.data.Names[j])
				}
				_, err = fmt.Fprintf(w, "%s,%s,%s\n", label, feature, spec.Format(x[j]))
			}
		}
		return err
	})
}
