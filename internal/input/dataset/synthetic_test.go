package dataset

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/gossiplab/gossiplab/internal/testkit/texttest"
)

func generate(t *testing.T, r Request) (*Dataset, *mat.Dense) {
	t.Helper()
	d, err := Load(t.Context(), r)
	if err != nil {
		t.Fatal(err)
	}
	checkShape(t, d)
	a := mat.NewDense(d.Rows(), d.Features, nil)
	for r := range d.Rows() {
		for k := d.Start[r]; k < d.Start[r+1]; k++ {
			a.Set(r, int(d.Index[k]), d.Value[k])
		}
	}
	return d, a
}

func TestSyntheticSourceRepeatsTheData(t *testing.T) {
	d, _ := generate(t, Request{Data: "Synthetic", Seed: 7, Nodes: 2500})
	if want := "synthetic:rows=2500,features=20,task=logistic,noise=0.5,condition=3,heterogeneity=1,density=1,seed=7"; d.Source != want {
		t.Errorf("the source is %s, want %s", d.Source, want)
	}
	again, _ := generate(t, Request{Data: d.Source, Seed: 8})
	other, _ := generate(t, Request{Data: "synthetic", Seed: 8, Nodes: 2500})
	if again.Digest() != d.Digest() || other.Digest() == d.Digest() {
		t.Errorf("digests: %s, from its source %s, from another seed %s", d.Digest(), again.Digest(), other.Digest())
	}
}

// Stored runs name synthetic data by its SPEC, so these draws are a part of the file format.
func TestSyntheticDrawsNeverChange(t *testing.T) {
	for data, want := range map[string]uint64{
		"synthetic:seed=1,condition=100":                                0x9f019e624e72e6df,
		"synthetic:seed=1,condition=100,task=least-squares,density=0.1": 0x5f44d0536750b923,
	} {
		if d, _ := generate(t, Request{Data: data}); d.fingerprint() != want {
			t.Errorf("%s has the fingerprint %#x", data, d.fingerprint())
		}
	}
}

func TestSyntheticScale(t *testing.T) {
	for _, data := range []string{"synthetic", "synthetic:features=200", "synthetic:heterogeneity=10", "synthetic:density=0.1", "synthetic:condition=100"} {
		d, a := generate(t, Request{Data: data, Seed: 1})
		var svd mat.SVD
		svd.Factorize(a, mat.SVDNone)
		top := math.Pow(svd.Values(nil)[0], 2) / float64(d.Rows())
		if top < 0.7 || top > 1.4 {
			t.Errorf("%s: the largest eigenvalue of AᵀA/N is %v", data, top)
		}
		if mean := stat.Mean(d.Label, nil); math.Abs(mean) > 0.1 || slices.ContainsFunc(d.Label, func(y float64) bool { return y*y != 1 }) {
			t.Errorf("%s: the labels are not ±1 in balance: their mean is %v", data, mean)
		}
	}
}

func TestSyntheticOptionsMeanWhatTheySay(t *testing.T) {
	near := func(what string, got, want, tolerance float64) {
		t.Helper()
		if math.Abs(got-want) > tolerance {
			t.Errorf("%s is %v, want %v ± %v", what, got, want, tolerance)
		}
	}
	d, a := generate(t, Request{Data: "synthetic:rows=10000,features=5,task=least-squares,noise=0.3,condition=50,heterogeneity=2"})
	first := mat.Col(nil, 0, a)
	near("condition", stat.StdDev(first, nil)/stat.StdDev(mat.Col(nil, 4, a), nil), 50, 2)
	near("heterogeneity", math.Abs(stat.Mean(first[:500], nil))/stat.StdDev(first[:500], nil), 2*0.95, 0.25)
	var x, residual mat.VecDense
	labels := mat.NewVecDense(d.Rows(), d.Label)
	if err := x.SolveVec(a, labels); err != nil {
		t.Fatal(err)
	}
	residual.MulVec(a, &x)
	residual.SubVec(&residual, labels)
	near("noise", residual.Norm(2)/100, 0.3, 0.01)

	d, _ = generate(t, Request{Data: "synthetic:rows=1000,features=500,density=0.05"})
	near("density", float64(len(d.Value))/500_000, 0.05, 0.0015)
}

func TestBuiltInRefusals(t *testing.T) {
	for data, want := range map[string]string{
		"synthetic:row=5":                 `did you mean "rows"`,
		"synthetic:density=0":             "above 0",
		"synthetic:rows=1e7,features=1e6": "limit is 200000000",
		"sinthetic:rows=5":                `did you mean "synthetic"`,
		"absent.csv":                      "does not exist",
	} {
		_, err := Load(t.Context(), Request{Data: data})
		texttest.Refused(t, err, want)
	}
	_, err := Load(t.Context(), Request{Data: "synthetic", Label: "y"})
	texttest.Refused(t, err, "--label", "built in")
}
