package problem

import (
	"math/rand/v2"
	"testing"
)

// The twin remembers whole gradients, less the terms that are no row's.
func TestSAGAMatchesATableOfGradients(t *testing.T) {
	r := rand.New(rand.NewPCG(8, 8))
	for _, loss := range append([]string{"softmax", "auc"}, lossNames...) {
		sample := draw(r, "dense", 21, 3)
		for i := range sample.b {
			sample.b[i] = float64(i % 2)
			if loss == "softmax" {
				sample.b[i] = float64(i % 3)
			}
		}
		p := mustNew(t, sample.data(), Config{Objective: loss, L2: 0.1})
		l, d := mustSplit(t, p, 3, "shuffle", 1)[1], p.Model().Dim
		common := func(x []float64) []float64 {
			g := make([]float64, d)
			for j := range g {
				g[j] = 0.1 * x[j]
			}
			if loss == "auc" {
				g[d-1] = 2 * 10. / 21 * 11. / 21 * x[d-1]
			}
			return g
		}
		ofRow := func(x []float64, row int32) []float64 {
			g := make([]float64, d)
			l.BatchGradient(g, x, []int32{row})
			for j, v := range common(x) {
				g[j] -= v
			}
			return g
		}
		table, state := make([][]float64, l.Rows()), []float64(nil)
		for step, batch := range [][]int32{{4}, {2}, {2, 5, 2}, {0, 6}, nil, {2}, {6, 6}} {
			s, err := l.SAGA() // a new one each time, so State must be all that matters
			if err != nil {
				t.Fatal(err)
			}
			copy(s.State(), state)
			x, got, wantRead := normals(r, d), normals(r, d), len(batch)
			read := s.Gradient(got, x, batch)
			state = s.State()
			if step == 0 || batch == nil {
				for row := range table {
					table[row] = ofRow(x, int32(row))
				}
				wantRead = l.Rows()
			}
			want := common(x)
			for j := range want {
				for _, g := range table {
					want[j] += g[j] / float64(len(table))
				}
				for _, row := range batch {
					want[j] += (ofRow(x, row)[j] - table[row][j]) / float64(len(batch))
				}
			}
			for _, row := range batch {
				table[row] = ofRow(x, row)
			}
			allWithin(t, loss, got, want, 1e-12)
			if read != wantRead {
				t.Errorf("%s, step %d: read %d rows, want %d", loss, step, read, wantRead)
			}
		}
	}
}
