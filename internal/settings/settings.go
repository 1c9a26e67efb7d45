// Package settings makes the tagged fields of a struct into settings, so that flags, YAML
// keys, --vary and config.yaml all come from one list and are checked in one way.
//
// A field's tags are all that is known about its setting:
//
//   - key: the flag's name
//   - help, group and kind: for --help. A group heads that field and those after it, and kind names
//     a value that is no SPEC, file or number
//   - rules: a list of the setting's traits, of max=N, and of positive, which says that 0 may not be
//     typed and in the struct means not given
//   - replaces: the settings that this one clears in a preset or file beneath it, so that --contacts
//     replaces a preset's graph and does not clash with it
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

// A Trait is a set of things that are true of a setting.
type Trait int

const (
	Path     Trait = 1 << iota // it names a file, relative to the YAML file that gives it
	Local                      // it does not change the result, so it is not saved
	Resume                     // sim resume takes it
	Sweep                      // it means nothing for a single run
	Problem                    // the optimum depends on it
	Graphs                     // the sequence of graphs depends on it
	Optional                   // it is a fault or a limit, which --vary can turn off
	Nameless                   // its SPEC is options alone, with no name before them
)

// traitRules are the traits as the tag rules spells them.
var traitRules = map[string]Trait{
	"path": Path, "local": Local, "resume": Resume, "sweep": Sweep,
	"problem": Problem, "graphs": Graphs, "optional": Optional, "nameless": Nameless,
}

// A Setting is one field of one struct.
type Setting struct {
	Key, Help   string
	Group, Kind string
	Replaces    []string
	traits      Trait
	option      spec.Option
	field       reflect.Value
}

// Is reports whether the setting has any of the traits.
func (s Setting) Is(traits Trait) bool { return s.traits&traits != 0 }

// A List is the settings of one struct.
type List []Setting

// Of lists the settings of the struct that target points to, embedded ones included.
func Of(target any) List {
	var list List
	var group string
	value := reflect.ValueOf(target).Elem()
	for _, f := range reflect.VisibleFields(value.Type()) {
		if f.Tag.Get("key") != "" {
			group = cmp.Or(f.Tag.Get("group"), group)
			list = append(list, newSetting(f.Tag, group, value.FieldByIndex(f.Index)))
		}
	}
	return list
}

func newSetting(tag reflect.StructTag, group string, field reflect.Value) Setting {
	s := Setting{Key: tag.Get("key"), Help: tag.Get("help"), Group: group, Kind: "SPEC", field: field}
	s.Replaces = strings.FieldsFunc(tag.Get("replaces"), func(r rune) bool { return r == ',' })
	s.option = spec.Option{Name: "--" + s.Key, Type: spec.Text}
	switch field.Interface().(type) {
	case float64:
		s.option.Type, s.Kind = spec.Number, "NUMBER"
	case int, uint64:
		s.option.Type, s.Kind = spec.Integer, "N"
	case time.Duration:
		s.option.Type, s.Kind = spec.Duration, "DURATION"
	case bool:
		s.option.Type, s.option.Words = spec.Word, []string{"true", "false", "yes", "no", "on", "off"}
	}
	for rule := range strings.SplitSeq(tag.Get("rules"), ",") {
		s.traits |= traitRules[rule]
		if most, ok := strings.CutPrefix(rule, "max="); ok {
			s.option.Max, _ = strconv.ParseFloat(most, 64)
		} else if rule == "positive" && s.option.Type == spec.Integer {
			s.option.Min = 1
		} else if rule == "positive" {
			s.option.Above = true
		}
	}
	if s.Is(Path) {
		s.Kind = "FILE"
	}
	s.Kind = cmp.Or(tag.Get("kind"), s.Kind)
	return s
}

// With returns the settings that have any of the traits.
func (l List) With(traits Trait) List {
	return slices.DeleteFunc(slices.Clone(l), func(s Setting) bool { return !s.Is(traits) })
}

// Take copies the settings that have any of the traits and are given in from, a List of the same struct type.
func (l List) Take(from List, traits Trait) {
	for i, s := range from {
		if s.Is(traits) && !s.field.IsZero() {
			l[i].field.Set(s.field)
		}
	}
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
		if s.Is(Local) || slices.Equal(s.Values(), defaults[i].Values()) {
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
