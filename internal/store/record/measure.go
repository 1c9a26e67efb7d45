package record

import (
	"encoding/json"
	"math"
	"strconv"
)

// An Optional is a figure that may not have been measured, or may have no meaning. Unlike NaN
// it leaves rows comparable, and is told apart from a run that overflowed.
type Optional struct {
	Value float64
	Known bool
}

// Known returns v as a figure that was measured.
func Known(v float64) Optional { return Optional{v, true} }

// Float returns the value, or NaN if there is none.
func Float(o Optional) float64 {
	if !o.Known {
		return math.NaN()
	}
	return o.Value
}

// Greater returns the greater of those of a and b that are known.
func Greater(a, b Optional) Optional {
	if !a.Known || b.Known && b.Value > a.Value {
		return b
	}
	return a
}

// MarshalJSON writes null for a figure that is not known, or not finite.
func (o Optional) MarshalJSON() ([]byte, error) {
	v := Float(o)
	return figure{&v}.MarshalJSON()
}

// UnmarshalJSON reads null as not known.
func (o *Optional) UnmarshalJSON(data []byte) error {
	*o = Optional{Known: string(data) != "null"}
	return json.Unmarshal(data, &o.Value)
}

// AppendOptional appends a CSV cell, which is empty for a figure that is not known.
func AppendOptional(b []byte, o Optional) []byte {
	if !o.Known {
		return b
	}
	return strconv.AppendFloat(b, o.Value, 'g', -1, 64)
}

// A Measure is the error by which runs are stopped, ranked and plotted. Empty means Average.
type Measure string

const (
	Average  Measure = "average"  // gap
	Nodes    Measure = "nodes"    // node_gap
	Distance Measure = "distance" // distance
)

func parseOptional(cell string) (Optional, error) {
	if cell == "" {
		return Optional{}, nil
	}
	v, err := strconv.ParseFloat(cell, 64)
	return Known(v), err
}
