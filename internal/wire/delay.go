package wire

import (
	"fmt"
	"math"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// A delay is a distribution of times, as its quantile function in nanoseconds.
type delay func(u float64) float64

// takesTime reports whether the delay is ever a nanosecond or more.
func (d delay) takesTime() bool { return d != nil && Nanoseconds(d(1-1e-15)) > 0 }

// A distribution is a kind of delay with its options, in nanoseconds.
type distribution interface {
	Quantile(u float64) float64
	Mean() float64
}

type constant float64

func (c constant) Quantile(float64) float64 { return float64(c) }
func (c constant) Mean() float64            { return float64(c) }

const year = 365 * 24 * 3600 // seconds

func duration(name, doc string, positive bool) spec.Option {
	return spec.Option{Name: name, Doc: doc, Type: spec.Duration, Above: positive, Max: year, Required: true}
}

func nanoseconds(s *spec.Spec, key string) float64 { return float64(s.Duration(key)) }

var delays = spec.NewTable[func(*spec.Spec) (distribution, error)]("delays", "--latency, --compute", "delay").
	Add(spec.Kind{
		Name: "constant", Doc: "always the same; a bare duration such as 1ms means this",
		Options: []spec.Option{duration("value", "the time", false)},
	}, func(s *spec.Spec) (distribution, error) {
		return constant(nanoseconds(s, "value")), nil
	}).
	Add(spec.Kind{
		Name: "uniform", Doc: "uniform between two times",
		Options: []spec.Option{duration("min", "the least", false), duration("max", "the greatest", false)},
	}, func(s *spec.Spec) (distribution, error) {
		if s.Duration("min") > s.Duration("max") {
			return nil, usage.Errorf("uniform: min=%s is above max=%s", s.Text("min"), s.Text("max"))
		}
		return distuv.Uniform{Min: nanoseconds(s, "min"), Max: nanoseconds(s, "max")}, nil
	}).
	Add(spec.Kind{
		Name: "exponential", Doc: "exponential",
		Options: []spec.Option{duration("mean", "the mean", true)},
	}, func(s *spec.Spec) (distribution, error) {
		return distuv.Exponential{Rate: 1 / nanoseconds(s, "mean")}, nil
	}).
	Add(spec.Kind{
		Name: "lognormal", Doc: "its logarithm is normal",
		Options: []spec.Option{
			duration("median", "the median", true),
			{Name: "sigma", Doc: "the standard deviation of the logarithm", Max: 10, Default: "1"},
		},
	}, func(s *spec.Spec) (distribution, error) {
		return distuv.LogNormal{Mu: math.Log(nanoseconds(s, "median")), Sigma: s.Float("sigma")}, nil
	}).
	Add(spec.Kind{
		Name: "pareto", Doc: "a heavy tail: the chance of passing t is (min/t)^shape",
		Options: []spec.Option{
			duration("min", "the least", true),
			{Name: "shape", Doc: "the tail's exponent; at 1 or below the mean is infinite", Above: true, Default: "2"},
		},
	}, func(s *spec.Spec) (distribution, error) {
		return distuv.Pareto{Xm: nanoseconds(s, "min"), Alpha: s.Float("shape")}, nil
	})

// startsAsNumber tells a bare value from a SPEC.
func startsAsNumber(text string) bool {
	return text != "" && strings.ContainsRune("0123456789.+-", rune(text[0])) || strings.EqualFold(text, "nan") || strings.EqualFold(text, "inf")
}

// parseDelay reads the value of a flag and rewrites it in full. No delay gives nil.
func parseDelay(flag string, text *string) (distribution, error) {
	given := strings.TrimSpace(*text)
	if given == "" {
		return nil, nil
	}
	if startsAsNumber(given) {
		value, err := duration(flag, "", false).Check(given)
		if err != nil {
			return nil, err
		}
		*text = value
		if d, _ := time.ParseDuration(value); d > 0 {
			return constant(d), nil
		}
		return nil, nil
	}
	s, build, err := delays.Parse(given)
	var d distribution
	if err == nil {
		*text = s.String()
		d, err = build(s)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", flag, err)
	}
	return d, nil
}
