package matrix

import (
	"context"
	"slices"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

// gramBlock is how many dense rows are added in one sweep over the Gram matrix.
const gramBlock = 16

// Gram returns Aᵀ·diag(weight)·A, row by row. A nil weight means ones.
func (a CSR) Gram(ctx context.Context, weight []float64) ([]float64, error) {
	if weight == nil {
		weight = slices.Repeat([]float64{1}, a.Rows())
	}
	d := a.Cols
	gram := make([]float64, d*d)
	for lo := 0; lo < a.Rows(); lo += gramBlock {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		block := a.Slice(lo, min(lo+gramBlock, a.Rows()))
		if 3*block.Entries() > block.Rows()*d {
			addLowerDense(gram, d, block.dense(), weight[lo:])
		} else {
			addLowerSparse(gram, block, weight[lo:])
		}
	}
	for j := range d {
		for k := range j {
			gram[k*d+j] = gram[j*d+k]
		}
	}
	return gram, nil
}

func addLowerDense(gram []float64, d int, block, weight []float64) {
	rows := slices.AppendSeq(make([][]float64, 0, gramBlock), slices.Chunk(block, d))
	var scale [gramBlock]float64
	for j := range d {
		for i, row := range rows {
			scale[i] = weight[i] * row[j]
		}
		lower := gram[j*d:][:j+1]
		vec.Mix(lower, 1, lower, scale[:], rows)
	}
}

func addLowerSparse(gram []float64, block CSR, weight []float64) {
	for i := range block.Rows() {
		index, value := block.Row(i)
		for k, j := range index {
			addEntries(gram[int(j)*block.Cols:], weight[i]*value[k], index[:k+1], value)
		}
	}
}

// addEntries stays out of line so that its loop has the registers to itself.
//
//go:noinline
func addEntries(dst []float64, scale float64, index []int32, value []float64) {
	for k, v := range value[:len(index)] {
		dst[index[k]] += scale * v
	}
}
