package problem

import (
	"context"

	"github.com/gossiplab/gossiplab/internal/input/dataset"
	"github.com/gossiplab/gossiplab/internal/numeric/matrix"
	"github.com/gossiplab/gossiplab/internal/numeric/stream"
	"github.com/gossiplab/gossiplab/internal/numeric/vec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// A Local is one node's objective f_i. It owns scratch space, so only one goroutine may use it at a
// time.
type Local struct {
	objective             localObjective
	rows                  []int32
	smoothness, convexity float64
}

// A localObjective is one node's f_i, as each formulation implements it.
type localObjective interface {
	value(x []float64) float64
	gradient(dst, x []float64)
	batchGradient(dst, x []float64, rows []int32)
	// clone shares the data, and has scratch space of its own. The original may be in use meanwhile.
	clone() localObjective
}

// nodeRows are the rows that one node holds.
type nodeRows struct {
	all    *rowSet
	rows   []int32 // indices into all.a
	label  []float64
	weight float64 // n/N
	op     *matrix.Operator
}

func (p *rowSet) selectRows(rows []int32, weight float64) (nodeRows, matrix.CSR) {
	a := p.a.Select(rows)
	s := nodeRows{all: p, rows: rows, label: make([]float64, len(rows)), weight: weight, op: matrix.NewOperator(a)}
	for k, row := range rows {
		s.label[k] = p.label[row]
	}
	return s, a
}

// total is f_i(x), given each row's loss.
func (s *nodeRows) total(losses, x []float64) float64 {
	var f vec.Sum
	f.AddAll(losses)
	f.Divide(1 / s.weight)
	return penalized(f, s.all.l2, 0, x)
}

func (s *nodeRows) setSharedTerms(dst, x []float64) { vec.Scale(dst, s.all.l2, x) }

// rowByRow is a batchGradient that takes one row at a time. z is room for its slopes.
func (s *nodeRows) rowByRow(p rowObjective, dst, x, z []float64, batch []int32) {
	p.setSharedTerms(dst, x)
	for _, row := range batch {
		p.slopes(z, x, row)
		p.addRow(dst, s.batchWeight(batch), z, row)
	}
}

// batchWeight is the weight of each row of a batch.
func (s *nodeRows) batchWeight(batch []int32) float64 {
	return s.weight * float64(len(s.rows)) / float64(len(batch))
}

// A split is a cached result of Split: the runs of a sweep ask for the same one, and can share its matrices.
// The first caller gets these locals, and later callers get clones.
type split struct {
	partition string
	seed      uint64
	locals    []Local
}

// Split deals the rows to the nodes by a SPEC for --partition; empty means contiguous, under which
// data that came split by site stays so. Every call returns Locals of its own.
func (p *Problem) Split(ctx context.Context, nodes int, partition string, seed uint64) ([]*Local, error) {
	s, assign, err := parseOrFirst(partitions, partition)
	switch {
	case err != nil:
		return nil, err
	case nodes < 1:
		return nil, usage.Errorf("--nodes is %d: it must be at least 1", nodes)
	case p.rows == nil:
		err = p.formulation.(*family).checkSplit(s, nodes)
	case s.Name == dataset.ByColumn.Name && p.rows.site == nil:
		err = usage.Errorf("--partition column needs a table that has the column")
	case p.rows.site != nil && (s.Name == contiguous || s.Name == dataset.ByColumn.Name):
		assign = bySite
		if nodes != p.rows.sites {
			err = usage.Errorf("the data is split among %d sites, and the network has %d nodes: make them agree, or deal the rows anew with --partition shuffle", p.rows.sites, nodes)
		}
	case nodes > p.rows.a.Rows():
		err = usage.Errorf("the data has %d rows, too few for %d nodes, since each needs one: lower --nodes, or use more data", p.rows.a.Rows(), nodes)
	}
	if err != nil {
		return nil, err
	}

	var last split
	select {
	case last = <-p.lastSplit:
		defer func() { p.lastSplit <- last }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	own := make([]*Local, nodes)
	if len(last.locals) == nodes && last.partition == s.String() && last.seed == seed {
		for i := range own {
			own[i] = last.locals[i].Clone()
		}
		return own, ctx.Err()
	}
	last = split{}
	locals, shares, weight := make([]Local, nodes), make([][]int32, nodes), 1.0
	if p.rows != nil {
		shares = assign(s, p.rows, nodes, stream.New(seed, "partition").Rand())
		weight = float64(nodes) / float64(p.rows.a.Rows())
	}
	if err := tryInParallel(ctx, nodes, func(i int) (err error) {
		locals[i], err = p.formulation.local(ctx, i, shares[i], weight)
		own[i] = &locals[i]
		return err
	}); err != nil {
		return nil, err
	}
	last = split{s.String(), seed, locals}
	return own, nil
}

// Clone returns the same objective with scratch space of its own. l may be in use meanwhile.
func (l *Local) Clone() *Local {
	clone := *l
	clone.objective = l.objective.clone()
	return &clone
}

// Gradient sets dst to ∇f_i(x), which has the l2 term but not the l1 term, or to the operator's
// F_i(x). dst may not be x.
func (l *Local) Gradient(dst, x []float64) { l.objective.gradient(dst, x) }

// BatchGradient sets dst to an estimate of Gradient from the given rows, each from 0 to Rows() − 1.
// It is unbiased if each is drawn uniformly, with or without replacement. dst may not be x.
func (l *Local) BatchGradient(dst, x []float64, rows []int32) {
	if len(rows) == 0 {
		panic("problem: a batch needs at least one row")
	}
	l.objective.batchGradient(dst, x, rows)
}

// Value is f_i(x), which has the l2 term but not the l1 term. It is NaN for an operator.
func (l *Local) Value(x []float64) float64 { return l.objective.value(x) }

// Rows is the number of rows that the node holds, or 1 for a problem that has none.
func (l *Local) Rows() int { return max(1, len(l.rows)) }

// Smoothness is L_i, the Lipschitz constant of the gradient.
func (l *Local) Smoothness() float64 { return l.smoothness }

// Convexity is μ_i, the constant of strong convexity, or monotonicity. It may be zero.
func (l *Local) Convexity() float64 { return l.convexity }
