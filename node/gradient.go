package node

import (
	"math"
	"math/rand/v2"

	"github.com/gossiplab/gossiplab/internal/numeric/stream"
	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

// An objective is a node's f_i.
type objective interface {
	Rows() int
	Gradient(dst, x []float64)
	BatchGradient(dst, x []float64, rows []int32)
}

// An estimator makes a gradient from a batch and what it remembers, and returns the rows that it read.
type estimator interface {
	Gradient(dst, x []float64, batch []int32) int
	State() []float64
}

// A sampler draws batches of a node's rows, uniformly and with replacement.
type sampler struct {
	estimator     estimator
	batch, growth float64
	key           stream.Key
	source        *rand.PCG
	random        *rand.Rand
	rows          []int32
	first         int64 // the number of the gradient from which the batch grows
}

func newSampler(c Config) *sampler {
	if c.Batch <= 0 {
		return nil
	}
	s := &sampler{estimator: c.Estimator, batch: c.Batch, growth: max(c.Growth, 1)}
	s.key = stream.New(c.Seed, "batch").At(int64(c.ID))
	s.source = new(rand.PCG)
	s.random = rand.New(s.source)
	return s
}

// restart has the sampler begin anew, with gradient number t.
func (s *sampler) restart(t int64) {
	s.first = t
	if s.estimator != nil {
		clear(s.estimator.State())
	}
}

// gradient estimates gradient number t and returns how many rows it read. That is none where there
// is no batch, or it has grown to the node's size: the exact gradient then costs no more.
func (s *sampler) gradient(data objective, dst, x []float64, t int64) int {
	if s == nil {
		return 0
	}
	size := vec.Ceil(s.batch * math.Pow(s.growth, float64(t-s.first)))
	if size >= float64(data.Rows()) {
		return 0
	}
	s.key.At(t).Seed(s.source)
	s.rows = resize(s.rows, int(size))
	for i := range s.rows {
		s.rows[i] = s.random.Int32N(int32(data.Rows()))
	}
	if s.estimator != nil {
		return s.estimator.Gradient(dst, x, s.rows)
	}
	data.BatchGradient(dst, x, s.rows)
	return len(s.rows)
}
