package script

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"go.starlark.net/starlark"
)

// A kind says what a value is, and when it is known. The result of arithmetic has the greatest
// kind among its operands.
type kind int

const (
	constant  kind = iota // a number that is known before the run
	scheduled             // a number that depends on k alone, and so is the same at every node
	local                 // a number that depends on the node's data or state
	vector
)

// A value is a placeholder for a number or a vector. It is set once, and never changes.
type value struct {
	opaque
	recorder *recorder
	kind     kind
	number   float64 // of a constant
	slot     int     // its place among a machine's numbers or vectors
	isField  bool    // it is what a field of s holds as an iteration begins
}

// opaque is the part of [starlark.Value] that scripts have no use for.
type opaque struct{}

func (opaque) String() string        { return "…" }
func (opaque) Freeze()               {}
func (opaque) Hash() (uint32, error) { return 0, errors.New("it has no hash") }

func (v *value) Type() string {
	if v.kind == vector {
		return "vector"
	}
	return "number"
}

// Truth is asked by if, while, and, or and not.
func (v *value) Truth() starlark.Bool { return starlark.Bool(v.recorder.decide(v)) }

func (v *value) AttrNames() []string { return nil }

func (v *value) Attr(name string) (starlark.Value, error) {
	if name != "copy" {
		return nil, fmt.Errorf("a %s has no .%s: write x @ y, norm(x) or zeros(), with no shapes or transposes", v.Type(), name)
	}
	return starlark.NewBuiltin(name, func(*starlark.Thread, *starlark.Builtin, starlark.Tuple, []starlark.Tuple) (starlark.Value, error) {
		return v.recorder.apply("*", binary["*"], &value{number: 1}, v)
	}), nil
}

func (v *value) Get(starlark.Value) (starlark.Value, bool, error) {
	return nil, false, errors.New("a script cannot pick an entry or a node with [ ]: it is one node's part, and works on whole vectors")
}

// asValue takes one of the interpreter's values as an operand.
func asValue(given starlark.Value) (*value, error) {
	if v, ok := given.(*value); ok {
		return v, nil
	}
	if number, ok := starlark.AsFloat(given); ok {
		return &value{number: number}, nil
	}
	switch given.Type() {
	case "bool":
		return &value{number: indicator(bool(given.Truth()))}, nil
	case "tuple":
		return nil, errors.New("these are several values, where one number or vector is needed: take them apart, as in x, y = mix(x, y)")
	case "NoneType":
		return nil, errors.New("this is None, and no number or vector: give zeros() or 0, and end a function with return")
	}
	return nil, errors.New("a number or a vector is needed here: call a function with ( ), and name a field as s.x")
}

// forScript is the reverse of asValue.
func (v *value) forScript() starlark.Value {
	if v.kind == constant {
		return asStarlark(v.number)
	}
	return v
}

// asStarlark gives a constant to the interpreter, as an int where it can serve as an index.
func asStarlark(number float64) starlark.Value {
	if isWhole(number) && math.Abs(number) < 1<<53 {
		return starlark.MakeInt64(int64(number))
	}
	return starlark.Float(number)
}

func isWhole(number float64) bool  { return number == math.Trunc(number) }
func isFinite(number float64) bool { return !math.IsNaN(number) && !math.IsInf(number, 0) }

// A state is the script's s.
type state struct {
	opaque
	values map[string]*value // of the fields, at this point of the function
	sealed bool              // start has ended, so the fields and their types are fixed
}

func (s *state) Type() string         { return "state" }
func (s *state) Truth() starlark.Bool { return true }
func (s *state) AttrNames() []string  { return slices.Sorted(maps.Keys(s.values)) }

func (s *state) Attr(name string) (starlark.Value, error) {
	v := s.values[name]
	if v == nil {
		return nil, s.unset(name)
	}
	return v.forScript(), nil
}

func (s *state) SetField(name string, given starlark.Value) error {
	v, err := asValue(given)
	old := s.values[name]
	switch {
	case err != nil:
		return err
	case s.sealed && old == nil:
		return s.unset(name)
	case s.sealed && old.Type() != v.Type():
		return fmt.Errorf("s.%s is a %s in start, and a %s here: it must stay one or the other, and a zero vector is zeros()", name, old.Type(), v.Type())
	}
	s.values[name] = v
	return nil
}

func (s *state) unset(name string) error {
	text := fmt.Sprintf("start has not set s.%s: set it there, as in s.%[1]s = zeros()", name)
	if len(s.values) > 0 {
		text += ", or use one of s." + strings.Join(s.AttrNames(), ", s.")
	}
	return errors.New(text)
}
