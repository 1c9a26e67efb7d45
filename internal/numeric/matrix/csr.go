// Package matrix turns rows of data into what the objectives need of them: fast products with the
// matrix and its transpose, its Gram matrix, and that matrix's extreme eigenvalues.
package matrix

import (
	"slices"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

// CSR is a matrix whose row i has the entries Start[i] to Start[i+1] of Index and Value, by rising
// column. Start need not begin at zero. Nothing here writes to a CSR.
type CSR struct {
	Cols  int
	Start []int
	Index []int32
	Value []float64
}

// Rows is the number of rows.
func (a CSR) Rows() int { return len(a.Start) - 1 }

// Entries is the number of stored entries.
func (a CSR) Entries() int { return a.Start[a.Rows()] - a.Start[0] }

// Values is every stored value, row by row.
func (a CSR) Values() []float64 { return a.Value[a.Start[0]:a.Start[a.Rows()]] }

// Row is the columns and values of one row.
func (a CSR) Row(i int) ([]int32, []float64) {
	lo, hi := a.Start[i], a.Start[i+1]
	return a.Index[lo:hi], a.Value[lo:hi]
}

// RowDot is the product of one row with x.
func (a CSR) RowDot(i int, x []float64) (sum float64) {
	index, value := a.Row(i)
	if len(index) == a.Cols {
		return vec.Dot(value, x)
	}
	for k, j := range index {
		sum += value[k] * x[j]
	}
	return sum
}

// AddRow adds scale times one row to dst.
func (a CSR) AddRow(dst []float64, scale float64, i int) {
	index, value := a.Row(i)
	if len(index) == a.Cols {
		vec.AddScaled(dst[:a.Cols], scale, value)
		return
	}
	addEntries(dst, scale, index, value)
}

// Slice is the rows from lo up to hi, in the same storage.
func (a CSR) Slice(lo, hi int) CSR {
	a.Start = a.Start[lo : hi+1]
	return a
}

// Select is the given rows in that order. Successive rows stay in the same storage.
func (a CSR) Select(rows []int32) CSR {
	start := make([]int, len(rows)+1)
	successive := len(rows) > 0
	for k, i := range rows {
		start[k+1] = start[k] + a.Start[i+1] - a.Start[i]
		successive = successive && i == rows[0]+int32(k)
	}
	if successive {
		return a.Slice(int(rows[0]), int(rows[0])+len(rows))
	}
	size := start[len(rows)]
	b := CSR{a.Cols, start, make([]int32, 0, size), make([]float64, 0, size)}
	for _, i := range rows {
		index, value := a.Row(int(i))
		b.Index, b.Value = append(b.Index, index...), append(b.Value, value...)
	}
	return b
}

// dense is the matrix with its zeros, row by row.
func (a CSR) dense() []float64 {
	if a.Entries() == a.Rows()*a.Cols {
		return a.Values()
	}
	all := make([]float64, a.Rows()*a.Cols)
	for i := range a.Rows() {
		a.AddRow(all[i*a.Cols:], 1, i)
	}
	return all
}

func (a CSR) allOnes() bool {
	return !slices.ContainsFunc(a.Values(), func(v float64) bool { return v != 1 })
}

// transpose accepts a nil Value, which means that every entry is 1, as in vec.NewSparse.
func (a CSR) transpose() CSR {
	t := CSR{Cols: a.Rows(), Index: make([]int32, a.Entries())}
	if a.Value != nil {
		t.Value = make([]float64, a.Entries())
	}
	next := make([]int, a.Cols+2)
	for _, j := range a.Index[a.Start[0]:a.Start[a.Rows()]] {
		next[int(j)+2]++
	}
	for j := range a.Cols {
		next[j+2] += next[j+1]
	}
	for i := range a.Rows() {
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			at := &next[int(a.Index[k])+1]
			t.Index[*at] = int32(i)
			if a.Value != nil {
				t.Value[*at] = a.Value[k]
			}
			*at++
		}
	}
	t.Start = next[:a.Cols+1]
	return t
}

// dropEmptyRows returns a without its empty rows, and the indices of the rows that it kept.
func (a CSR) dropEmptyRows() (CSR, []int32) {
	var kept []int32
	start := []int{a.Start[0]}
	for i, end := range a.Start[1:] {
		if end > a.Start[i] {
			kept, start = append(kept, int32(i)), append(start, end)
		}
	}
	a.Start = start
	return a, kept
}
