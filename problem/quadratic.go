package problem

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/gossiplab/gossiplab/internal/input/dataset"
	"github.com/gossiplab/gossiplab/internal/numeric/stream"
	"github.com/gossiplab/gossiplab/internal/numeric/vec"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
)

func init() {
	kind := spec.Kind{Name: "quadratic", Doc: "quadratics with exact condition numbers, and no rows; --l2 is not added", Options: []spec.Option{
		{Name: "features", Doc: "the dimension", Type: spec.Integer, Min: 1, Max: dataset.MaxFeatures, Default: "20"},
		{Name: "kappa", Doc: "κ_g, which is also f's own condition number; 1 is average consensus", Min: 1, Max: 1e12, Default: "100"},
		{Name: "kappa-local", Doc: "κ_l, which is κ_g unless given, and never less", Min: 1, Max: 1e15},
		{Name: "spread", Doc: "the root mean square distance between two nodes' own minima, where ‖x*‖ = 1", Max: 1e6, Default: "1"},
	}}
	dataset.Declare(kind)
	familyBuilders.Store(kind.Name, familyBuilder(quadratics))
}

// quadratics makes f_i(x) = (s_i/2) Σ_j h_j (x_j − c_ij)². The h_j fall geometrically from 1 to 1/κ_g.
// The s_i, in a random order, fall geometrically by κ_l/κ_g in all, and their mean is 1. The minima c_i
// are Gaussian about x*, whose elements are ±1/√d, and are centred so that f's minimum is there.
//
// Stored runs name these by their SPEC and seed alone, so the draws must never change.
func quadratics(data *dataset.Dataset, l1 float64) ([]Function, []float64, error) {
	s, n := data.Recipe, data.Nodes
	d, kappa := s.Int("features"), s.Float("kappa")
	ratio := cmp.Or(s.Float("kappa-local"), kappa) / kappa
	switch {
	case ratio < 1:
		return nil, nil, errors.New("κ_l is never below κ_g: raise kappa-local, or leave it out")
	case ratio > 1 && n == 1:
		return nil, nil, errors.New("one node has κ_l = κ_g: leave kappa-local out")
	case kappa > 1 && d == 1:
		return nil, nil, errors.New("one feature has a condition number of 1: give kappa=1, or more features")
	case float64(n)*float64(d) > maxNumbers:
		return nil, nil, fmt.Errorf("nodes × features is above the limit of %.3g: lower one of them", maxNumbers)
	}
	draw := stream.New(data.Seed, "quadratic").Rand()
	h, optimum := make([]float64, d), make([]float64, d)
	for j := range d {
		h[j] = math.Pow(kappa, -float64(j)/float64(max(d-1, 1)))
		optimum[j] = math.Copysign(1/math.Sqrt(float64(d)), draw.NormFloat64())
	}
	scales, total := make([]float64, n), 0.0
	for rank, i := range draw.Perm(n) {
		scales[i] = math.Pow(ratio, -float64(rank)/float64(max(n-1, 1)))
		total += scales[i]
	}

	minima := make([][]float64, n)
	mean, weighted := make([]float64, d), make([]float64, d)
	for i := range minima {
		minima[i] = make([]float64, d)
		for j := range d {
			minima[i][j] = draw.NormFloat64()
		}
		vec.AddScaled(mean, 1/float64(n), minima[i])
		vec.AddScaled(weighted, scales[i]/total, minima[i])
	}
	squares := 0.0
	for _, c := range minima {
		squares += vec.SquaredDistance(c, mean)
	}
	stretch := 0.0
	if n > 1 { // the mean squared distance of a pair is 2·squares/(n − 1)
		stretch = s.Float("spread") / math.Sqrt(2*squares/float64(n-1))
	}
	functions := make([]Function, n)
	for i, c := range minima {
		vec.Combine(c, stretch, c, -stretch, weighted)
		vec.AddScaled(c, 1, optimum)
		functions[i] = quadratic(scales[i]*float64(n)/total, h, c)
	}
	for j, v := range optimum {
		optimum[j] = math.Copysign(max(0, math.Abs(v)-l1/h[j]), v)
	}
	return functions, optimum, nil
}

func quadratic(scale float64, h, c []float64) Function {
	return Function{
		Dim: len(h), Smoothness: scale * h[0], Convexity: scale * h[len(h)-1],
		Value: func(x []float64) float64 {
			var f vec.Sum
			for j, v := range x {
				f.Add(h[j] * (v - c[j]) * (v - c[j]))
			}
			return scale / 2 * f.Total()
		},
		Gradient: func(dst, x []float64) {
			for j, v := range x {
				dst[j] = scale * h[j] * (v - c[j])
			}
		},
	}
}
