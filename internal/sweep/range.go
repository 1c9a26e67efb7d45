package sweep

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// A Range is the setting whose breaking point a sweep looks for, with the ends as they were typed.
type Range struct {
	Key   string `json:"key"`
	Low   string `json:"low"` // where the search starts, which may be above High
	High  string `json:"high"`
	Whole bool   `json:"whole,omitempty"` // the setting takes only whole numbers

	values []string // all that a search may try, from Low to High
}

// ParseRange reads "key=low:high".
func ParseRange(text string) (*Range, error) {
	key, ends, _ := strings.Cut(text, "=")
	low, high, ok := strings.Cut(ends, ":")
	r := &Range{Key: strings.TrimSpace(key), Low: strings.TrimSpace(low), High: strings.TrimSpace(high)}
	if !ok || r.Key == "" {
		return nil, usage.Errorf("--breaking-point %q is not of the form key=low:high, such as drop=0:1", text)
	}
	return r, nil
}

func (r *Range) String() string { return r.Key + "=" + r.Low + ":" + r.High }

// Value returns one of the values that a search may try, as --vary would take it.
func (r *Range) Value(rung int) string { return r.values[rung] }

// A Unit is what a value of a setting counts.
type Unit int

const (
	Bare    Unit = iota
	Seconds      // it is a duration
	PerL         // it is a step such as 0.5/L
)

// Sizes returns the values as numbers, if all of them are numbers in one unit. A zero needs no unit.
func Sizes(values ...string) (sizes []float64, unit Unit, ok bool) {
	var units []Unit
	for _, value := range values {
		digits, perL := strings.CutSuffix(strings.Replace(value, "/l", "/L", 1), "/L")
		size, ok := Number(digits)
		switch {
		case !ok:
			return nil, Bare, false
		case perL:
			units = append(units, PerL)
		case strings.ContainsAny(digits, "hms"):
			units = append(units, Seconds)
		case size != 0:
			units = append(units, Bare)
		}
		sizes = append(sizes, size)
	}
	if units == nil {
		return sizes, Bare, true
	}
	return sizes, units[0], slices.Min(units) == slices.Max(units)
}

// SpansDecades reports whether two sizes are both above 0 and a hundredfold apart.
func SpansDecades(least, most float64) bool { return least > 0 && most/least > 100-1e-9 }

// listValues refuses a range that cannot be searched, and lists the values of any other.
func (r *Range) listValues() error {
	ends, unit, ok := Sizes(r.Low, r.High)
	if !ok {
		return usage.Errorf("--breaking-point %s: both ends must be numbers in one unit, as in drop=0:1 or latency=1ms:2s", r)
	}
	least, most := slices.Min(ends), slices.Max(ends)
	if least == most {
		return usage.Errorf("--breaking-point %s: the range is empty: give two different ends", r)
	}
	if unit == Seconds {
		least, most = math.Round(least*1e9), math.Round(most*1e9)
	}
	sizes := ladder(least, most, r.Whole || unit == Seconds)
	if len(sizes) > mostValues {
		return usage.Errorf("--breaking-point %s: %d runs cannot search that range: keep the ends within 20 decades, and apart in their first 9 digits", r, mostTries)
	}
	if ends[0] > ends[1] {
		slices.Reverse(sizes)
	}
	r.values = make([]string, len(sizes))
	for i, size := range sizes {
		switch unit {
		case Bare:
			r.values[i] = spec.Format(size)
		case Seconds:
			r.values[i] = time.Duration(size).String()
		case PerL:
			r.values[i] = spec.Format(size) + "/L"
		}
	}
	return nil
}

// ladder returns rising values from least to most. Two neighbours are at most 2% of the range apart, or 5%
// of the smaller one if the range spans decades, or else they are consecutive whole numbers.
func ladder(least, most float64, whole bool) (sizes []float64) {
	for size := least; size < most && len(sizes) < mostValues; {
		sizes = append(sizes, size)
		// Twelve digits hide the rounding error of the sum.
		next, _ := strconv.ParseFloat(strconv.FormatFloat(size+(most-least)/50, 'g', 12, 64), 64)
		if SpansDecades(least, most) {
			next = spec.Rounded(1.044 * size) // rounding adds at most 0.5%
		}
		if whole {
			next = max(math.Floor(next), size+1)
		}
		if most-next < 1e-6*(next-size) { // only rounding keeps it from the end
			break
		}
		size = next
	}
	return append(sizes, most)
}

// checkRange refuses a search that has no meaning, and finds whether its setting takes whole numbers.
func (s *Sweep) checkRange(methods []*spec.Spec) error {
	r := s.Breaking
	if err := checkKey("--breaking-point", r.Key, methods); err != nil {
		return err
	}
	owner, _, _ := cutKey(r.Key)
	other := slices.IndexFunc(methods, func(m *spec.Spec) bool { return !names(owner, m) })
	kind := typeOf(r.Key, methods)
	switch {
	case kind == spec.Word || kind == spec.Text:
		return usage.Errorf("--breaking-point %s: that setting is not a number: compare its values with --vary", r.Key)
	case slices.ContainsFunc(s.Axes, func(a Axis) bool { return NormalKey(a.Key) == NormalKey(r.Key) }):
		return usage.Errorf("--breaking-point %s: that setting is also varied: take it out of --vary", r.Key)
	case s.Settings["eps"] == nil && s.axis("eps") < 0 && r.Key != "eps":
		return usage.Errorf("--breaking-point needs --eps, the error that a method must reach for a value to hold")
	case isMethod(owner, methods) && other >= 0:
		return usage.Errorf("--breaking-point %s changes nothing for %s: leave that method out of --algo", r.Key, spec.Title(methods[other]))
	}
	_, option, _ := cutKey(r.Key)
	r.Whole = kind == spec.Integer || isEvent(owner) && (option == "at" || option == "for") // rounds, or nanoseconds
	return nil
}

// settingTypes are the types of the settings that take a number, by their Kind.
var settingTypes = map[string]spec.Type{
	"N": spec.Integer, "NUMBER": spec.Number, "CHANCE": spec.Number, "SPAN": spec.Number, "FILE|SHARE": spec.Number,
	"DURATION": spec.Duration, "DELAY": spec.Duration,
}

// typeOf returns the type of a setting or an option. An option that no table lists counts as a
// number here, and is left to the check of the cells.
func typeOf(key string, methods []*spec.Spec) spec.Type {
	owner, option, isOption := cutKey(key)
	if !isOption {
		setting, _ := configSettings.Find(key)
		if kind, numeric := settingTypes[setting.Kind]; numeric {
			return kind
		}
		return spec.Text
	}
	var options []spec.Option
	for _, m := range methods {
		if names(owner, m) {
			options = append(options, spec.Options(m)...)
		}
	}
	for _, kind := range kindsOf(NormalKey(owner)) {
		options = append(options, kind.Options...)
	}
	if i := slices.IndexFunc(options, func(o spec.Option) bool { return bare(o.Name) == bare(option) }); i >= 0 {
		return options[i].Type
	}
	return spec.Number
}
