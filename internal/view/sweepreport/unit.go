package sweepreport

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gossiplab/gossiplab/internal/sweep"
	"github.com/gossiplab/gossiplab/internal/view/figure"
)

// A unit is how people read the values of a numeric setting.
type unit struct {
	factor float64 // times a value's size, which for a duration is in seconds
	suffix string  // after a number
	name   string  // in the label of an axis
}

var (
	percentUnit = unit{100, "%", "%"}
	roundsUnit  = unit{1, "", "rounds"}

	settingUnits = map[string]unit{
		"drop": percentUnit, "drop.p": percentUnit, "stragglers.fraction": percentUnit,
		"timing.staleness": roundsUnit, "drop.length": roundsUnit, "churn.up": roundsUnit, "churn.down": roundsUnit,
		"bandwidth": {1, " bytes/s", "bytes/s"}, "stragglers.slowdown": {1, "×", "times"},
	}
)

// unitOf returns the unit for a setting whose greatest value has that size.
func unitOf(key string, kind sweep.Unit, most float64) unit {
	switch {
	case kind == sweep.PerL:
		return unit{1, "/L", "1/L"}
	case kind == sweep.Seconds && most >= 2:
		return unit{1, " s", "s"}
	case kind == sweep.Seconds:
		return unit{1e3, " ms", "ms"}
	case strings.HasSuffix(key, ".for") || strings.HasSuffix(key, ".at"): // of an event
		return unit{1, " rounds", "rounds"}
	}
	if u, ok := settingUnits[key]; ok {
		return u
	}
	return unit{factor: 1}
}

// number writes a size in the unit, with no suffix. Ten digits hide the rounding error of the factor.
func (u unit) number(size float64) string {
	return strconv.FormatFloat(size*u.factor, 'g', 10, 64)
}

// A ruler is the axis of a numeric setting.
type ruler struct {
	unit
	axis figure.Axis
	at   []float64 // the values that it was made for, in its unit
}

// rulerOf reports false unless all the values are numbers in one unit. The axis is logarithmic if those
// above zero span decades, and a zero then has a place of its own before them.
func rulerOf(key string, values []string) (r ruler, numeric bool) {
	sizes, kind, numeric := sweep.Sizes(values...)
	if !numeric || len(sizes) == 0 {
		return r, false
	}
	r.unit = unitOf(key, kind, slices.Max(sizes))
	r.axis = figure.Axis{Label: axisWords(key), Loose: true, Whole: kind == sweep.Bare && r.factor == 1}
	if r.name != "" {
		r.axis.Label += " (" + r.name + ")"
	}
	leastPositive := math.Inf(1)
	for _, size := range sizes {
		at := size * r.factor
		r.at = append(r.at, at)
		r.axis.Whole = r.axis.Whole && at == math.Trunc(at)
		if at > 0 {
			leastPositive = min(leastPositive, at)
		}
	}
	r.axis.Log = slices.Min(r.at) >= 0 && sweep.SpansDecades(leastPositive, slices.Max(r.at))
	if r.axis.Log && slices.Min(r.at) == 0 {
		r.axis.Floor, r.axis.FloorIsZero = math.Pow(10, math.Floor(math.Log10(leastPositive)+1e-9)-1), true
	}
	return r, true
}

// axisWords names a setting at the start of an axis's label. A method's label keeps its case.
func axisWords(key string) string {
	if strings.Contains(key, ".") && settingWords[key] == "" {
		return keyWords(key)
	}
	return capital(keyWords(key))
}
