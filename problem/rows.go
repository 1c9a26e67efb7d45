package problem

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/gossiplab/gossiplab/internal/cores"
	"github.com/gossiplab/gossiplab/internal/input/dataset"
	"github.com/gossiplab/gossiplab/internal/numeric/matrix"
	"github.com/gossiplab/gossiplab/internal/numeric/vec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// A rowSet is labelled rows, scaled and laid out for passes over all of them.
type rowSet struct {
	a       matrix.CSR
	label   []float64
	loss    *objective
	classes int // for softmax, whose labels then number the classes from 0
	l2, l1  float64

	site  []int32 // each row's site, if the data came already split
	sites int

	chunks     []chunk
	evaluators sync.Pool
}

func newRowSet(data *dataset.Dataset, loss *objective, label []float64) *rowSet {
	return &rowSet{
		a:     matrix.CSR{Cols: data.Features, Start: data.Start, Index: data.Index, Value: data.Value},
		label: label, loss: loss, site: data.Site, sites: len(data.Sites),
	}
}

// initFromRows builds the formulation of an objective on data, and on its test rows.
func (p *Problem) initFromRows(ctx context.Context, data *dataset.Dataset, c Config, wanted *objective, scale scaler) error {
	if data.Rows() == 0 || data.Features == 0 {
		return usage.Errorf("%s has %d rows and %d features: it needs at least one of each", data.Name, data.Rows(), data.Features)
	}
	loss, label, err := resolveLabels(data, wanted)
	if err != nil {
		return err
	}
	train := newRowSet(data, loss, label)
	train.l2, train.l1 = c.L2, c.L1
	p.rows = train
	m := &p.model
	if m.Shift, m.Divisor, err = scale(train); err != nil {
		return usage.Errorf("%s: %w", data.Name, err)
	}
	if wanted == nil && loss == leastSquares {
		m.Notes = append(m.Notes, classLabelsNote(data)...)
	}
	m.Features = data.Features
	if c.Intercept {
		train.a = withOnes(train.a)
		m.Features++
	} else {
		m.Notes = append(m.Notes, constantColumnNote(data, train.a, m.Shift)...)
	}
	m.Dim = m.Features
	switch loss {
	case softmaxLoss:
		for _, class := range allDistinct(data.Label) {
			m.Classes = append(m.Classes, className(data, class))
		}
		train.classes, m.Dim = len(m.Classes), m.Features*len(m.Classes)
		if size := float64(train.classes) * float64(m.Features+data.Rows()); size > maxNumbers {
			return usage.Errorf("%s has %d classes, and softmax would keep %.3g numbers for them, above the limit of %.3g: use fewer rows, features or classes", data.Name, train.classes, size, maxNumbers)
		}
	case aucLoss:
		m.Saddle = true
		m.Dim, m.Extra = m.Features+3, []string{"auc_u", "auc_v", "auc_alpha"}
	}
	if err := train.checkMagnitudes(data.Name); err != nil {
		return err
	}
	if p.formulation, err = train.formulate(ctx); err != nil || data.Test == nil {
		return err
	}

	if label, err = testLabels(data, loss, label); err != nil {
		return err
	}
	test := newRowSet(data.Test, loss, label)
	test.classes = train.classes
	if err := test.rescale(m.Shift, m.Divisor); err != nil {
		return usage.Errorf("%s: %w", data.Test.Name, err)
	}
	if c.Intercept {
		test.a = withOnes(test.a)
	}
	p.test, err = test.formulate(ctx)
	return err
}

// maxNumbers limits arrays whose length comes from a setting rather than from the size of a file.
const maxNumbers = 1e8

// formulate prepares the rows, and returns the formulation that suits their loss.
func (p *rowSet) formulate(ctx context.Context) (rowFormulation, error) {
	if p.loss == aucLoss {
		return newAUC(p), nil
	}
	err := p.makeChunks(ctx)
	if p.loss == softmaxLoss {
		return softmax{p}, err
	}
	return &linear{rowSet: p}, err
}

func (p *rowSet) checkMagnitudes(name string) error {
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

// A chunk is the rows from lo up to hi. The data alone decides the chunks, and their results are
// added in order, so no sum depends on the number of cores.
type chunk struct {
	lo, hi int
	op     *matrix.Operator
	scores []float64 // softmax's scratch space
}

func (p *rowSet) makeChunks(ctx context.Context) error {
	// A chunk needs enough entries to repay the cost of a goroutine and of its own copy of the gradient.
	n, least := 1, max(1<<16, 4*p.a.Cols)
	for n < 16 && 2*n <= p.a.Rows() && p.a.Entries()/(2*n) >= least {
		n *= 2
	}
	p.chunks = make([]chunk, n)
	p.evaluators.New = func() any {
		e := &evaluator{slices.Clone(p.chunks), make([]vec.Sum, n)}
		for k := range e.chunks {
			e.chunks[k].op = e.chunks[k].op.Clone()
		}
		return e
	}
	return tryInParallel(ctx, n, func(k int) error {
		lo, hi := k*p.a.Rows()/n, (k+1)*p.a.Rows()/n
		p.chunks[k] = chunk{lo: lo, hi: hi, op: matrix.NewOperator(p.a.Slice(lo, hi))}
		return nil
	})
}

// An evaluator is one goroutine's scratch space for passes over all rows.
type evaluator struct {
	chunks []chunk
	sums   []vec.Sum
}

// mean averages a number over all rows. each returns that number for every row of one chunk.
func (p *rowSet) mean(each func(c *chunk) []float64) (mean vec.Sum) {
	e := p.evaluators.Get().(*evaluator)
	defer p.evaluators.Put(e)
	cores.Split(len(e.chunks), func(k int) {
		e.sums[k] = vec.Sum{}
		e.sums[k].AddAll(each(&e.chunks[k]))
	})
	for _, sum := range e.sums {
		mean.Merge(sum)
	}
	mean.Divide(float64(p.a.Rows()))
	return mean
}

// penalized adds the l2 and l1 terms to a loss.
func penalized(f vec.Sum, l2, l1 float64, x []float64) float64 {
	for _, v := range x {
		f.Add((l2/2*math.Abs(v) + l1) * math.Abs(v))
	}
	return f.Total()
}

// indicator is 1 for true.
func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}
