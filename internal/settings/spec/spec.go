// Package spec reads SPECs, "name" or "name:key=value,key=value", against tables that give
// each name's options and their ranges. "sim list" prints those same tables.
package spec

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// A Spec is a kind with checked values for its options. Asking for an option that the kind
// does not declare is a programming error, and panics.
type Spec struct {
	Name     string
	options  []Option
	values   []string
	script   *Script
	noRounds bool
}

// Parse reads the "key=value,key=value" part of a SPEC. A value that holds a comma is
// written in double quotes.
func (k Kind) Parse(text string) (*Spec, error) {
	s := &Spec{Name: k.Name, options: k.Options, values: make([]string, len(k.Options)), script: k.Script, noRounds: k.NoRounds}
	var hint string // in case a comma was meant as part of the last value
	for text = strings.TrimSpace(text); text != ""; {
		key, value, rest, err := cutOption(text)
		if err != nil {
			return nil, usage.Errorf("%s: %w%s", k.Name, err, hint)
		}
		hint = ""
		if i := s.find(key); i >= 0 && k.Options[i].Type == Text {
			hint = fmt.Sprintf("; a comma ends %s= (%s)", key, k.Options[i].Doc)
		}
		if i := s.find(key); i >= 0 && s.values[i] != "" {
			return nil, usage.Errorf("%s: %s is given twice", k.Name, key)
		}
		if err := s.Set(key, value); err != nil {
			return nil, err
		}
		text = rest
	}
	for i, o := range k.Options {
		if s.values[i] != "" {
			continue
		}
		if o.Required && o.Type == Text {
			return nil, usage.Errorf("%s needs %s= (%s)", k.Name, o.Name, o.Doc)
		}
		if o.Required {
			return nil, usage.Errorf("%s needs %s=, %s", k.Name, o.Name, o.Allowed())
		}
		s.values[i] = o.Default
	}
	return s, nil
}

func cutOption(text string) (key, value, rest string, err error) {
	first, _, _ := strings.Cut(text, ",")
	if !strings.Contains(first, "=") {
		return "", "", "", fmt.Errorf("%q is not of the form key=value", first)
	}
	key, text, _ = strings.Cut(text, "=")
	key, text = strings.TrimSpace(key), strings.TrimSpace(text)
	value, rest, _ = strings.Cut(text, ",")
	value = strings.TrimSpace(value)
	if quoted, err := strconv.QuotedPrefix(text); err == nil && text[0] == '"' {
		if after := strings.TrimSpace(text[len(quoted):]); after == "" || after[0] == ',' {
			value, _ = strconv.Unquote(quoted)
			rest = strings.TrimPrefix(after, ",")
		}
	}
	if value == "" {
		return "", "", "", fmt.Errorf("%s= has no value", key)
	}
	return key, value, strings.TrimSpace(rest), nil
}

func (s *Spec) find(key string) int {
	return slices.IndexFunc(s.options, func(o Option) bool { return Fold(o.Name) == Fold(key) })
}

// Set checks and stores one option's value.
func (s *Spec) Set(key, value string) error {
	i := s.find(key)
	if i < 0 {
		if len(s.options) == 0 {
			return usage.Errorf("%s takes no options, but was given %q", s.Name, key)
		}
		if s.noRounds && (Fold(key) == "consensus" || Fold(key) == "rounds") {
			return usage.Errorf("%s has no rounds, and its nodes exchange in pairs, so it cannot take %s=: exchanges= says how often they do", s.Name, Fold(key))
		}
		names := make([]string, len(s.options))
		for i, o := range s.options {
			names[i] = o.Name
		}
		return usage.Unknown(s.Name+" option", key, names)
	}
	value, err := s.options[i].Check(value)
	if err != nil {
		return usage.Errorf("%s: %w", s.Name, err)
	}
	s.values[i] = value
	return nil
}

// Clone returns a copy whose values can be changed apart from these.
func (s *Spec) Clone() *Spec {
	return &Spec{s.Name, s.options, slices.Clone(s.values), s.script, s.noRounds}
}

// Takes reports whether the kind declares the option.
func (s *Spec) Takes(key string) bool { return s.find(key) >= 0 }

func (s *Spec) value(key string) *string {
	i := s.find(key)
	if i < 0 {
		panic(fmt.Sprintf("%s declares no option %q", s.Name, key))
	}
	return &s.values[i]
}

// Text is the option's value in canonical form, empty if it has none.
func (s *Spec) Text(key string) string { return *s.value(key) }

// Resolve stores a value that was worked out from other settings, so that String holds it.
func (s *Spec) Resolve(key, value string) { *s.value(key) = value }

// Float is a numeric option's value, 0 if it has none.
func (s *Spec) Float(key string) float64 {
	v, _ := strconv.ParseFloat(s.Text(key), 64)
	return v
}

// FloatOr is Float, after resolving an option that has no value to fallback.
func (s *Spec) FloatOr(key string, fallback float64) float64 {
	if s.Text(key) == "" {
		s.Resolve(key, Format(fallback))
	}
	return s.Float(key)
}

// Int is a whole-number option's value, 0 if it has none.
func (s *Spec) Int(key string) int { return int(s.Float(key)) }

// Duration is a duration option's value, 0 if it has none.
func (s *Spec) Duration(key string) time.Duration {
	d, _ := time.ParseDuration(s.Text(key))
	return d
}

// String writes the SPEC with every option that has a value. It parses back to the same.
func (s *Spec) String() string {
	text, separator := s.Name, ":"
	for i, value := range s.values {
		if value == "" {
			continue
		}
		if quoted := strconv.Quote(value); quoted != `"`+value+`"` || strings.Contains(value, ",") || value != strings.TrimSpace(value) {
			value = quoted
		}
		text += separator + s.options[i].Name + "=" + value
		separator = ","
	}
	return text
}
