// Package problem turns data into the nodes' objectives, their constants and the exact optimum.
//
// With N rows (a_j, b_j), of which node i of n holds S_i, and a loss ℓ:
//
//	f_i(x) = (n/N) Σ_{j∈S_i} ℓ(a_j·x, b_j) + (l2/2)‖x‖²
//	f(x)   = (1/n) Σ f_i(x) + l1‖x‖₁
//
// So f and its minimum depend on neither the number of nodes nor the partition.
package problem

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/gossiplab/gossiplab/internal/input/dataset"
	"github.com/gossiplab/gossiplab/internal/numeric/matrix"
	"github.com/gossiplab/gossiplab/internal/numeric/vec"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// Config says which objective to build on the data.
type Config struct {
	Objective string // a SPEC for --objective; empty means auto
	Scale     string // a SPEC for --scale; empty means none
	L2, L1    float64
}

// An Optimum is the minimum of f, found by a centralized solver that shares nothing with the methods.
type Optimum struct {
	X        []float64 // the minimizer; one of them, where there are many
	Value    float64   // f(X)
	Residual float64   // the norm of the least subgradient at X
	Error    float64   // a certified bound on Value − f*; +Inf where none is known
	Note     string    // a line for the user where f* is not attained or is weakly certified
}

// A Problem is the objective f on one data set. Its methods are safe for concurrent use.
type Problem struct {
	a      matrix.CSR
	label  []float64
	loss   *objective
	l2, l1 float64

	chunks     []chunk
	evaluators sync.Pool
	optimum    Optimum
	centred    *centred // nil unless f is a well-conditioned quadratic in few features

	lastSplit chan split // holds one; taking it is a lock that a context can interrupt
}

// The constants are squared again in the theorem and in some methods' steps, so sums of squares
// must stay within the square root of float64's range.
const tooSmall, tooLarge = 1e-150, 1e150

// Check reports what New and Split would refuse in the settings alone, before any data is read.
func Check(c Config, partition string) error {
	if _, _, err := c.parse(); err != nil {
		return err
	}
	_, _, err := parseOrFirst(partitions, partition)
	return err
}

func (c Config) parse() (*objective, scaler, error) {
	for i, v := range []float64{c.L1, c.L2} {
		if !(v >= 0 && v <= tooLarge) {
			return nil, nil, usage.Errorf("--l%d is %v: it must be a number from 0 to %v", i+1, v, tooLarge)
		}
	}
	_, loss, err := parseOrFirst(objectives, c.Objective)
	if err != nil {
		return nil, nil, err
	}
	_, scale, err := parseOrFirst(scales, c.Scale)
	return loss, scale, err
}

func parseOrFirst[T any](table *spec.Table[T], text string) (*spec.Spec, T, error) {
	if text == "" {
		text = table.Names()[0]
	}
	return table.Parse(text)
}

// New builds f and finds its minimum. It keeps parts of data, and changes none.
func New(ctx context.Context, data *dataset.Dataset, c Config) (*Problem, error) {
	loss, scale, err := c.parse()
	if err != nil {
		return nil, err
	}
	if data.Rows() == 0 || data.Features == 0 {
		return nil, usage.Errorf("%s has %d rows and %d features: it needs at least one of each", data.Name, data.Rows(), data.Features)
	}
	p := &Problem{
		a:  matrix.CSR{Cols: data.Features, Start: data.Start, Index: data.Index, Value: data.Value},
		l2: c.L2, l1: c.L1, lastSplit: make(chan split, 1),
	}
	p.lastSplit <- split{}
	if p.loss, p.label, err = resolveLabels(data, loss); err != nil {
		return nil, err
	}
	if err := scale(p); err != nil {
		return nil, usage.Errorf("%s: %w", data.Name, err)
	}
	if err := p.checkMagnitudes(data.Name); err != nil {
		return nil, err
	}
	if err := p.layOut(ctx); err != nil {
		return nil, err
	}
	if err := p.solve(ctx); err != nil {
		return nil, err
	}
	return p, nil
}

func (p *Problem) checkMagnitudes(name string) error {
	values := p.a.Values()
	squares := vec.Dot(values, values)
	switch {
	case !(squares*p.loss.MaxCurvature <= tooLarge):
		return usage.Errorf("%s has feature values as large as %.3g, which overflow the smoothness constant: use --scale max-abs or standard", name, maxAbs(values))
	case !(vec.Dot(p.label, p.label) <= tooLarge):
		return usage.Errorf("%s has labels as large as %.3g, which overflow the objective: use --scale standard", name, maxAbs(p.label))
	case p.l2 >= tooSmall || squares*p.loss.MaxCurvature >= tooSmall:
		return nil
	case maxAbs(values) == 0:
		return usage.Errorf("every feature of %s is zero (after --scale), so with --l2 %v there is nothing to minimize: check the data, or raise --l2", name, p.l2)
	}
	return usage.Errorf("%s has no feature value above %.3g, so the smoothness constant underflows: use --scale max-abs or standard", name, maxAbs(values))
}

func maxAbs(x []float64) (most float64) {
	for _, v := range x {
		most = max(most, math.Abs(v))
	}
	return most
}

// Objective is the name of the loss, with auto resolved.
func (p *Problem) Objective() string { return p.loss.Name }

// Optimum returns the minimum of f, with its own copy of X.
func (p *Problem) Optimum() Optimum {
	o := p.optimum
	o.X = slices.Clone(o.X)
	return o
}
