package matrix

import "github.com/gossiplab/gossiplab/internal/numeric/vec"

// An Operator multiplies by a matrix and by its transpose without allocating, in the layout that
// suits the data: dense, sparse, or for zeros and ones a product of two sparser factors.
//
// It owns scratch space, so each goroutine needs its own Clone.
type Operator struct {
	rows, cols int
	trace      float64 // of AᵀA

	dense   []float64
	*sparse // nil if dense

	// scratch holds the input, any intermediate vector and the image, in that order. Each is followed by
	// the zero that vec.Sparse needs.
	scratch []float64
}

type sparse struct {
	used    []int32  // the columns that have an entry
	factors []factor // applied in order to the used elements of x
}

// A factor is stored with its transpose, so that both products gather their inputs. Scattering outputs
// would stall the processor whenever two nearby rows share a column.
type factor struct {
	in, out           int
	forward, backward *vec.Sparse
}

func newFactor(a, transposed CSR) factor {
	return factor{a.Cols, a.Rows(),
		vec.NewSparse(a.Cols, a.Start, a.Index, a.Value),
		vec.NewSparse(transposed.Cols, transposed.Start, transposed.Index, transposed.Value)}
}

// NewOperator lays out a. It may keep a's values.
func NewOperator(a CSR) *Operator {
	o := &Operator{rows: a.Rows(), cols: a.Cols, trace: vec.Dot(a.Values(), a.Values())}
	// A stored entry costs about as much as three dense ones, or two if it needs no value; and a
	// sparse product has more to set up.
	cost, ones := 3, a.allOnes()
	if ones {
		cost = 2
	}
	if o.rows*o.cols <= cost*a.Entries()+128 {
		o.dense, o.scratch = a.dense(), make([]float64, o.cols+o.rows+2)
		return o
	}

	if ones {
		a.Value = nil
	}
	columns, used := a.transpose().dropEmptyRows()
	o.sparse = &sparse{used: used}
	if ones {
		o.factors = factorPatterns(columns)
	}
	if o.factors == nil {
		o.factors = []factor{newFactor(columns.transpose(), columns)}
	}
	size := len(o.used) + 1
	for _, f := range o.factors {
		size += f.out + 1
	}
	o.scratch = make([]float64, size)
	return o
}

// Clone shares the matrix, and has scratch space of its own.
func (o *Operator) Clone() *Operator {
	clone := *o
	clone.scratch = make([]float64, len(o.scratch))
	return &clone
}

// Mul returns Ax in the operator's own vector, which the caller may change before AddMulT.
func (o *Operator) Mul(x []float64) []float64 {
	if o.sparse == nil {
		vec.MulVec(o.Image(), o.dense, x[:o.cols])
		return o.Image()
	}
	in := o.input()
	for k, j := range o.used {
		in[k] = x[j]
	}
	o.forward()
	return o.Image()
}

// AddMulT adds scale·Aᵀz to dst, where z is the vector that Mul returned, as it now stands.
func (o *Operator) AddMulT(dst []float64, scale float64) {
	o.backward()
	if o.sparse == nil {
		vec.AddScaled(dst[:o.cols], scale, o.input())
		return
	}
	for k, v := range o.input() {
		dst[o.used[k]] += scale * v
	}
}

func (o *Operator) input() []float64 {
	if o.sparse == nil {
		return o.scratch[:o.cols]
	}
	return o.scratch[:len(o.used)]
}

// Image is the vector that Mul returns and AddMulT reads.
func (o *Operator) Image() []float64 {
	end := len(o.scratch) - 1
	return o.scratch[end-o.rows : end : end]
}

// forward sets image = A·input.
func (o *Operator) forward() {
	if o.sparse == nil {
		vec.MulVec(o.Image(), o.dense, o.input())
		return
	}
	rest := o.scratch
	for _, f := range o.factors {
		f.forward.Mul(rest[f.in+1:], rest)
		rest = rest[f.in+1:]
	}
}

// backward sets input = Aᵀ·image.
func (o *Operator) backward() {
	if o.sparse == nil {
		vec.MulVecT(o.input(), o.dense, o.Image())
		return
	}
	at := len(o.scratch) - 1 - o.rows
	for k := len(o.factors) - 1; k >= 0; k-- {
		f := &o.factors[k]
		f.backward.Mul(o.scratch[at-f.in-1:], o.scratch[at:])
		at -= f.in + 1
	}
}
