package problem

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gossiplab/gossiplab/internal/input/dataset"
	"github.com/gossiplab/gossiplab/internal/testkit/outside"
)

func public(t testing.TB, name, positive string) *dataset.Dataset {
	t.Helper()
	data, err := dataset.Load(t.Context(), dataset.Request{Data: outside.Data(t, name), Positive: positive})
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// The first three were published by the paper's authors, the last is scikit-learn's ElasticNet, and
// the others come from the NumPy reference.
func TestKnownOptima(t *testing.T) {
	for _, c := range []struct {
		name            string
		config          Config
		want, tolerance float64
	}{
		{"a9a", Config{L2: 1e-2}, 0.3727237468639375, 1e-11},
		{"a9a", Config{L2: 1e-4}, 0.32450692471391596, 1e-11},
		{"w8a", Config{L2: 1e-4}, 0.14239859065505617, 1e-11},
		{"mushrooms", Config{L2: 1e-4}, 0.012653620497609163, 1e-15},
		{"heart_scale", Config{L2: 1e-2}, 0.3787752433389694, 1e-15},
		{"cadata", Config{Scale: "standard", L2: 1e-5}, 0.18145715160459924, 1e-14},
		{"cadata", Config{Scale: "standard", L2: 1e-3, L1: 0.02}, 0.2376999273936957, 1e-14},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := mustNew(t, public(t, c.name, ""), c.config)
			o := p.Optimum()
			within(t, "f*", o.Value, c.want, c.tolerance)
			within(t, "f(x*)", p.Value(o.X), o.Value, 0)
			if o.Error > 1e-15 || o.Note != "" {
				t.Errorf("certified to %v: %s", o.Error, o.Note)
			}
		})
	}
}

func TestInfimumOfA9a(t *testing.T) {
	o := mustNew(t, public(t, "a9a", ""), Config{}).Optimum()
	if o.Value > 0.3226207131581337 || o.Error > 1e-12 || !strings.Contains(o.Note, "infimum") {
		t.Errorf("f* = %v to %v: %s", o.Value, o.Error, o.Note)
	}
}

func TestOptimumWithoutRegularization(t *testing.T) {
	// Two of three like rows are positive: the best x has σ(x) = 2/3.
	entropy := math.Log(3) - 2*math.Ln2/3
	for _, c := range []struct {
		name   string
		sample table
		want   float64
		note   string
	}{
		{"attained", table{[][]float64{{1}, {1}, {1}}, []float64{1, 1, -1}}, entropy, ""},
		{"repeated column", table{[][]float64{{1, 3}, {1, 3}, {1, 3}}, []float64{1, 1, -1}}, entropy, ""},
		{"one row escapes", table{[][]float64{{1, 0}, {1, 0}, {1, 0}, {1, 1}}, []float64{1, 1, -1, -1}}, entropy * 3 / 4, "1 of the rows"},
		{"it escapes obliquely", table{[][]float64{{1, 1}, {1, 1}, {1, 1}, {1, 2}}, []float64{1, 1, -1, -1}}, entropy * 3 / 4, "1 of the rows"},
		{"separable", table{[][]float64{{1, 1}, {1, 2}, {2, 1}}, []float64{1, -1, 1}}, 0, "separable"},
		{"singular least squares", table{[][]float64{{1, 2, 0}, {1, 2, 0}, {1, 2, 0}}, []float64{1, 2, 6}}, 7. / 3, ""},
		{"exact fit", table{[][]float64{{1, 2, 0, 1}, {0, 2, 1, 1}, {1, 0, 5, 1}}, []float64{1, 2, 6}}, 0, ""},
	} {
		o := mustNew(t, c.sample.data(), Config{}).Optimum()
		within(t, c.name, o.Value, c.want, o.Error+ulp*c.want)
		if o.Error > 1e-13 || (o.Note == "") != (c.note == "") || !strings.Contains(o.Note, c.note) {
			t.Errorf("%s: certified to %v, with the note %q", c.name, o.Error, o.Note)
		}
	}
}

// The columns differ by ε, so f* = 1/6 needs an x of size 1/ε. The solver may fall short, but the
// certificate must not hide that.
func TestNearlyDependentColumnsAreNotOverCertified(t *testing.T) {
	for _, eps := range []float64{1e-3, 1e-5, 1e-7, 1e-8, 1e-9, 1e-10} {
		sample := table{[][]float64{{1, 1}, {1, 1 + eps}, {0, 0}}, []float64{0, 2, 1}}
		o := mustNew(t, sample.data(), Config{}).Optimum()
		if excess := o.Value - 1./6; excess > o.Error || excess > 1e-12 && o.Note == "" || eps >= 1e-5 && excess > 1e-15 {
			t.Errorf("ε = %v: f is %v above f*, certified to %v, with the note %q", eps, excess, o.Error, o.Note)
		}
	}
}

func TestBadlyScaledLeastSquaresMatchesQR(t *testing.T) {
	const rows, d = 200, 8
	r := rand.New(rand.NewPCG(6, 6))
	sample, a := draw(r, "dense", rows, d), mat.NewDense(rows, d, nil)
	sample.b = normals(r, rows)
	for i, row := range sample.a {
		a.SetRow(i, row)
		for j := range row {
			row[j] *= math.Pow(100, float64(j-4)) // κ = 1e28, and the same f*
		}
	}
	var residual, x mat.VecDense
	if err := x.SolveVec(a, mat.NewVecDense(rows, sample.b)); err != nil {
		t.Fatal(err)
	}
	residual.MulVec(a, &x)
	residual.SubVec(&residual, mat.NewVecDense(rows, sample.b))
	o := mustNew(t, sample.data(), Config{}).Optimum()
	within(t, "f*", o.Value, mat.Dot(&residual, &residual)/(2*rows), 1e-15)
	within(t, "Error", o.Error, 0, 1e-15)
}

func TestOptimumMeetsTheOptimalityConditions(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	for _, size := range [][2]int{{200, 12}, {25, 45}, {40, maxDenseDim + 20}} {
		for _, shape := range shapes {
			for _, loss := range lossNames {
				for _, penalty := range [][2]float64{{1e-3, 0}, {1e-4, 1e-2}, {0, 1e-2}, {0, 1e-4}, {0, 0}} {
					sample, c := draw(r, shape, size[0], size[1]), Config{Objective: loss, L2: penalty[0], L1: penalty[1]}
					o := mustNew(t, sample.data(), c).Optimum()
					f, g := sample.naive(c, 1, inFileOrder(size[0]), o.X)
					worst := 0.0
					for j, v := range o.X {
						if v == 0 {
							worst = max(worst, math.Abs(g[j])-c.L1)
						} else {
							worst = max(worst, math.Abs(g[j]+math.Copysign(c.L1, v)))
						}
					}
					what := fmt.Sprint(size, shape, c)
					within(t, what+" subgradient", worst, 0, 1e-12)
					within(t, what+" f", o.Value, f, 1e-14)
					if c.L1+c.L2 > 0 {
						within(t, what+" Error", o.Error, 0, 1e-12)
					}
				}
			}
		}
	}
}

func TestCertificateHoldsAwayFromTheOptimum(t *testing.T) {
	r := rand.New(rand.NewPCG(8, 8))
	for _, loss := range lossNames {
		for _, penalty := range [][2]float64{{0.1, 0}, {1e-9, 0.05}, {0, 0.05}, {0, 0}} {
			c, finite := Config{Objective: loss, L2: penalty[0], L1: penalty[1]}, 0
			for _, shape := range shapes {
				p := mustNew(t, draw(r, shape, 150, 6).data(), c)
				s := p.formulation.(*linear).newSolver()
				for size := 1.0; size > 1e-7; size /= 3 {
					x := p.Optimum().X
					for j := range x {
						x[j] *= 1 + size*r.NormFloat64()
					}
					o, err := s.certify(t.Context(), s.evaluate(x, s.value(x)))
					if gap := o.Value - p.optimum.Value; err != nil || gap > o.Error {
						t.Errorf("%v, %s: the gap is %v, certified to %v (%v)", c, shape, gap, o.Error, err)
					}
					if !math.IsInf(o.Error, 1) {
						finite++
					}
				}
			}
			if finite < 10 && (c.L1+c.L2 > 0 || !strings.HasPrefix(loss, "test-")) {
				t.Errorf("%v: only %d points were certified", c, finite)
			}
		}
	}
}
