package vec

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

func pair(b *testing.B, name string, kernel, twin func()) {
	for i, call := range []func(){kernel, twin} {
		b.Run(name+[]string{"/kernel", "/twin"}[i], func(b *testing.B) {
			for b.Loop() {
				call()
			}
		})
	}
}

func BenchmarkKernels(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, d := range []int{8, 10, 123} {
		dst, x, y, w, a := normals(r, d), normals(r, d), normals(r, d), normals(r, 13), normals(r, d*d)
		src := make([][]float64, len(w))
		for i := range src {
			src[i] = normals(r, d)
		}
		pair(b, fmt.Sprint("Mix13/", d), func() { Mix(dst, 0.5, x, w, src) }, func() { mixGo(dst, 0.5, x, w, src) })
		pair(b, fmt.Sprint("Combine/", d), func() { Combine(dst, 2, x, 3, y) }, func() { combineGo(dst, 2, x, 3, y) })
		pair(b, fmt.Sprint("Dot/", d), func() { dst[0] = Dot(x, y) }, func() { dst[0] = dotGo(x, y) })
		pair(b, fmt.Sprint("MulVec/", d), func() { MulVec(dst, a, x) }, func() { mulVecGo(dst, a, x) })
		pair(b, fmt.Sprint("MulVecT/", d), func() { MulVecT(dst, a, x) }, func() { mulVecTGo(dst, a, x) })
	}

	const rows, cols, perRow = 1000, 123, 14
	z, from, labels := make([]float64, rows), normals(r, rows), slices.Repeat([]float64{1, -1}, rows/2)
	pair(b, "LogisticSlope/1000", func() { copy(z, from); LogisticSlope(z, labels) }, func() { copy(z, from); logisticSlopeGo(z, labels) })
	pair(b, "LogisticLoss/1000", func() { copy(z, from); LogisticLoss(z, labels) }, func() { copy(z, from); logisticLossGo(z, labels) })

	start, index := make([]int, rows+1), make([]int32, rows*perRow)
	for k := range index {
		index[k], start[k/perRow+1] = r.Int32N(cols), k+1
	}
	x := append(normals(r, cols), 0)
	m := NewSparse(cols, start, index, nil)
	pair(b, "SparseOnes/14000", func() { m.Mul(z, x) }, func() { sumSlicesGo(z, x, m.slices, m.narrow) })
	m = NewSparse(cols, start, index, normals(r, len(index)))
	pair(b, "SparseValues/14000", func() { m.Mul(z, x) }, func() { dotSlicesGo(z, x, m.slices, m.narrow, m.value) })
}
