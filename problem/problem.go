// Package problem turns data into the nodes' objectives, their constants and the exact optimum.
//
// With N rows (a_j, b_j), of which node i of n holds S_i, and a loss ℓ:
//
//	f_i(x) = (n/N) Σ_{j∈S_i} ℓ(a_j·x, b_j) + (l2/2)‖x‖²
//	f(x)   = (1/n) Σ f_i(x) + l1‖x‖₁
//
// So f and its minimum depend on neither the number of nodes nor the partition. [Register] adds a
// loss, and [RegisterFamily] any smooth convex f_i, or any monotone operator, that needs no rows.
package problem

import (
	"context"
	"math"
	"slices"

	"github.com/gossiplab/gossiplab/internal/input/dataset"
	"github.com/gossiplab/gossiplab/internal/numeric/vec"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// Config says which objective to build on the data.
type Config struct {
	Objective string // a SPEC for --objective; empty means auto
	Scale     string // a SPEC for --scale; empty means none
	L2, L1    float64
	Intercept bool // append a feature that is 1, after scaling
}

// An Optimum is the minimum of f, found by a centralized solver that shares nothing with the methods.
// For an operator F, X is a zero of F, Value is 0, Residual is ‖F(X)‖ and Error its square.
type Optimum struct {
	X        []float64 // the minimizer; one of them, where there are many
	Value    float64   // f(X)
	Residual float64   // the norm of the least subgradient at X
	Error    float64   // a certified bound on Value − f*; +Inf where none is known
	Note     string    // a line for the user where f* is not attained or is weakly certified
}

// A Problem is the objective f on one data set. Its methods are safe for concurrent use.
type Problem struct {
	formulation formulation
	rows        *rowSet        // nil for a Family
	test        rowFormulation // the same formulation on the test rows, with no penalty; nil if there are none
	model       dataset.Model
	optimum     Optimum

	lastSplit chan split // holds one value; receiving it takes a lock, and a context can end the wait
}

// A formulation is one kind of problem: a linear model, softmax, AUC or a Family.
type formulation interface {
	// value is f(x), or ‖F(x)‖² for an operator.
	value(x []float64) float64
	// solve finds the optimum, and says whether f is strongly convex.
	solve(ctx context.Context) (o Optimum, stronglyConvex bool, err error)
	// local makes a node's objective from its rows, if there are any, and their weight n/N.
	local(ctx context.Context, node int, rows []int32, weight float64) (Local, error)
}

// A rowFormulation is a formulation that is made from rows of data.
type rowFormulation interface {
	formulation
	// score is the mean loss, and the fraction of rows that x classifies correctly.
	score(x []float64) (loss, accuracy float64)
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
	p := &Problem{lastSplit: make(chan split, 1)}
	p.lastSplit <- split{}
	if data.Recipe != nil && data.Rows() == 0 {
		err = p.initFromFamily(data, c)
	} else {
		err = p.initFromRows(ctx, data, c, loss, scale)
	}
	if err == nil && p.model.Saddle && c.L1 > 0 {
		err = usage.Errorf("--l1 is for minimization, and this is a saddle problem: leave it out")
	}
	if err == nil {
		p.optimum, p.model.StronglyConvex, err = p.formulation.solve(ctx)
	}
	if err != nil {
		return nil, err
	}
	return p, nil
}

func maxAbs(x []float64) (most float64) {
	for _, v := range x {
		most = max(most, math.Abs(v))
	}
	return most
}

// Objective is the name of the loss, with auto resolved. For a Family it is "function" or "operator".
func (p *Problem) Objective() string {
	switch {
	case p.rows != nil:
		return p.rows.loss.Name
	case p.model.Saddle:
		return "operator"
	}
	return "function"
}

// Model says what x means. It serves package experiment, which must not change it.
func (p *Problem) Model() dataset.Model { return p.model }

// Value is f(x), with its l2 and l1 terms, good to about one unit in the last place. For an
// operator F it is ‖F(x)‖².
func (p *Problem) Value(x []float64) float64 { return p.formulation.value(x[:p.model.Dim:len(x)]) }

// Test is the mean loss on the test rows, with no penalty, and the fraction of them that x classifies
// correctly. Each is NaN where there are no such rows, or it has no meaning.
func (p *Problem) Test(x []float64) (loss, accuracy float64) {
	if p.test == nil || math.IsNaN(vec.Dot(x, x)) {
		return math.NaN(), math.NaN()
	}
	return p.test.score(x[:p.model.Dim:len(x)])
}

// Optimum returns the minimum of f, with its own copy of X.
func (p *Problem) Optimum() Optimum {
	o := p.optimum
	o.X = slices.Clone(o.X)
	return o
}
