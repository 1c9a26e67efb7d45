package problem

import (
	"fmt"
	"math"
	"slices"

	"github.com/gossiplab/gossiplab/internal/numeric/matrix"
	"github.com/gossiplab/gossiplab/internal/numeric/vec"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
)

// A scaler replaces a problem's rows and labels. The old ones belong to the caller of New.
type scaler func(*Problem) error

var scales = spec.NewTable[scaler]("scales", "--scale", "scale").
	Add(spec.Kind{Name: "none", Doc: "the data as it is"}, func(*Problem) error { return nil }).
	Add(spec.Kind{Name: "standard", Doc: "each feature to mean 0 and population variance 1; for least squares the labels too"}, scaleStandard).
	Add(spec.Kind{Name: "max-abs", Doc: "each feature divided by its greatest magnitude; sparse data stays sparse"}, scaleMaxAbs)

// fillUpTo is the most zeros that centring may turn into stored values.
const fillUpTo = 50_000_000

func scaleStandard(p *Problem) error {
	rows, d := p.a.Rows(), p.a.Cols
	if size := float64(rows) * float64(d); size-float64(p.a.Entries()) > max(fillUpTo, float64(p.a.Entries())) {
		return fmt.Errorf("--scale standard would fill in the zeros of %d × %d sparse values, which takes %.1f GB: use --scale max-abs", rows, d, size*12/1e9)
	}
	full := matrix.CSR{Cols: d, Start: make([]int, rows+1), Index: make([]int32, rows*d), Value: make([]float64, rows*d)}
	for i := range rows {
		full.Start[i+1] = (i + 1) * d
		index, value := full.Row(i)
		for j := range index {
			index[j] = int32(j)
		}
		p.a.AddRow(value, 1, i)
	}
	standardize(full.Value, d)
	p.a = full
	if !p.loss.Binary {
		p.label = slices.Clone(p.label)
		standardize(p.label, 1)
	}
	return nil
}

// standardize works in place on a table with d columns. A constant column becomes exactly zero.
func standardize(table []float64, d int) {
	type column struct {
		unit, mean, spread float64
		sum, squares       vec.Sum
		varies             bool
	}
	columns, rows := make([]column, d), float64(len(table)/d)
	for row := range slices.Chunk(table, d) {
		for j, v := range row {
			c := &columns[j]
			c.unit, c.varies = max(c.unit, math.Abs(v)), c.varies || v != table[j]
		}
	}
	for j := range columns {
		// Dividing by a power of two is exact, and keeps the squares in range.
		_, exponent := math.Frexp(columns[j].unit)
		columns[j].unit = math.Ldexp(1, exponent-1)
	}
	for row := range slices.Chunk(table, d) {
		for j := range row {
			row[j] /= columns[j].unit
			columns[j].sum.Add(row[j])
		}
	}
	for j := range columns {
		columns[j].sum.Divide(rows)
		columns[j].mean = columns[j].sum.Total()
	}
	for row := range slices.Chunk(table, d) {
		for j := range row {
			row[j] -= columns[j].mean
			columns[j].squares.Add(row[j] * row[j])
		}
	}
	for j := range columns {
		columns[j].spread = math.Inf(1)
		if columns[j].varies {
			columns[j].spread = math.Sqrt(columns[j].squares.Total() / rows)
		}
	}
	for row := range slices.Chunk(table, d) {
		for j := range row {
			row[j] /= columns[j].spread
		}
	}
}

func scaleMaxAbs(p *Problem) error {
	greatest := make([]float64, p.a.Cols)
	for k, j := range p.a.Index {
		greatest[j] = max(greatest[j], math.Abs(p.a.Value[k]))
	}
	p.a.Value = slices.Clone(p.a.Value)
	for k, j := range p.a.Index {
		if greatest[j] > 0 {
			p.a.Value[k] /= greatest[j]
		}
	}
	return nil
}
