package vec

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

const ulp = 0x1p-52

var extremes = []float64{0, math.Copysign(0, -1), 5e-324, -1e-310, 1e-150, 1e150, -1e150, math.Inf(1), math.Inf(-1), math.NaN()}

func normals(r *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = r.NormFloat64()
	}
	return x
}

// placed copies x to the given offset in a buffer of NaNs, which spoil any result that reads them.
func placed(x []float64, offset int) (inner, buffer []float64) {
	buffer = slices.Repeat([]float64{math.NaN()}, offset+len(x)+8)
	copy(buffer[offset:], x)
	return buffer[offset : offset+len(x)], buffer
}

func same(a, b float64) bool { return a == b || a != a && b != b }

func near(got, want, tolerance float64) bool {
	return same(got, want) || !math.IsInf(want, 0) && math.Abs(got-want) <= tolerance+0x1p-1022
}

// A kernel reads the vectors in, and writes dst. terms lists what element j is the sum of.
type kernel struct {
	name       string
	fast, twin func(dst []float64, in [][]float64)
	terms      func(in [][]float64, j int) []float64
	aliases    int // dst may be any of this many inputs
}

var weights = []float64{0.25, -1.5, 0.1, 3}

var elementwise = []kernel{
	{"Mix",
		func(dst []float64, in [][]float64) {
			Mix(dst, 0.3, in[0], weights, [][]float64{in[1], nil, in[2], in[3]})
		},
		func(dst []float64, in [][]float64) {
			mixGo(dst, 0.3, in[0], weights, [][]float64{in[1], nil, in[2], in[3]})
		},
		func(in [][]float64, j int) []float64 {
			return []float64{0.3 * in[0][j], 0.25 * in[1][j], -1.5 * in[0][j], 0.1 * in[2][j], 3 * in[3][j]}
		}, 1},
	{"Mix alone",
		func(dst []float64, in [][]float64) { Mix(dst, 0.3, in[0], nil, nil) },
		func(dst []float64, in [][]float64) { mixGo(dst, 0.3, in[0], nil, nil) },
		func(in [][]float64, j int) []float64 { return []float64{0.3 * in[0][j]} }, 1},
	{"Combine",
		func(dst []float64, in [][]float64) { Combine(dst, 0.3, in[0], -7, in[1]) },
		func(dst []float64, in [][]float64) { combineGo(dst, 0.3, in[0], -7, in[1]) },
		func(in [][]float64, j int) []float64 { return []float64{0.3 * in[0][j], -7 * in[1][j]} }, 2},
	{"AddScaled",
		func(dst []float64, in [][]float64) { copy(dst, in[0]); AddScaled(dst, 0.3, in[1]) },
		func(dst []float64, in [][]float64) { combineGo(dst, 0.3, in[1], 1, in[0]) },
		func(in [][]float64, j int) []float64 { return []float64{in[0][j], 0.3 * in[1][j]} }, 1},
	{"Scale",
		func(dst []float64, in [][]float64) { Scale(dst, 0.3, in[0]) },
		func(dst []float64, in [][]float64) { scaleGo(dst, 0.3, in[0]) },
		func(in [][]float64, j int) []float64 { return []float64{0.3 * in[0][j]} }, 1},
	{"SoftThreshold",
		func(dst []float64, in [][]float64) { SoftThreshold(dst, in[0], 0.5) },
		func(dst []float64, in [][]float64) { softThresholdGo(dst, in[0], 0.5) },
		func(in [][]float64, j int) []float64 {
			if math.Abs(in[0][j]) <= 0.5 {
				return nil
			}
			return []float64{in[0][j] - math.Copysign(0.5, in[0][j])}
		}, 1},
}

func checkSum(t *testing.T, what string, terms []float64, results ...float64) {
	t.Helper()
	var want, size float64
	for _, v := range terms {
		want, size = want+v, size+math.Abs(v)
	}
	for k, got := range results {
		if !near(got, want, (2+math.Sqrt(float64(len(terms))))*ulp*size) {
			t.Fatalf("%s, result %d: got %v, want %v", what, k, got, want)
		}
	}
}

// everyLength calls test with four vectors of each length, with and without extreme values.
func everyLength(test func(in [][]float64)) {
	r := rand.New(rand.NewPCG(1, 2))
	for n := range 140 {
		in := [][]float64{normals(r, n), normals(r, n), normals(r, n), normals(r, n)}
		test(in)
		for range min(n, 3) {
			in[r.IntN(2)][r.IntN(n)] = extremes[r.IntN(len(extremes))]
			test(in)
		}
	}
}

func TestElementwiseKernels(t *testing.T) {
	for _, k := range elementwise {
		everyLength(func(in [][]float64) {
			n := len(in[0])
			got, twin := make([]float64, n), make([]float64, n)
			k.fast(got, in)
			k.twin(twin, in)
			what := fmt.Sprintf("%s, length %d", k.name, n)
			for j := range n {
				checkSum(t, what, k.terms(in, j), got[j], twin[j])
			}
			for offset := range 4 {
				for alias := -1; alias < k.aliases; alias++ {
					dst, buffer := placed(in[max(alias, 0)], offset)
					moved := make([][]float64, len(in))
					for i := range in {
						moved[i], _ = placed(in[i], (offset+i+1)%4)
					}
					if alias >= 0 {
						moved[alias] = dst
					}
					k.fast(dst, moved)
					if _, want := placed(got, offset); !slices.EqualFunc(buffer, want, same) {
						t.Fatalf("%s, offset %d, alias %d: got %v, want %v", what, offset, alias, buffer, want)
					}
				}
			}
		})
	}
}

func TestReductions(t *testing.T) {
	everyLength(func(in [][]float64) {
		x, y := in[0], in[1]
		var products, squares []float64
		for j := range x {
			products, squares = append(products, x[j]*y[j]), append(squares, (x[j]-y[j])*(x[j]-y[j]))
		}
		checkSum(t, "Dot", products, Dot(x, y), dotGo(x, y))
		checkSum(t, "SquaredDistance", squares, SquaredDistance(x, y), squaredDistanceGo(x, y))
		for offset := range 16 {
			u, _ := placed(x, offset%4)
			v, _ := placed(y, offset/4)
			if !same(Dot(u, v), Dot(x, y)) || !same(SquaredDistance(u, v), SquaredDistance(x, y)) {
				t.Fatalf("length %d: the result depends on alignment", len(x))
			}
		}
	})
}

func TestDenseProducts(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	everyLength(func(in [][]float64) {
		rows, cols := r.IntN(11), len(in[0])
		a, _ := placed(normals(r, rows*cols), r.IntN(4))
		copy(a, in[1])
		x, _ := placed(in[0], r.IntN(4))
		y := normals(r, rows)
		got, twin := make([]float64, rows), make([]float64, rows)
		gotT, twinT := normals(r, cols), normals(r, cols)
		MulVec(got, a, x)
		mulVecGo(twin, a, x)
		MulVecT(gotT, a, y)
		mulVecTGo(twinT, a, y)
		byRow, byCol := make([][]float64, rows), make([][]float64, cols)
		for k, v := range a {
			i, j := k/cols, k%cols
			byRow[i], byCol[j] = append(byRow[i], v*x[j]), append(byCol[j], v*y[i])
		}
		for i := range rows {
			checkSum(t, "MulVec", byRow[i], got[i], twin[i])
		}
		for j := range cols {
			checkSum(t, "MulVecT", byCol[j], gotT[j], twinT[j])
		}
	})
}

func TestSparse(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for _, cols := range []int{1, 7, 300, 65535, 65536, 70000} {
		x := append(normals(r, cols), 0)
		x[0] = math.Inf(1) // must reach only the rows that hold column 0
		for rows := range 30 {
			start, index := []int{0}, []int32(nil)
			for range rows {
				for range r.IntN(4) * r.IntN(8) {
					index = append(index, int32(cols-1-r.IntN(1+r.IntN(cols))))
				}
				start = append(start, len(index))
			}
			for _, value := range [][]float64{nil, normals(r, len(index))} {
				got := normals(r, rows)
				NewSparse(cols, start, index, value).Mul(got, x)
				for i := range rows {
					var terms []float64
					for k := start[i]; k < start[i+1]; k++ {
						terms = append(terms, x[index[k]])
						if value != nil {
							terms[len(terms)-1] *= value[k]
						}
					}
					checkSum(t, fmt.Sprintf("%d × %d", rows, cols), terms, got[i])
				}
			}
		}
	}
}

func TestLogisticKernelsMatchTheirTwins(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	z := append([]float64{708, 709, 709.5, 710, 745, 746, 1e308, 37, 1e-17}, extremes...)
	for _, spread := range []float64{1e-8, 0.3, 3, 30, 400} {
		for range 20000 {
			z = append(z, spread*r.NormFloat64())
		}
	}
	for _, k := range []struct {
		name       string
		fast, twin func(z, b []float64)
	}{{"loss", LogisticLoss, logisticLossGo}, {"slope", LogisticSlope, logisticSlopeGo}} {
		for _, label := range []float64{1, -1} {
			b := slices.Repeat([]float64{label}, len(z))
			got, want := slices.Clone(z), slices.Clone(z)
			k.fast(got, b)
			k.twin(want, b)
			for i := range z {
				if !near(got[i], want[i], 4*ulp*math.Abs(want[i])) {
					t.Fatalf("%s(%v, %v) = %v, want %v", k.name, z[i], label, got[i], want[i])
				}
			}
			for n := range 40 {
				part, buffer := placed(z[n:2*n], n%4)
				k.fast(part, b)
				if _, want := placed(got[n:2*n], n%4); !slices.EqualFunc(buffer, want, same) {
					t.Fatalf("%s, length %d: the result depends on position", k.name, n)
				}
			}
		}
	}
}

func TestLogisticClosedForms(t *testing.T) {
	z := []float64{0, math.Log(3), math.Inf(1), math.Inf(-1), math.NaN()}
	b := []float64{1, -1, 1, 1, 1}
	loss, slope := slices.Clone(z), slices.Clone(z)
	LogisticLoss(loss, b)
	LogisticSlope(slope, b)
	for i, want := range [][2]float64{{math.Ln2, -0.5}, {2 * math.Ln2, 0.75}, {0, 0}, {math.Inf(1), -1}, {math.NaN(), math.NaN()}} {
		if !near(loss[i], want[0], 2*ulp*want[0]) || !near(slope[i], want[1], ulp) {
			t.Errorf("at %v: loss %v and slope %v, want %v", z[i], loss[i], slope[i], want)
		}
	}
}

func TestSumIsAccurate(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 10))
	x := make([]float64, 100003)
	exact := new(big.Float).SetPrec(200)
	for i := range x {
		x[i] = r.Float64()
		exact.Add(exact, big.NewFloat(x[i]))
	}
	var first, second Sum
	first.AddAll(x[:777])
	second.AddAll(x[777:])
	first.Merge(second)
	first.Divide(float64(len(x)))
	if want, _ := exact.Quo(exact, big.NewFloat(float64(len(x)))).Float64(); first.Total() != want {
		t.Errorf("mean %v, want %v", first.Total(), want)
	}
	first.Add(math.Inf(1))
	if !math.IsInf(first.Total(), 1) {
		t.Errorf("with an infinite term: %v", first.Total())
	}
}

func TestShortVectorsPanic(t *testing.T) {
	full := make([]float64, 8)
	short := full[:7] // its capacity would hide the fault from a reslice
	for name, call := range map[string]func(){
		"Mix source":      func() { Mix(full, 1, full, full, [][]float64{full, short}) },
		"Mix empty":       func() { Mix(full, 1, full, full, [][]float64{{}}) },
		"Mix own":         func() { Mix(full, 1, short, nil, nil) },
		"Mix weights":     func() { Mix(full, 1, full, nil, [][]float64{full}) },
		"Combine x":       func() { Combine(full, 1, short, 1, full) },
		"Combine y":       func() { Combine(full, 1, full, 1, short) },
		"AddScaled":       func() { AddScaled(full, 1, short) },
		"Scale":           func() { Scale(full, 1, short) },
		"Dot":             func() { Dot(full, short) },
		"SquaredDistance": func() { SquaredDistance(full, short) },
		"SoftThreshold":   func() { SoftThreshold(full, short, 1) },
		"MulVec":          func() { MulVec(full[:4], short, full[:2]) },
		"MulVecT":         func() { MulVecT(full[:4], short, full[:2]) },
		"LogisticSlope":   func() { LogisticSlope(full, short) },
		"Sparse index":    func() { NewSparse(8, []int{0, 1}, []int32{8}, nil) },
		"Sparse x":        func() { NewSparse(8, []int{0, 1}, []int32{7}, nil).Mul(full, full) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			call()
		})
	}
}
