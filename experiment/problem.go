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
	c.Objective = s.problem.Objective()
	if note := s.problem.Optimum().Note; note != "" {
		s.note("%s", note)
	}
	s.locals, err = s.problem.Split(ctx, c.Nodes, c.Partition, c.Seed)
	return err
}

func (s *setup) describeProblem() record.Problem {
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
