package spec

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// Type is the sort of value that an option takes.
type Type int

const (
	Number   Type = iota // a finite float64
	Integer              // a whole number, which may be written as 1e6
	Duration             // such as 20ms; Min and Max are in seconds
	Word                 // one of Words
	Text                 // anything
	Step                 // a Number, or one over the smoothness constant, such as 0.5/L
)

// An Option is one key of a SPEC, or one setting.
type Option struct {
	Name, Doc    string
	Type         Type
	Min, Max     float64  // the range of a numeric value; Max 0 means no upper bound
	Above, Below bool     // Min, or Max, is itself outside the range
	Words        []string // accepted beside a number, or as the only values of a Word
	Default      string   // as typed; empty where it is worked out from other settings
	Required     bool
	Labels       []string // those of Words that are added to the name in a default label
	Barred       []string // words that other kinds accept here
	Unlisted     bool     // "sim list" shows it elsewhere
	Tunable      bool     // it accepts the word Tuned, whether or not that is among Words
	Start        string   // where tuning starts, if there is no default and none is worked out
}

// Tuned is the value of an option that a search is to set.
const Tuned = "tuned"

// Check returns text in canonical form, or an error that gives the allowed range.
func (o Option) Check(text string) (string, error) {
	if o.Type == Text {
		return text, nil
	}
	text = strings.TrimSpace(text)
	if i := slices.IndexFunc(o.Words, func(w string) bool { return Fold(w) == Fold(text) }); i >= 0 {
		return o.Words[i], nil
	}
	if o.Tunable && Fold(text) == Tuned {
		return Tuned, nil
	}
	if slices.ContainsFunc(o.Barred, func(w string) bool { return Fold(w) == Fold(text) }) {
		return "", usage.Errorf("it cannot take %s=%s, only %s", o.Name, text, o.Allowed())
	} else if o.Type == Word {
		return "", usage.Unknown(o.Name, text, o.Words)
	}
	value, canonical := o.parse(text)
	if !o.holds(value) {
		return "", usage.Errorf("%s must be %s, not %q", o.Name, o.Allowed(), text)
	}
	return canonical, nil
}

// parse returns NaN for text that is not of the option's type.
func (o Option) parse(text string) (value float64, canonical string) {
	if o.Type == Duration {
		d, err := time.ParseDuration(text)
		if err != nil {
			return math.NaN(), ""
		}
		return d.Seconds(), d.String()
	}
	suffix := ""
	if o.Type == Step && strings.HasSuffix(strings.ToUpper(text), "/L") {
		text, suffix = text[:len(text)-2], "/L"
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || o.Type == Integer && (value != math.Trunc(value) || math.Abs(value) >= 1<<53) {
		return math.NaN(), ""
	}
	return value, Format(value) + suffix
}

func (o Option) holds(v float64) bool {
	switch {
	case math.IsNaN(v), math.IsInf(v, 0), v < o.Min, o.Above && v == o.Min:
		return false
	case o.Max == 0:
		return true
	}
	return v < o.Max || v == o.Max && !o.Below
}

// Allowed says in words which values the option takes.
func (o Option) Allowed() string {
	noun, show := "a number", Format
	switch o.Type {
	case Text:
		return "any text"
	case Word:
		return strings.Join(o.Words, ", ")
	case Integer:
		noun = "a whole number"
	case Step:
		noun = "a number or a multiple of 1/L (0.5/L)"
	case Duration:
		noun = "a duration (20ms, 1.5s)"
		show = func(s float64) string { return time.Duration(s * 1e9).String() }
	}
	text := fmt.Sprintf("%s of at least %s", noun, show(o.Min))
	switch {
	case math.IsInf(o.Min, -1):
		text = noun
	case o.Max != 0 && !o.Above && !o.Below:
		text = fmt.Sprintf("%s from %s to %s", noun, show(o.Min), show(o.Max))
	case o.Above:
		text = fmt.Sprintf("%s above %s", noun, show(o.Min))
	}
	switch {
	case o.Below:
		text += " and below " + show(o.Max)
	case o.Max != 0 && o.Above:
		text += " and at most " + show(o.Max)
	}
	if len(o.Words) > 0 {
		text += ", or " + strings.Join(o.Words, " or ")
	}
	return text
}

// Format writes v in the shortest form that reads back exactly, whole numbers in full.
func Format(v float64) string {
	if v == math.Trunc(v) && math.Abs(v) < 1<<53 {
		return strconv.FormatInt(int64(v), 10)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// Rounded keeps three significant digits, which is how searches and advice give a value.
func Rounded(v float64) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 3, 64), 64)
	return v
}

// Fold makes "APM_C", "apmc" and "apm-c" one name.
func Fold(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '-' || r == '_' || r == ' ' {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}
