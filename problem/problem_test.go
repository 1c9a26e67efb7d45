package problem

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/cores"
	"github.com/gossiplab/gossiplab/internal/input/dataset"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// table is a data set held densely, with naive twins of the package's formulas.
type table struct {
	a [][]float64
	b []float64
}

func (t table) data() *dataset.Dataset {
	d := &dataset.Dataset{Name: "sample", Features: len(t.a[0]), Start: []int{0}, Label: slices.Clone(t.b)}
	for _, row := range t.a {
		for j, v := range row {
			if v != 0 {
				d.Index, d.Value = append(d.Index, int32(j)), append(d.Value, v)
			}
		}
		d.Start = append(d.Start, len(d.Index))
	}
	return d
}

func huber(z, b float64) (value, slope, curvature float64) {
	r := z - b
	if math.Abs(r) > 1 {
		return math.Abs(r) - 0.5, math.Copysign(1, r), 0
	}
	return r * r / 2, r, 1
}

func squaredHinge(z, b float64) (value, slope, curvature float64) {
	if short := 1 - b*z; short > 0 {
		return short * short, -2 * b * short, 2
	}
	return 0, 0, 0
}

func init() {
	Register(Loss{Name: "test-huber", Eval: huber, MaxCurvature: 1})
	Register(Loss{Name: "test-hinge", Binary: true, Eval: squaredHinge, MaxCurvature: 2})
	Register(Loss{Name: "test-too-curved", Eval: huber, MaxCurvature: 0.5})
	Register(Loss{Name: "test-wrong-slope", MaxCurvature: 1, Eval: func(z, b float64) (float64, float64, float64) {
		return (z - b) * (z - b) / 2, b - z, 1
	}})
}

var naiveLosses = map[string]func(z, b float64) (value, slope, curvature float64){
	"logistic": func(z, b float64) (float64, float64, float64) {
		return max(-b*z, 0) + math.Log1p(math.Exp(-math.Abs(z))), -b / (1 + math.Exp(b*z)), 0
	},
	"least-squares": func(z, b float64) (float64, float64, float64) { return (z - b) * (z - b) / 2, z - b, 0 },
	"test-huber":    huber,
	"test-hinge":    squaredHinge,
}

var lossNames = []string{"logistic", "least-squares", "test-huber", "test-hinge"}

// naive is f_i with the l1 term, and the gradient of the rest, for a node of n with the given rows.
func (t table) naive(c Config, n int, rows []int32, x []float64) (f float64, g []float64) {
	g = make([]float64, len(x))
	weight := float64(n) / float64(len(t.b))
	for _, i := range rows {
		z := 0.0
		for j, v := range t.a[i] {
			z += v * x[j]
		}
		value, slope, _ := naiveLosses[c.Objective](z, t.b[i])
		f += weight * value
		for j, v := range t.a[i] {
			g[j] += weight * slope * v
		}
	}
	for j, v := range x {
		f, g[j] = f+c.L2/2*v*v+c.L1*math.Abs(v), g[j]+c.L2*v
	}
	return f, g
}

var shapes = []string{"dense", "sparse", "one-hot"}

// draw makes rows of one of the shapes, with noisy labels of ±1.
func draw(r *rand.Rand, shape string, rows, d int) table {
	t, truth := table{}, normals(r, d)
	for i := range rows {
		row, z := normals(r, d), 2*r.NormFloat64()
		hot := 0
		for j := range row {
			if j%3 == 0 {
				hot = j + r.IntN(min(3, d-j))
			}
			switch {
			case shape == "sparse" && r.Float64() > 0.15 && j != i%d, shape == "one-hot" && j != hot:
				row[j] = 0
			case shape == "one-hot":
				row[j] = 1
			}
			z += row[j] * truth[j]
		}
		t.a, t.b = append(t.a, row), append(t.b, math.Copysign(1, z))
	}
	t.b[0], t.b[1] = -1, 1
	return t
}

func normals(r *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = r.NormFloat64()
	}
	return x
}

func mustNew(t testing.TB, data *dataset.Dataset, c Config) *Problem {
	t.Helper()
	p, err := New(t.Context(), data, c)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func mustSplit(t testing.TB, p *Problem, nodes int, partition string, seed uint64) []*Local {
	t.Helper()
	locals, err := p.Split(t.Context(), nodes, partition, seed)
	if err != nil {
		t.Fatal(err)
	}
	return locals
}

func within(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %v, want %v to %.1e", what, got, want, tolerance)
	}
}

func allWithin(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	for j := range want {
		if !(math.Abs(got[j]-want[j]) <= tolerance) {
			t.Fatalf("%s[%d] = %v, want %v to %.1e", what, j, got[j], want[j], tolerance)
		}
	}
}

func TestRefusals(t *testing.T) {
	column := func(values ...float64) (a [][]float64) {
		for _, v := range values {
			a = append(a, []float64{v})
		}
		return a
	}
	plain := table{column(1, 2, 3), []float64{0, 1, 2}}.data()
	text := table{column(1, 2, 3), []float64{0, 1, 2}}.data()
	text.Classes = []string{"cat", "dog", "eel"}
	wide := &dataset.Dataset{Name: "wide", Features: 10_000_000, Start: make([]int, 101), Label: normals(rand.New(rand.NewPCG(1, 1)), 100)}
	for _, c := range []struct {
		data   *dataset.Dataset
		config Config
		want   string
	}{
		{plain, Config{Objective: "logistic"}, "3 classes (0, 1, 2), and logistic needs 2: name the one that counts as +1 with --positive"},
		{text, Config{}, `("cat", "dog", "eel")`},
		{text, Config{Objective: "least-squares"}, "are text"},
		{table{column(1, 2), []float64{7, 7}}.data(), Config{}, "all 2 rows have the label 7"},
		{plain, Config{Objective: "logistik"}, "logistic"},
		{plain, Config{Scale: "standart"}, "standard"},
		{plain, Config{L2: -1}, "--l2 is -1"},
		{plain, Config{L1: math.NaN()}, "--l1 is NaN"},
		{wide, Config{Scale: "standard"}, "max-abs"},
		{table{column(1e200, 1), []float64{0, 1}}.data(), Config{L2: 1}, "overflow"},
		{table{column(1, 2, 3), []float64{0, 1, 1e200}}.data(), Config{L2: 1}, "labels as large as 1e+200"},
		{table{column(1e-200, 0), []float64{0, 1}}.data(), Config{}, "underflows"},
		{table{column(0, 0), []float64{0, 1}}.data(), Config{}, "is zero"},
		{table{column(0.1, 0.1, 0.1), []float64{0, 1, 1}}.data(), Config{Scale: "standard"}, "is zero"},
	} {
		if _, err := New(t.Context(), c.data, c.config); !usage.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v, want a usage error with %q", c.config, err, c.want)
		}
	}
	if _, err := mustNew(t, plain, Config{}).Split(t.Context(), 4, "", 1); !usage.Is(err) || !strings.Contains(err.Error(), "3 rows, too few for 4 nodes") {
		t.Errorf("too many nodes: %v", err)
	}
	if err := Check(Config{}, "dirichlet:alpha=0"); !usage.Is(err) {
		t.Errorf("alpha=0: %v", err)
	}
	if err := Check(Config{Objective: "Least_Squares", Scale: "max-abs"}, "dirichlet:alpha=0.1"); err != nil {
		t.Error(err)
	}
}

func TestALossThatBreaksItsPromisesIsRefused(t *testing.T) {
	data := draw(rand.New(rand.NewPCG(1, 1)), "dense", 30, 3).data()
	for name, want := range map[string]string{"test-too-curved": "MaxCurvature", "test-wrong-slope": "slope"} {
		if _, err := New(t.Context(), data, Config{Objective: name}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestTheGreaterLabelIsPositive(t *testing.T) {
	sample := draw(rand.New(rand.NewPCG(1, 1)), "dense", 30, 3)
	want := mustNew(t, sample.data(), Config{L2: 0.1}).Optimum()
	for _, pair := range [][2]float64{{0, 1}, {1, 2}, {2, 4}} {
		data := sample.data()
		for i, b := range data.Label {
			data.Label[i] = pair[int(b+1)/2]
		}
		p := mustNew(t, data, Config{Objective: "auto", L2: 0.1})
		if p.Objective() != "logistic" || !slices.Equal(p.Optimum().X, want.X) {
			t.Errorf("labels %v: %s, with x* = %v, want %v", pair, p.Objective(), p.Optimum().X, want.X)
		}
	}
}

func TestScales(t *testing.T) {
	data := table{[][]float64{{0, 0.1, -4e200}, {3, 0.1, 2e200}, {6, 0.1, 2e200}}, []float64{10, 20, 30}}.data()
	digest, r, h := data.Digest(), math.Sqrt(1.5), math.Sqrt(0.5)
	p := mustNew(t, data, Config{Scale: "standard", L2: 1})
	allWithin(t, "standard rows", p.rows.a.Value, []float64{-r, 0, -2 * h, 0, 0, h, r, 0, h}, 1e-15)
	allWithin(t, "standard labels", p.rows.label, []float64{-r, 0, r}, 1e-15)
	p = mustNew(t, data, Config{Scale: "max-abs", L2: 1})
	allWithin(t, "max-abs rows", p.rows.a.Value, []float64{1, -1, 0.5, 1, 0.5, 1, 1, 0.5}, 0)
	allWithin(t, "max-abs labels", p.rows.label, []float64{10, 20, 30}, 0)
	if data.Digest() != digest {
		t.Error("scaling changed the caller's data")
	}
}

func TestSameBitsOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	r := rand.New(rand.NewPCG(2, 2))
	data, x := draw(r, "dense", 9000, 30).data(), normals(r, 30)
	var first []float64
	for _, count := range []int{1, 2, 8} {
		runtime.GOMAXPROCS(count)
		p := mustNew(t, data, Config{L2: 1e-3})
		if len(p.rows.chunks) < 4 {
			t.Fatalf("only %d chunks", len(p.rows.chunks))
		}
		results := make([][]float64, 4)
		cores.Each(t.Context(), len(results), cores.Jobs{Least: len(results)}, func(_ context.Context, k int) error {
			results[k] = append(p.Optimum().X, p.Optimum().Value, p.Value(x))
			locals, err := p.Split(t.Context(), 7, "dirichlet", 3)
			if err != nil {
				t.Error(err)
			}
			for _, l := range locals {
				g := make([]float64, len(x))
				l.Gradient(g, x)
				results[k] = append(append(results[k], g...), l.Smoothness())
			}
			return nil
		})
		if first == nil {
			first = results[0]
		}
		for _, result := range results {
			allWithin(t, "result", result, first, 0)
		}
	}
}

func TestCancellation(t *testing.T) {
	data := draw(rand.New(rand.NewPCG(1, 1)), "dense", 30, 3).data()
	p := mustNew(t, data, Config{L2: 1})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := New(ctx, data, Config{}); !errors.Is(err, context.Canceled) {
		t.Errorf("New: %v", err)
	}
	if _, err := p.Split(ctx, 3, "", 1); !errors.Is(err, context.Canceled) {
		t.Errorf("Split: %v", err)
	}
	if locals := mustSplit(t, p, 3, "", 1); locals[2].Rows() != 10 {
		t.Errorf("after a cancelled Split, a node has %d rows", locals[2].Rows())
	}
}
