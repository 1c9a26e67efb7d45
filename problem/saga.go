package problem

import (
	"github.com/gossiplab/gossiplab/internal/numeric/vec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// A SAGA estimates one node's gradient from a batch and from the last slopes of each row (Defazio,
// Bach and Lacoste-Julien 2014). The penalty's term is exact. It shares its Local's scratch space.
type SAGA struct {
	objective          rowObjective
	rows               int
	weight             float64
	state              []float64
	table, sum, filled []float64 // views of state: the rows' slopes, their gradients' sum, and a flag
	fresh              []float64 // the batch's slopes, and then room for one row's change
}

// A rowObjective is a localObjective in which each row's gradient follows from the row and a few slopes.
type rowObjective interface {
	// sizes gives the length of x, the number of a row's slopes, and a row's weight in f_i.
	sizes() (dim, width int, weight float64)
	// setSharedTerms sets dst to the terms of the gradient that do not depend on any row.
	setSharedTerms(dst, x []float64)
	slopes(z, x []float64, row int32)
	// addRow adds weight times the gradient that has these slopes.
	addRow(dst []float64, weight float64, z []float64, row int32)
}

// SAGA returns an estimator that remembers nothing yet. It refuses a problem that has no rows.
func (l *Local) SAGA() (*SAGA, error) {
	objective, ok := l.objective.(rowObjective)
	if !ok {
		return nil, usage.Errorf("estimator=saga remembers each row's slope, and this problem has no rows: leave it out")
	}
	dim, width, weight := objective.sizes()
	n := width * len(l.rows)
	state := make([]float64, n+dim+1)
	return &SAGA{objective: objective, rows: len(l.rows), weight: weight, state: state, table: state[:n], sum: state[n:][:dim], filled: state[n+dim:]}, nil
}

// State is all that the estimator remembers, and is not a copy. Its length is fixed. Copying one
// estimator's into another's makes the second go on as the first would.
func (s *SAGA) State() []float64 { return s.state }

// Gradient sets dst to the remembered gradient plus the batch's mean change, remembers the batch's
// slopes, and returns how many rows it read. Rows count from 0 and may repeat. The first call, and
// any with no batch, reads every row and is exact. dst may not be x.
func (s *SAGA) Gradient(dst, x []float64, batch []int32) (read int) {
	width := len(s.table) / s.rows
	rowOf := func(slopes []float64, k int) []float64 { return slopes[k*width:][:width] }
	if s.filled[0] == 0 || len(batch) == 0 {
		clear(s.sum)
		for row := range s.rows {
			s.objective.slopes(rowOf(s.table, row), x, int32(row))
			s.objective.addRow(s.sum, s.weight, rowOf(s.table, row), int32(row))
		}
		s.filled[0] = 1
		batch, read = nil, s.rows
	}
	s.objective.setSharedTerms(dst, x)
	vec.AddScaled(dst[:len(s.sum)], 1, s.sum)

	if n := (len(batch) + 1) * width; len(s.fresh) < n {
		s.fresh = make([]float64, n)
	}
	change := rowOf(s.fresh, len(batch))
	for k, row := range batch { // before the table changes, or a repeated row would bias the estimate
		s.objective.slopes(rowOf(s.fresh, k), x, row)
		vec.Combine(change, 1, rowOf(s.fresh, k), -1, rowOf(s.table, int(row)))
		s.objective.addRow(dst, s.weight*float64(s.rows)/float64(len(batch)), change, row)
	}
	for k, row := range batch {
		vec.Combine(change, 1, rowOf(s.fresh, k), -1, rowOf(s.table, int(row)))
		s.objective.addRow(s.sum, s.weight, change, row)
		copy(rowOf(s.table, int(row)), rowOf(s.fresh, k))
	}
	return read + len(batch)
}
