package problem

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestLocalsMatchTheNaiveTwin(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for _, shape := range shapes {
		for k, loss := range lossNames {
			for _, size := range [][3]int{{600, 24, 2}, {90, 40, 9}, {7, 2, 7}} {
				rows, d, nodes := size[0], size[1], size[2]
				t.Run(fmt.Sprint(shape, loss, size), func(t *testing.T) {
					sample, c := draw(r, shape, rows, d), Config{Objective: loss, L2: 0.01, L1: 0.003}
					p, x := mustNew(t, sample.data(), c), normals(r, d)
					f, _ := sample.naive(c, 1, inFileOrder(rows), x)
					within(t, "Value", p.Value(x), f, 1e-13*f)
					mean := make([]float64, d)
					for _, l := range mustSplit(t, p, nodes, partitions.Names()[(k+d)%4], 1) {
						for j, v := range checkLocal(t, r, sample, c, nodes, l, x) {
							mean[j] += v / float64(nodes)
						}
					}
					for j := range x {
						const h = 1e-6
						up, down := slices.Clone(x), slices.Clone(x)
						up[j], down[j] = x[j]+h, x[j]-h
						within(t, "finite difference", mean[j]+math.Copysign(c.L1, x[j]), (p.Value(up)-p.Value(down))/(2*h), 1e-7)
					}
				})
			}
		}
	}
}

func checkLocal(t *testing.T, r *rand.Rand, sample table, c Config, nodes int, l *Local, x []float64) []float64 {
	got, batch := normals(r, len(x)), normals(r, len(x))
	f, want := sample.naive(Config{Objective: c.Objective, L2: c.L2}, nodes, l.rows, x)
	within(t, "Value", l.Value(x), f, 1e-13*f)
	l.Gradient(got, slices.Repeat([]float64{math.NaN()}, len(x))) // must leave no trace
	l.Gradient(got, x)
	allWithin(t, "Gradient", got, want, 1e-12)

	twice := slices.Repeat(inFileOrder(l.Rows()), 2)
	l.BatchGradient(batch, x, twice)
	allWithin(t, "a batch of every row twice", batch, want, 1e-12)
	mean := make([]float64, len(x))
	for row := range int32(l.Rows()) {
		l.BatchGradient(batch, x, []int32{row})
		for j, v := range batch {
			mean[j] += v / float64(l.Rows())
		}
	}
	allWithin(t, "the mean over batches of one", mean, want, 1e-12)
	if n := testing.AllocsPerRun(2, func() { l.Gradient(batch, x); l.BatchGradient(batch, x, twice) }); n > 0 && l.objective.(*linearLocal).all.loss.Eval == nil {
		t.Errorf("%v allocations", n)
	}

	a := mat.NewDense(l.Rows(), len(x), nil)
	for k, row := range l.rows {
		a.SetRow(k, sample.a[row])
	}
	var svd mat.SVD
	svd.Factorize(a, mat.SVDNone)
	values, weight := append(svd.Values(nil), make([]float64, len(x))...), float64(nodes)/float64(len(sample.b))
	smooth := l.objective.(*linearLocal).all.loss.MaxCurvature*weight*values[0]*values[0] + c.L2
	within(t, "L", l.Smoothness(), smooth, 1e-13*smooth)
	within(t, "μ", l.Convexity(), l.objective.(*linearLocal).all.loss.MinCurvature*weight*values[len(x)-1]*values[len(x)-1]+c.L2, 1e-13*smooth)
	if values[len(x)-1] < 1e-12 && l.Convexity() != c.L2 {
		t.Errorf("μ = %v for singular rows, want exactly %v", l.Convexity(), c.L2)
	}
	return got
}

func shares(t *testing.T, label []float64, nodes int, partition string, seed uint64) (rows [][]int32) {
	sample := table{slices.Repeat([][]float64{{1}}, len(label)), label}
	for _, l := range mustSplit(t, mustNew(t, sample.data(), Config{L2: 1}), nodes, partition, seed) {
		rows = append(rows, l.rows)
	}
	return rows
}

func TestOrderedPartitions(t *testing.T) {
	label := []float64{5, 1, 5, 0, 1, 1, 9}
	for partition, want := range map[string]string{"contiguous": "[[0 1 2] [3 4] [5 6]]", "sorted": "[[3 1 4] [5 0] [2 6]]"} {
		if got := fmt.Sprint(shares(t, label, 3, partition, 1)); got != want {
			t.Errorf("%s: %s, want %s", partition, got, want)
		}
	}
}

func TestRandomPartitionsDealEveryRowOnce(t *testing.T) {
	for _, label := range [][]float64{slices.Repeat([]float64{0, 1, 1}, 100), normals(rand.New(rand.NewPCG(4, 4)), 300)} {
		for _, partition := range []string{"shuffle", "dirichlet:alpha=1e-300", "dirichlet:alpha=0.1", "dirichlet:alpha=1e300"} {
			for _, nodes := range []int{1, 100, 300} {
				got := shares(t, label, nodes, partition, 1)
				if slices.ContainsFunc(got, func(s []int32) bool { return len(s) == 0 }) ||
					!slices.Equal(slices.Sorted(slices.Values(slices.Concat(got...))), inFileOrder(len(label))) {
					t.Errorf("%s over %d: %v", partition, nodes, got)
				}
				if again, other := shares(t, label, nodes, partition, 1), shares(t, label, nodes, partition, 2); fmt.Sprint(again) != fmt.Sprint(got) ||
					nodes > 1 && fmt.Sprint(other) == fmt.Sprint(got) {
					t.Errorf("%s over %d does not follow the seed", partition, nodes)
				}
			}
		}
	}
}

// A share of a symmetric Dirichlet draw over n has the variance (n − 1)/(n²(nα + 1)).
func TestDirichletVariance(t *testing.T) {
	const n, draws, class = 5, 400, 500
	r, label := rand.New(rand.NewPCG(5, 5)), slices.Repeat([]float64{0, 1}, class)
	for _, alpha := range []float64{0.1, 1, 10} {
		s, deal, _ := partitions.Parse(fmt.Sprint("dirichlet:alpha=", alpha))
		variance := 0.0
		for range draws {
			for _, rows := range deal(s, &rowSet{label: label}, n, r) {
				share := 0.0
				for _, row := range rows {
					share += label[row] / class
				}
				variance += (share - 1./n) * (share - 1./n) / (n * draws)
			}
		}
		want := (n - 1) / (n * n * (n*alpha + 1))
		within(t, fmt.Sprint("variance at α = ", alpha), variance, want, 0.1*want)
	}
}

// A sweep's runs share one split, which the first may be using while the others take it.
func TestRunsThatShareASplitDoNotDisturbEachOther(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for _, shape := range shapes {
		for _, objective := range append([]string{"softmax", "auc"}, lossNames...) {
			data, c := draw(r, shape, 60, 6).data(), Config{Objective: objective, L2: 0.1}
			shared, alone := mustNew(t, data, c), mustNew(t, data, c)
			var runs sync.WaitGroup
			for range 3 {
				locals, x := mustSplit(t, shared, 4, "", 1), normals(r, shared.Model().Dim)
				gradients := func(locals []*Local) []float64 {
					batch := make([]float64, len(x))
					locals[0].BatchGradient(batch, x, []int32{2, 5})
					return append(batch, meanGradient(locals, x)...)
				}
				want := gradients(mustSplit(t, alone, 4, "", 1))
				runs.Go(func() {
					for range 200 {
						if got := gradients(locals); !slices.Equal(got, want) {
							t.Errorf("%s, %s: %v, but alone %v", shape, objective, got, want)
							return
						}
					}
				})
			}
			runs.Wait()
		}
	}
}
