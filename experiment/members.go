package experiment

import (
	"context"
	"fmt"
	"math"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/problem"
)

// A goal is the problem that errors are measured against: that of all nodes, or of the present members.
type goal struct {
	problem *problem.Problem
	optimum problem.Optimum
	members int  // 0 for all nodes
	unique  bool // it is known to have just one solution
}

// goalOf returns the problem of the members. isMember has a byte for each node, which is 1 or 0.
func (p *problemSetup) goalOf(ctx context.Context, isMember []byte) (*goal, error) {
	var members []*problem.Local
	convex := false
	for i, local := range p.locals {
		if isMember[i] == 1 {
			members = append(members, local)
			convex = convex || local.Convexity() > 0
		}
	}
	if len(members) == len(p.locals) || len(members) == 0 {
		return p.everyone, nil
	}
	return p.goals.Get(string(isMember), func() (*goal, error) {
		part, err := p.whole.Among(ctx, members, len(p.locals))
		if err != nil {
			return nil, fmt.Errorf("finding the optimum of %d members: %w", len(members), err)
		}
		return &goal{part, part.Optimum(), len(members), convex || part.Model().StronglyConvex}, nil
	})
}

// gap is f(x) − f*. For an operator F it is ‖F(x)‖².
func (g *goal) gap(x []float64) float64 { return g.problem.Value(x) - g.optimum.Value }

// evaluate sets an outcome's figures of the running nodes' average. spread is their mean squared distance from it.
func (g *goal) evaluate(o *Outcome, mean []float64, spread float64) {
	o.Objective = g.problem.Value(mean)
	o.Gap = o.Objective - g.optimum.Value
	if g.unique {
		o.Distance = record.Known(spread + vec.SquaredDistance(mean, g.optimum.X))
	}
	loss, accuracy := g.problem.Test(mean)
	if !math.IsNaN(loss) {
		o.TestLoss = record.Known(loss)
	}
	if !math.IsNaN(accuracy) {
		o.TestAccuracy = record.Known(accuracy)
	}
}

// describe returns nil for the goal of all nodes.
func (g *goal) describe() *record.Members {
	if g.members == 0 {
		return nil
	}
	return &record.Members{Nodes: g.members, FStar: g.optimum.Value, FStarResidual: g.optimum.Residual, FStarError: finite(g.optimum.Error)}
}
