// Package settings makes the tagged fields of a struct into settings, so that flags, YAML
// keys, --vary and config.yaml all come from one list and are checked in one way.
//
// The tags are key (the flag's name), help, and rules, a list of: positive (0 may not be
// typed, and in the struct means not given), max=N, path (a file, relative to the YAML file
// that names it), and local (it does not change the result, so it is not saved). For --help,
// group heads that field and those after it, and kind names a value that is no SPEC, file or number.
package settings

import (
	"cmp"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// DefaultMaxMemory is --max-memory where it is not given, in GiB.
const DefaultMaxMemory = 16

// A Setting is one field of one struct.
type Setting struct {
	Key, Help   string
	Group, Kind string
	Path, Local bool
	option      spec.Option
	field       reflect.Value
}

// A List is the settings of one struct.
type List []Setting

// Of lists the settings of the struct that target points to, embedded ones included.
func Of(target any) List {
	var list List
	var group string
	value := reflect.ValueOf(target).Elem()
	for _, f := range reflect.VisibleFields(value.Type()) {
		key := f.Tag.Get("key")
		if key == "" {
			continue
		}
		group = cmp.Or(f.Tag.Get("group"), group)
		s := Setting{Key: key, Help: f.Tag.Get("help"), Group: group, Kind: "SPEC", field: value.FieldByIndex(f.Index)}
		s.option = spec.Option{Name: "--" + key, Type: spec.Text}
		switch s.field.Interface().(type) {
		case float64:
			s.option.Type, s.Kind = spec.Number, "NUMBER"
		case int, uint64:
			s.option.Type, s.Kind = spec.Integer, "N"
		case time.Duration:
			s.option.Type, s.Kind = spec.Duration, "DURATION"
		case bool:
			s.option.Type, s.option.Words = spec.Word, []string{"true", "false", "yes", "no", "on", "off"}
		}
		for rule := range strings.SplitSeq(f.Tag.Get("rules"), ",") {
			s.Path, s.Local = s.Path || rule == "path", s.Local || rule == "local"
			if most, ok := strings.CutPrefix(rule, "max="); ok {
				s.option.Max, _ = strconv.ParseFloat(most, 64)
			} else if rule == "positive" && s.option.Type == spec.Integer {
				s.option.Min = 1
			} else if rule == "positive" {
				s.option.Above = true
			}
		}
		if s.Path {
			s.Kind = "FILE"
		}
		s.Kind = cmp.Or(f.Tag.Get("kind"), s.Kind)
		list = append(list, s)
	}
	return list
}

// Keys lists the settings' keys.
func (l List) Keys() []string {
	keys := make([]string, len(l))
	for i, s := range l {
		keys[i] = s.Key
	}
	return keys
}

// Find returns the setting of that key, or an error that offers the nearest.
func (l List) Find(key string) (Setting, error) {
	i := slices.Index(l.Keys(), strings.ReplaceAll(strings.ToLower(key), "_", "-"))
	if i < 0 {
		return Setting{}, usage.Unknown("setting", key, l.Keys())
	}
	return l[i], nil
}

// Check tests the range of values that were set from Go rather than through Set.
func (l List) Check() error {
	for _, s := range l {
		if !s.field.IsZero() && !s.IsList() {
			if _, err := s.option.Check(s.Values()[0]); err != nil {
				return err
			}
		}
	}
	return nil
}

// IsList reports whether the setting takes several values.
func (s Setting) IsList() bool { return s.field.Kind() == reflect.Slice }

// IsSwitch reports whether the flag stands without a value.
func (s Setting) IsSwitch() bool { return s.field.Kind() == reflect.Bool }

// Clear makes the setting not given.
func (s Setting) Clear() { s.field.SetZero() }

// Set checks and stores the setting's value, or all the values of a list.
func (s Setting) Set(values ...string) error {
	if s.IsList() {
		s.field.Set(reflect.ValueOf(slices.Clone(values)))
		return nil
	}
	if len(values) != 1 {
		return usage.Errorf("%s takes one value, not %d", s.Key, len(values))
	}
	text, err := s.option.Check(values[0])
	if err != nil {
		return err
	}
	number, _ := strconv.ParseFloat(text, 64)
	switch p := s.field.Addr().Interface().(type) {
	case *string:
		*p = text
	case *bool:
		*p = text == "true" || text == "yes" || text == "on"
	case *float64:
		*p = number
	case *int:
		*p = int(number)
	case *uint64:
		*p = uint64(number)
	case *time.Duration:
		*p, _ = time.ParseDuration(text)
	}
	return nil
}

// Values returns the setting as text that Set reads back, or nothing if it is not given.
func (s Setting) Values() []string {
	if s.field.IsZero() && (s.option.Type == spec.Text || s.option.Above || s.option.Min > 0) {
		return nil
	}
	switch v := s.field.Interface().(type) {
	case []string:
		return v
	case bool:
		return []string{strconv.FormatBool(v)}
	case float64:
		return []string{spec.Format(v)}
	case int:
		return []string{strconv.Itoa(v)}
	case uint64:
		return []string{strconv.FormatUint(v, 10)}
	case time.Duration:
		return []string{v.String()}
	}
	return []string{s.field.String()}
}

// Flags returns the flags that turn defaults, a List of the same struct type, into l. Local
// settings are left out.
func (l List) Flags(defaults List) []string {
	var flags []string
	for i, s := range l {
		if s.Local || slices.Equal(s.Values(), defaults[i].Values()) {
			continue
		}
		for _, value := range s.Values() {
			if s.IsSwitch() && value == "true" {
				flags = append(flags, "--"+s.Key)
			} else if s.IsSwitch() {
				flags = append(flags, "--"+s.Key+"="+value)
			} else {
				flags = append(flags, "--"+s.Key, value)
			}
		}
	}
	return flags
}
