package problem

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gossiplab/gossiplab/internal/input/dataset"
	"github.com/gossiplab/gossiplab/internal/testkit/texttest"
)

// naiveSoftmax is the mean cross-entropy with the l2 term, and its gradient.
func (t table) naiveSoftmax(l2 float64, x []float64) (f float64, g []float64) {
	d, n := len(t.a[0]), float64(len(t.b))
	g = floats.ScaleTo(make([]float64, len(x)), l2, x)
	for i, row := range t.a {
		var z []float64
		for w := range slices.Chunk(x, d) {
			z = append(z, floats.Dot(w, row))
		}
		f += (floats.LogSumExp(z) - z[int(t.b[i])]) / n
		for k := range z {
			floats.AddScaled(g[k*d:][:d], (math.Exp(z[k]-floats.LogSumExp(z))-indicator(k == int(t.b[i])))/n, row)
		}
	}
	return f + l2/2*floats.Dot(x, x), g
}

func meanGradient(locals []*Local, x []float64) []float64 {
	mean, g := make([]float64, len(x)), make([]float64, len(x))
	for _, l := range locals {
		l.Gradient(g, x)
		floats.AddScaled(mean, 1/float64(len(locals)), g)
	}
	return mean
}

func TestSoftmaxMatchesTheNaiveTwin(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	for _, shape := range shapes {
		for _, d := range []int{6, 130} { // 4 × 130 weights are past the Cholesky factors
			sample := draw(r, shape, 80, d)
			for i := range sample.b {
				sample.b[i] = float64(r.IntN(4))
			}
			p, x := mustNew(t, sample.data(), Config{Objective: "softmax", L2: 0.02}), normals(r, 4*d)
			f, g := sample.naiveSoftmax(0.02, x)
			within(t, "Value", p.Value(x), f, 1e-13*f)
			locals, mean := mustSplit(t, p, 3, "sorted", 1), 0.0
			allWithin(t, "Gradient", meanGradient(locals, x), g, 1e-13)
			for _, l := range locals {
				mean += l.Value(x) / 3
				batch := normals(r, 4*d)
				l.BatchGradient(batch, x, inFileOrder(l.Rows()))
				allWithin(t, "a batch of every row", batch, meanGradient([]*Local{l}, x), 1e-13)
			}
			within(t, "the nodes' Value", mean, f, 1e-13*f)
			_, g = sample.naiveSoftmax(0.02, p.Optimum().X)
			within(t, "the gradient at the optimum", floats.Norm(g, 2), 0, 1e-12)

			floats.Scale(1e4, x)
			f, _ = sample.naiveSoftmax(0.02, x)
			within(t, "Value where exp overflows", p.Value(x), f, 1e-13*f)
		}
	}
}

// At x = 0 two classes are equally likely, and there the curvature is at its bound.
func TestSoftmaxSmoothnessIsTight(t *testing.T) {
	p := mustNew(t, table{[][]float64{{3}, {-3}}, []float64{0, 1}}.data(), Config{Objective: "softmax", L2: 0.5})
	locals := mustSplit(t, p, 1, "", 1)
	slope := (meanGradient(locals, []float64{1e-6, -1e-6})[0] - meanGradient(locals, []float64{0, 0})[0]) / 1e-6
	within(t, "L", locals[0].Smoothness(), slope, 1e-6)
}

func TestAnAUCBatchOfEveryRowIsTheOperator(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	for _, l := range mustSplit(t, mustNew(t, draw(r, "sparse", 50, 5).data(), Config{Objective: "auc", L2: 0.1}), 3, "", 1) {
		z, batch := normals(r, 8), normals(r, 8)
		l.BatchGradient(batch, z, slices.Repeat(inFileOrder(l.Rows()), 2))
		allWithin(t, "the batch", batch, meanGradient([]*Local{l}, z), 1e-13)
	}
}

func generated(t *testing.T, data string, nodes int, c Config) (*Problem, error) {
	d, err := dataset.Load(t.Context(), dataset.Request{Data: data, Nodes: nodes, Seed: 3})
	if err != nil {
		t.Fatal(err)
	}
	return New(t.Context(), d, c)
}

// The constants and the minima are read off the gradients, whose Hessians are diagonal.
func TestQuadraticsAreAsAsked(t *testing.T) {
	const n, d = 6, 5
	p, err := generated(t, "quadratic:features=5,kappa=50,kappa-local=4000,spread=3", n, Config{})
	if err != nil {
		t.Fatal(err)
	}
	locals := mustSplit(t, p, n, "", 0)
	var greatest, least []float64
	var minima [][]float64
	whole, spread := make([]float64, d), 0.0
	for _, l := range locals {
		at0, h := meanGradient([]*Local{l}, make([]float64, d)), meanGradient([]*Local{l}, slices.Repeat([]float64{1}, d))
		floats.Sub(h, at0)
		floats.Add(whole, h)
		within(t, "L", l.Smoothness(), slices.Max(h), 1e-14)
		within(t, "μ", l.Convexity(), slices.Min(h), 1e-14)
		greatest, least = append(greatest, slices.Max(h)), append(least, slices.Min(h))
		floats.Div(at0, h)
		for _, other := range minima {
			spread += math.Pow(floats.Distance(at0, other, 2), 2) / (n * (n - 1) / 2)
		}
		minima = append(minima, at0)
	}
	within(t, "κ_g", floats.Sum(greatest)/floats.Sum(least), 50, 1e-10)
	within(t, "κ_l", slices.Max(greatest)/slices.Min(least), 4000, 1e-8)
	within(t, "f's own κ", slices.Max(whole)/slices.Min(whole), 50, 1e-10)
	within(t, "spread", math.Sqrt(spread), 3, 1e-12)
	within(t, "the gradient at the optimum", floats.Norm(meanGradient(locals, p.Optimum().X), 2), 0, 1e-14)

	_, err = locals[0].SAGA()
	texttest.Refused(t, err, "estimator=saga", "no rows")
}

func init() {
	// Node i has log cosh(x₀ − 2i) + ½(x₁ − i)²; by symmetry x₀* = 1 for two nodes.
	RegisterFamily(Family{Name: "test-cosh", Options: map[string]float64{"l": 2, "mu": 0, "value": 1}, Make: func(nodes int, _ uint64, o map[string]float64) (f []Function, _ error) {
		for node := range nodes {
			i := float64(node)
			f = append(f, Function{
				Dim: 2, Smoothness: o["l"], Convexity: o["mu"],
				Value:    func(x []float64) float64 { return o["value"]*math.Log(math.Cosh(x[0]-2*i)) + (x[1]-i)*(x[1]-i)/2 },
				Gradient: func(dst, x []float64) { dst[0], dst[1] = math.Tanh(x[0]-2*i), x[1]-i },
			})
		}
		return f, nil
	}})
	// Node i has the game (x − i)(y + 2i), which is monotone and no more.
	RegisterFamily(Family{Name: "test-game", Make: func(nodes int, _ uint64, _ map[string]float64) (f []Function, _ error) {
		for i := range nodes {
			f = append(f, Function{Dim: 2, Smoothness: 1, Gradient: func(dst, z []float64) { dst[0], dst[1] = z[1]+2*float64(i), float64(i)-z[0] }})
		}
		return f, nil
	}})
}

func TestFamiliesAreSolved(t *testing.T) {
	for _, c := range []struct {
		data  string
		want  []float64
		value float64
	}{
		{"test-cosh", []float64{1, 0.5}, math.Log(math.Cosh(1)) + 0.125},
		{"test-game", []float64{0.5, -1}, 0},
	} {
		p, err := generated(t, c.data, 2, Config{})
		if err != nil {
			t.Fatal(err)
		}
		allWithin(t, c.data, p.Optimum().X, c.want, 1e-12)
		within(t, fmt.Sprint(c.data, "'s value"), p.Optimum().Value, c.value, 1e-15)
	}
}

func TestAFamilyIsHeldToItsPromises(t *testing.T) {
	for options, want := range map[string]string{
		"l=0.9": "above its Smoothness", "mu=0.5": "below its Convexity", "value=2": "does not fit the values", "mu=3": "Convexity ≤ Smoothness",
	} {
		if _, err := generated(t, "test-cosh:"+options, 2, Config{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", options, err)
		}
	}
}
