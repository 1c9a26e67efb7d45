package experiment

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/gossiplab/gossiplab/internal/input/dataset"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire/agreed"
	"github.com/gossiplab/gossiplab/problem"
)

// posed is the part of a setup that is the problem.
type posed struct {
	data    *dataset.Dataset
	digest  string // of the data, its sites and its test rows
	problem *problem.Problem
	shape   dataset.Model
	locals  []*problem.Local
	optimum problem.Optimum
}

// checkProblem refuses what is wrong in the settings alone, before any data is read.
func (s *setup) checkProblem() error { return problem.Check(s.problemConfig(), s.config.Partition) }

// dim is the length of a node's iterate. Until the problem is posed, it is the least that can be.
func (s *setup) dim() int { return max(s.shape.Dim, s.data.Features) }

// rows is the number of rows that the nodes hold together; one each, where there is no data.
func (s *setup) rows() int { return cmp.Or(s.data.Rows(), s.config.Nodes) }

// evaluate returns the objective and the gap at x. For an operator F, both are ‖F(x)‖².
func (s *setup) evaluate(x []float64) (objective, gap float64) {
	objective = s.problem.Value(x)
	return objective, objective - s.optimum.Value
}

// judge sets the figures of the nodes' average.
func (s *setup) judge(o *Outcome, mean []float64) {
	o.Objective, o.Gap = s.evaluate(mean)
	loss, accuracy := s.problem.Test(mean)
	if !math.IsNaN(loss) {
		o.TestLoss = record.Known(loss)
	}
	if !math.IsNaN(accuracy) {
		o.TestAccuracy = record.Known(accuracy)
	}
}

// nodeGapBound is a cheap bound on the nodes' own gap, since f is L_g-smooth, or F is L_g-Lipschitz.
func (s *setup) nodeGapBound(o *Outcome) float64 {
	if s.shape.Saddle {
		root := math.Sqrt(o.Gap) + s.facts.LGlobal*math.Sqrt(o.Consensus/float64(s.facts.Nodes))
		return root * root
	}
	return o.Gap + s.facts.LGlobal*o.Consensus/float64(2*s.facts.Nodes)
}

// unique reports whether the problem is known to have just one solution.
func (s *setup) unique() bool { return s.facts.MuGlobal > 0 || s.shape.StronglyConvex }

func (s *setup) problemConfig() problem.Config {
	c := &s.config
	return problem.Config{Objective: c.Objective, Scale: c.Scale, L2: c.L2, L1: c.L1, Intercept: c.Intercept}
}

// loadProblem reads the data, solves for the optimum, and deals the rows to the nodes.
func (s *setup) loadProblem(ctx context.Context) error {
	c, defaults := &s.config, DefaultConfig()
	key, err := s.loadData(ctx)
	if err != nil {
		return err
	}
	c.Data = s.data.Source
	if s.data.Test != nil {
		c.Test = s.data.Test.Source
	}
	s.notes = append(s.notes, s.data.Notes...)
	if s.data.Rows() >= c.Nodes { // else Split has the better message
		if err := s.checkMemory(agreed.Traits{}); err != nil {
			return err
		}
	}
	wanted := s.problemConfig()
	s.problem, err = s.runner.problems.Get(cacheKey(key, wanted), func() (*problem.Problem, error) { return problem.New(ctx, s.data, wanted) })
	if err != nil {
		return err
	}
	s.shape, s.optimum = s.problem.Model(), s.problem.Optimum()
	s.notes = append(s.notes, s.shape.Notes...)
	if note := s.optimum.Note; note != "" {
		s.note("%s", note)
	}
	if s.data.Rows() > 0 {
		c.Objective = s.problem.Objective()
	} else {
		if c.L2 != 0 && c.L2 != defaults.L2 {
			s.note("--l2 is not added to --data %s, so it has no effect", s.data.Name)
		}
		c.L2 = 0
	}
	if s.shape.Saddle && slices.Equal(c.Algo, defaults.Algo) { // none of which could run
		c.Algo = []string{"extragradient", "extragradient:consensus=warm"}
		if s.methods, err = parseMethods(c.Algo); err != nil {
			return err
		}
	}
	if s.locals, err = s.problem.Split(ctx, c.Nodes, c.Partition, c.Seed); err == nil {
		s.seatSites()
	}
	return err
}

// illConditioned is the κ_g past which a thousand iterations get nowhere.
const illConditioned = 1e6

// agreeOnProblem sets the constants of the problem that all nodes know.
func (s *setup) agreeOnProblem() {
	f := &s.facts
	f.Nodes, f.Dim, f.L1, f.MuLocal, f.Saddle = s.config.Nodes, s.dim(), s.config.L1, math.Inf(1), s.shape.Saddle
	for i, local := range s.locals { // running means, which are exact where all are equal
		f.LGlobal, f.LLocal = f.LGlobal+(local.Smoothness()-f.LGlobal)/float64(i+1), max(f.LLocal, local.Smoothness())
		f.MuGlobal, f.MuLocal = f.MuGlobal+(local.Convexity()-f.MuGlobal)/float64(i+1), min(f.MuLocal, local.Convexity())
	}
	if kappa := f.LGlobal / f.MuGlobal; f.MuGlobal > 0 && kappa > illConditioned && s.data.Rows() > 0 {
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
		Data: s.data.Name, Digest: s.digest, Objective: s.problem.Objective(),
		Classes: len(s.shape.Classes), Intercept: s.config.Intercept, Saddle: f.Saddle, Rowless: s.data.Rows() == 0,
		Rows: s.rows(), Features: s.shape.Features, Nodes: f.Nodes, L2: s.config.L2, L1: s.config.L1,
		FStar: optimum.Value, FStarResidual: optimum.Residual,
		LGlobal: f.LGlobal, MuGlobal: f.MuGlobal, LLocal: f.LLocal, MuLocal: f.MuLocal,
	}
	if s.data.Test != nil {
		p.TestRows = s.data.Test.Rows()
	}
	if !math.IsInf(optimum.Error, 0) {
		p.FStarError = &optimum.Error
	}
	return p
}
