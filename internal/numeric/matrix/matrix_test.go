package matrix

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func build(rows, cols int, at func(i, j int) float64) (CSR, *mat.Dense) {
	a, dense := CSR{Cols: cols, Start: []int{0}}, mat.NewDense(rows, cols, nil)
	for i := range rows {
		for j := range cols {
			if v := at(i, j); v != 0 {
				a.Index, a.Value = append(a.Index, int32(j)), append(a.Value, v)
				dense.Set(i, j, v)
			}
		}
		a.Start = append(a.Start, len(a.Index))
	}
	return a, dense
}

func normals(r *rand.Rand, n int) *mat.VecDense {
	x := mat.NewVecDense(n, nil)
	for i := range n {
		x.SetVec(i, r.NormFloat64())
	}
	return x
}

func TestEveryLayoutMatchesGonum(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	hot := 0
	entries := []func(i, j int) float64{
		func(_, _ int) float64 { return r.NormFloat64() },
		func(_, _ int) float64 { return float64(r.IntN(2)) * r.NormFloat64() },
		func(_, j int) float64 { return float64(r.IntN(10)/9*(j%7)) * r.NormFloat64() }, // with empty columns
		func(_, _ int) float64 { return float64(r.IntN(20) / 19) },
		func(_, _ int) float64 { return 0 },
		func(_, j int) float64 { // one-hot, so singular, then unrelated columns
			if j%4 == 0 {
				hot = j + r.IntN(4)
			}
			if j < 60 && j == hot || j >= 60 && r.IntN(100) == 0 {
				return 1
			}
			return 0
		},
	}
	layouts := map[int]int{}
	for kind, entry := range entries {
		for _, size := range [][2]int{{1, 1}, {1, 50}, {50, 1}, {5, 10}, {33, 33}, {40, 150}, {500, 24}, {400, 90}} {
			rows, cols := size[0], size[1]
			what := fmt.Sprint("kind ", kind, size)
			a, dense := build(rows+3, cols, entry)
			a, dense = a.Slice(2, rows+2), dense.Slice(2, rows+2, 0, cols).(*mat.Dense)
			o := NewOperator(a).Clone()
			if o.sparse == nil {
				layouts[0]++
			} else {
				layouts[len(o.factors)]++
			}

			x, y, sum := normals(r, cols), normals(r, rows), normals(r, cols)
			var want, wantT mat.VecDense
			want.MulVec(dense, x)
			wantT.MulVec(dense.T(), y)
			wantT.AddScaledVec(sum, 0.5, &wantT)
			z := o.Mul(x.RawVector().Data)
			if !mat.EqualApprox(mat.NewVecDense(rows, z), &want, 1e-12) {
				t.Errorf("%s: Mul differs", what)
			}
			copy(z, y.RawVector().Data)
			o.AddMulT(sum.RawVector().Data, 0.5)
			if !mat.EqualApprox(sum, &wantT, 1e-12) {
				t.Errorf("%s: AddMulT differs", what)
			}

			var wantGram mat.Dense
			wantGram.Product(dense.T(), mat.NewDiagDense(rows, y.RawVector().Data), dense)
			if gram, _ := a.Gram(t.Context(), y.RawVector().Data); !mat.EqualApprox(mat.NewDense(cols, cols, gram), &wantGram, 1e-11) {
				t.Errorf("%s: Gram differs", what)
			}

			var svd mat.SVD
			svd.Factorize(dense, mat.SVDNone)
			values := append(svd.Values(nil), make([]float64, cols)...)
			if values[cols-1] < 1e-12 {
				values[cols-1] = 0
			}
			checkSpectrum(t, what, a, values[cols-1]*values[cols-1], values[0]*values[0])
		}
	}
	if len(layouts) != 3 {
		t.Errorf("not every layout was tried: %v", layouts)
	}
}

func checkSpectrum(t *testing.T, what string, a CSR, wantLeast, wantGreatest float64) {
	t.Helper()
	for _, both := range []bool{true, false} {
		least, greatest, err := NewOperator(a).Spectrum(t.Context(), both)
		if !both {
			wantLeast = 0
		}
		if err != nil || !(max(math.Abs(least-wantLeast), math.Abs(greatest-wantGreatest)) <= 1e-13*wantGreatest) || wantLeast == 0 && least != 0 {
			t.Errorf("%s: got %v to %v (%v), want %v to %v", what, least, greatest, err, wantLeast, wantGreatest)
		}
	}
}

func TestSpectrumSeparatesCloseEigenvalues(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for _, n := range []int{20, 200, maxBasisDim + 1} {
		for k, gap := range []float64{0, 1e-12, 1e-11, 1e-9, 1e-6, 1e-3} {
			size := []float64{1, 1e-140, 1e140}[k%3]
			eigen := []float64{1, 1 - gap, 1 - 2*gap, 0.1, 0.1 + gap}
			for len(eigen) < n {
				eigen = append(eigen, 0.2+0.7*r.Float64())
			}
			r.Shuffle(n, func(i, j int) { eigen[i], eigen[j] = eigen[j], eigen[i] })
			a := CSR{Cols: n, Start: []int{0}}
			for i, v := range eigen {
				a.Start, a.Index, a.Value = append(a.Start, i+1), append(a.Index, int32(i)), append(a.Value, math.Sqrt(v*size))
			}
			checkSpectrum(t, fmt.Sprint(n, gap, size), a, 0.1*size, size)
		}
	}
}

// The differences of n points between two fixed ends give the eigenvalues 4 sin²(kπ/(2n + 2)), which
// crowd together at both ends.
func TestSpectrumOfAPath(t *testing.T) {
	for _, n := range []int{300, maxBasisDim + 500} {
		a := CSR{Cols: n, Start: []int{0}, Value: slices.Repeat([]float64{1, -1}, n)}
		for j := range n {
			a.Start, a.Index = append(a.Start, 2*j+1), append(a.Index, int32(j), int32(j))
		}
		a.Start = append(a.Start, 2*n)
		sin, cos := math.Sincos(math.Pi / float64(2*n+2))
		checkSpectrum(t, fmt.Sprint(n), a, 4*sin*sin, 4*cos*cos)
	}
}
