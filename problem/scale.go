package problem

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/gossiplab/gossiplab/internal/input/dataset"
	"github.com/gossiplab/gossiplab/internal/numeric/matrix"
	"github.com/gossiplab/gossiplab/internal/numeric/vec"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
)

// A scaler gives a rowSet scaled copies of its rows and labels, since the originals belong to the caller of
// New. It returns what it subtracted from each column and then divided by, in the form of dataset.Model.
type scaler func(*rowSet) (shift, divisor []float64, err error)

var scales = spec.NewTable[scaler]("scales", "--scale", "scale").
	Add(spec.Kind{Name: "none", Doc: "the data as it is"}, func(*rowSet) (_, _ []float64, _ error) { return nil, nil, nil }).
	Add(spec.Kind{Name: "standard", Doc: "each feature to mean 0 and population variance 1; for least squares the labels too"}, scaleStandard).
	Add(spec.Kind{Name: "max-abs", Doc: "each feature divided by its greatest magnitude; sparse data stays sparse"}, scaleMaxAbs)

// maxFilledZeros is the most zeros that centring may turn into stored values.
const maxFilledZeros = 50_000_000

// densify replaces the rows by ones that store their zeros.
func (p *rowSet) densify() error {
	rows, d := p.a.Rows(), p.a.Cols
	if size := float64(rows) * float64(d); size-float64(p.a.Entries()) > max(maxFilledZeros, float64(p.a.Entries())) {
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
	p.a = full
	return nil
}

func scaleStandard(p *rowSet) (shift, divisor []float64, err error) {
	if err := p.densify(); err != nil {
		return nil, nil, err
	}
	shift, divisor = standardize(p.a.Value, p.a.Cols)
	if !p.loss.classifies() {
		p.label = slices.Clone(p.label)
		mean, spread := standardize(p.label, 1)
		shift, divisor = append(shift, mean...), append(divisor, spread...)
	}
	return shift, divisor, nil
}

// standardize works in place on a table with d columns. A constant column becomes exactly zero.
func standardize(table []float64, d int) (shift, divisor []float64) {
	type column struct {
		unit, mean, spread float64
		sum, squares       vec.Sum
		varies             bool
	}
	columns, rows := make([]column, d), float64(len(table)/d)
	for row := range slices.Chunk(table, d) {
		for j, v := range row {
			c := &columns[j]
			c.unit = max(c.unit, math.Abs(v))
			c.varies = c.varies || v != table[j]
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
	first := slices.Clone(table[:d])
	for row := range slices.Chunk(table, d) {
		for j := range row {
			row[j] -= columns[j].mean
			columns[j].squares.Add(row[j] * row[j])
		}
	}
	shift, divisor = make([]float64, d), make([]float64, d)
	for j := range columns {
		c := &columns[j]
		c.spread = math.Inf(1) // dividing by it turns a constant column to zero
		shift[j], divisor[j] = first[j]*c.unit, 1
		if c.varies {
			c.spread = math.Sqrt(c.squares.Total() / rows)
			shift[j], divisor[j] = c.mean*c.unit, c.spread*c.unit
		}
	}
	for row := range slices.Chunk(table, d) {
		for j := range row {
			row[j] /= columns[j].spread
		}
	}
	return shift, divisor
}

func scaleMaxAbs(p *rowSet) (shift, divisor []float64, err error) {
	shift, divisor = make([]float64, p.a.Cols), make([]float64, p.a.Cols)
	for k, j := range p.a.Index {
		divisor[j] = max(divisor[j], math.Abs(p.a.Value[k]))
	}
	for j := range divisor {
		divisor[j] = cmp.Or(divisor[j], 1)
	}
	return shift, divisor, p.rescale(shift, divisor)
}

// rescale applies a scaling that has been fitted, perhaps to other rows.
func (p *rowSet) rescale(shift, divisor []float64) error {
	if shift == nil {
		return nil
	}
	d := p.a.Cols
	if maxAbs(shift[:d]) == 0 {
		p.a.Value = slices.Clone(p.a.Value)
	} else if err := p.densify(); err != nil {
		return err
	}
	for k, j := range p.a.Index {
		p.a.Value[k] = (p.a.Value[k] - shift[j]) / divisor[j]
	}
	if len(shift) > d {
		p.label = slices.Clone(p.label)
		for i, b := range p.label {
			p.label[i] = (b - shift[d]) / divisor[d]
		}
	}
	return nil
}

// constantColumnNote warns of a constant column, which centring has made useless as an intercept.
func constantColumnNote(data *dataset.Dataset, scaled matrix.CSR, shift []float64) []string {
	for j, v := range shift[:min(len(shift), scaled.Cols)] {
		i := 0
		for v != 0 && i < scaled.Rows() && scaled.Value[i*scaled.Cols+j] == 0 {
			i++
		}
		if i == scaled.Rows() {
			name := strconv.Itoa(j + 1)
			if data.Names != nil {
				name = strconv.Quote(data.Names[j])
			}
			return []string{fmt.Sprintf("feature %s of %s is %v in every row, and --scale standard turns it to 0: for an intercept, use --intercept", name, data.Name, v)}
		}
	}
	return nil
}

// withOnes is a with one more column, of ones.
func withOnes(a matrix.CSR) matrix.CSR {
	size := a.Entries() + a.Rows()
	b := matrix.CSR{Cols: a.Cols + 1, Start: make([]int, 1, a.Rows()+1), Index: make([]int32, 0, size), Value: make([]float64, 0, size)}
	for i := range a.Rows() {
		index, value := a.Row(i)
		b.Index = append(append(b.Index, index...), int32(a.Cols))
		b.Value = append(append(b.Value, value...), 1)
		b.Start = append(b.Start, len(b.Index))
	}
	return b
}
