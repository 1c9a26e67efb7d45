package experiment

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/gossiplab/gossiplab/internal/input/dataset"
	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire/agreed"
	"github.com/gossiplab/gossiplab/problem"
)

// A problemSetup is a run's data, its objective and optimum, and each node's share.
type problemSetup struct {
	runner *Runner
	config *Config // the run's, whose data settings it resolves

	data      *dataset.Dataset
	whole     *problem.Problem
	layout    dataset.Model // what the entries of x mean
	everyone  *goal
	goals     cache[*goal] // of fewer members
	locals    []*problem.Local
	names     []string // of the nodes, if the network's file or else the data gives any
	constants record.Problem
	notes     []note.Note
}

// newProblem refuses what is wrong in the settings alone. It reads the data only if that decides the
// number of nodes. Once the network is known, solve does the rest.
func newProblem(ctx context.Context, r *Runner, c *Config) (*problemSetup, error) {
	p := &problemSetup{runner: r, config: c}
	if err := problem.Check(p.wanted(), c.Partition); err != nil {
		return nil, err
	}
	return p, p.countSites(ctx)
}

func (p *problemSetup) wanted() problem.Config {
	c := p.config
	return problem.Config{Objective: c.Objective, Scale: c.Scale, L2: c.L2, L1: c.L1, Intercept: c.Intercept}
}

// solve reads the data, finds the optimum, and deals the rows to the nodes.
func (p *problemSetup) solve(ctx context.Context, network *networkSetup) error {
	c := p.config
	key, err := p.loadData(ctx)
	if err != nil {
		return err
	}
	c.Data = p.data.Source
	if p.data.Test != nil {
		c.Test = p.data.Test.Source
	}
	if p.data.Rows() >= c.Nodes { // else Split has the better message
		if err := p.checkMemory(network, memoryOfNodes(network, p.dim(), agreed.Traits{}, 1), 0); err != nil {
			return err
		}
	}
	p.whole, err = p.runner.problems.Get(cacheKey(key, p.wanted()), func() (*problem.Problem, error) {
		return problem.New(ctx, p.data, p.wanted())
	})
	if err != nil {
		return err
	}
	p.layout = p.whole.Model()
	p.everyone = &goal{problem: p.whole, optimum: p.whole.Optimum()}
	p.notes = slices.Concat(
		note.FromTexts(note.Text, p.data.Notes...),
		note.FromTexts(note.Text, p.layout.Notes...),
		note.FromTexts(note.Optimum, p.everyone.optimum.Note))
	if p.data.Rows() > 0 {
		c.Objective = p.whole.Objective()
	} else {
		if c.L2 != 0 && c.L2 != DefaultConfig().L2 {
			p.notes = append(p.notes, note.New(note.L2Unused, "data", p.data.Name))
		}
		c.L2 = 0
	}
	if p.locals, err = p.whole.Split(ctx, c.Nodes, c.Partition, c.Seed); err != nil {
		return err
	}
	if err := p.nameNodes(network.graphs.Names, network.graphs.Labels); err != nil {
		return err
	}
	p.findConstants()
	p.everyone.unique = p.hasOneOptimum()
	p.noteConditioning()
	return nil
}

func (p *problemSetup) findConstants() {
	c, k := p.config, &p.constants
	*k = record.Problem{
		Data: p.data.Name, Digest: k.Digest, Objective: p.whole.Objective(),
		Classes: len(p.layout.Classes), Intercept: c.Intercept, Saddle: p.layout.Saddle, Rowless: p.data.Rows() == 0,
		Rows: cmp.Or(p.data.Rows(), c.Nodes), Features: p.layout.Features, Nodes: c.Nodes, L2: c.L2, L1: c.L1,
		FStar: p.everyone.optimum.Value, FStarResidual: p.everyone.optimum.Residual, FStarError: finite(p.everyone.optimum.Error),
		MuLocal: math.Inf(1),
	}
	if p.data.Test != nil {
		k.TestRows = p.data.Test.Rows()
	}
	for i, local := range p.locals { // running means, which are exact where all are equal
		k.LGlobal += (local.Smoothness() - k.LGlobal) / float64(i+1)
		k.MuGlobal += (local.Convexity() - k.MuGlobal) / float64(i+1)
		k.LLocal = max(k.LLocal, local.Smoothness())
		k.MuLocal = min(k.MuLocal, local.Convexity())
	}
}

func (p *problemSetup) noteConditioning() {
	const illConditioned = 1e6 // the κ_g past which a thousand iterations get nowhere
	k := &p.constants
	kappa := k.LGlobal / k.MuGlobal
	if k.MuGlobal == 0 || kappa <= illConditioned || k.Rowless {
		return
	}
	remedy := "a larger --l2 would help"
	if p.config.Scale == "none" {
		remedy = "if the features differ in size, use --scale standard"
	}
	p.notes = append(p.notes, note.New(note.IllConditioned, "kappa", fmt.Sprintf("%.2g", kappa), "remedy", remedy))
}

// dim is the length of a node's iterate. Until the problem is solved, it is the least that can be.
func (p *problemSetup) dim() int { return max(p.layout.Dim, p.data.Features) }

// hasOneOptimum reports whether the problem is known to have just one solution.
func (p *problemSetup) hasOneOptimum() bool {
	return p.constants.MuGlobal > 0 || p.layout.StronglyConvex
}
