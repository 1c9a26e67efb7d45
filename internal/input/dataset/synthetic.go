package dataset

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/gossiplab/gossiplab/internal/numeric/stream"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

var syntheticKind = spec.Kind{Name: "synthetic", Doc: "Gaussian rows, labelled by a hidden linear model", Options: []spec.Option{
	{Name: "rows", Doc: "2000, or the number of nodes if that is more", Type: spec.Integer, Min: 1, Max: MaxRows},
	{Name: "features", Doc: "the dimension", Type: spec.Integer, Min: 1, Max: MaxFeatures, Default: "20"},
	{Name: "task", Doc: "labels are the sign of the model's output, or the output itself", Type: spec.Word, Words: []string{"logistic", "least-squares"}, Default: "logistic"},
	{Name: "noise", Doc: "standard deviation of the noise on the model's output, which is of order 1", Max: 1e6, Default: "0.5"},
	{Name: "condition", Doc: "the largest feature scale over the smallest", Min: 1, Max: 1e12, Default: "3"},
	{Name: "heterogeneity", Doc: "standard deviations by which each feature's mean drifts from the middle row to either end", Max: 1e6, Default: "1"},
	{Name: "density", Doc: "the share of values that are not zero", Above: true, Max: 1, Default: "1"},
	{Name: "seed", Doc: "the run's seed unless given", Type: spec.Integer},
}}

// synthesize draws, for row i of N and feature j of d, with probability p = density,
//
//	a_ij = c s_j v_ij,   v_ij = z_ij + h u_i m_j,   b_i = Σ_j w_j v_ij / √(pd) + noise z_i,
//
// where z and w are standard normal, m_j is ±1, u_i runs evenly over (-1, 1), and
// s_j = condition^(-j/(d-1)). The constant c bounds the norm of E[aaᵀ] by 1.
//
// Stored runs name this data by its SPEC alone, so the draws must never change. Products are
// converted before they are added, which keeps a compiler from fusing the two operations.
func synthesize(ctx context.Context, s *spec.Spec, r Request) (*Dataset, error) {
	rows, features := int(s.FloatOr("rows", float64(max(2000, r.Nodes)))), s.Int("features")
	seed := uint64(s.FloatOr("seed", float64(r.Seed%(1<<53))))
	noise, h, p := s.Float("noise"), s.Float("heterogeneity"), s.Float("density")
	expected := float64(rows) * float64(features) * p
	if expected > MaxValues {
		return nil, usage.Errorf("synthetic: rows × features × density is %.0f values, and the limit is %d: lower one of them", expected, MaxValues)
	}
	if r.Fits != nil {
		if err := r.Fits(rows, int(expected)); err != nil {
			return nil, err
		}
	}

	key := stream.New(seed, "synthetic data")
	source := new(rand.PCG)
	draw := rand.New(source)
	key.At(-1).Seed(source)
	scale, weight, drift := make([]float64, features), make([]float64, features), make([]float64, features)
	condition, trace := s.Float("condition"), 0.0
	for j := range scale {
		scale[j] = math.Pow(condition, -float64(j)/float64(max(features-1, 1)))
		weight[j] = draw.NormFloat64() / math.Sqrt(p*float64(features))
		drift[j] = math.Copysign(h, draw.NormFloat64())
		trace += float64(scale[j] * scale[j])
	}
	c := 1 / math.Sqrt(p*(1+h*h*(1-p+float64(p*trace))/3))

	reserve := int(expected + 6*math.Sqrt(expected*(1-p)))
	d := &Dataset{Recipe: s, Features: features, Start: []int{0}, Index: make([]int32, 0, reserve), Value: make([]float64, 0, reserve)}
	// Geometric gaps between the non-zeros keep the time linear in their number.
	rate := -math.Log1p(-p)
	gap := func() int {
		if p == 1 {
			return 0
		}
		return int(min(draw.ExpFloat64()/rate, MaxFeatures))
	}
	signed := s.Text("task") == "logistic"
	for i := range rows {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		key.At(int64(i)).Seed(source)
		u := float64(2*i+1)/float64(rows) - 1
		label := float64(noise * draw.NormFloat64())
		for j := gap(); j < features; j += 1 + gap() {
			v := draw.NormFloat64() + float64(u*drift[j])
			d.add(j, c*scale[j]*v)
			label += float64(weight[j] * v)
		}
		if signed {
			label = math.Copysign(1, label)
		}
		if err := d.endRow(label); err != nil {
			return nil, usage.Errorf("synthetic: %w", err)
		}
	}
	return d, nil
}
