package script

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"go.starlark.net/starlark"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/internal/numeric/vec"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
)

// predeclared returns every name that a script is given. With no recorder, only the names are of use.
func predeclared(r *recorder) starlark.StringDict {
	setup := &algo.Setup{}
	if r != nil {
		setup = r.setup
	}
	names := starlark.StringDict{
		"L": starlark.Float(setup.LLocal), "L_global": starlark.Float(setup.LGlobal),
		"mu": starlark.Float(setup.MuLocal), "mu_global": starlark.Float(setup.MuGlobal),
		"nodes": starlark.MakeInt(setup.Nodes),
		"True":  starlark.True, "False": starlark.False, "None": starlark.None,
		"option": starlark.NewBuiltin("option", r.option),
		"mix":    starlark.NewBuiltin("mix", r.mix),
		"range":  starlark.NewBuiltin("range", loopRange),
	}
	define := func(name string, count int, do func([]*value) (starlark.Value, error)) {
		names[name] = starlark.NewBuiltin(name, func(_ *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, keywords []starlark.Tuple) (starlark.Value, error) {
			if len(args) != count || len(keywords) > 0 {
				return nil, fmt.Errorf("%s has the wrong arguments: write %[1]s(%s)", name, []string{"", "x", "x, y"}[count])
			}
			operands, err := asValues(args)
			if err != nil {
				return nil, err
			}
			return do(operands)
		})
	}
	define("zeros", 0, r.zeros)
	define("grad", 1, r.grad)
	define("dot", 2, r.dot)
	define("@", 2, r.dot)
	define(inPlace, 2, r.inPlace)
	define(testedForZero, 1, refuseK)
	define("norm", 1, func(x []*value) (starlark.Value, error) { return r.product(x[0], x[0], math.Sqrt) })
	for name, f := range unary {
		ofFirst := func(a, _ float64) float64 { return f(a) }
		define(name, 1, func(x []*value) (starlark.Value, error) { return r.apply(name, ofFirst, x[0], x[0]) })
	}
	for name, f := range binary {
		define(name, 2, func(x []*value) (starlark.Value, error) { return r.apply(name, f, x[0], x[1]) })
	}
	return names
}

func asValues(args starlark.Tuple) (values []*value, err error) {
	values = make([]*value, len(args))
	for i, given := range args {
		if values[i], err = asValue(given); err != nil {
			return nil, err
		}
	}
	return values, nil
}

func (r *recorder) zeros([]*value) (starlark.Value, error) {
	result := r.newValue(vector)
	return result, r.emit(instruction{out: []*value{result}, run: func(m *machine) { clear(m.vectors[result.slot]) }})
}

func (r *recorder) grad(in []*value) (starlark.Value, error) {
	x := in[0]
	if x.kind != vector {
		return nil, errors.New("grad takes a vector, and this is a number: a zero vector is zeros()")
	}
	result := r.newValue(vector)
	run := func(m *machine) { m.gradient(m.vectors[result.slot], m.vectors[x.slot]) }
	return result, r.emit(instruction{in: in, out: []*value{result}, run: run})
}

func (r *recorder) dot(in []*value) (starlark.Value, error) {
	return r.product(in[0], in[1], func(p float64) float64 { return p })
}

// product records f(x·y).
func (r *recorder) product(x, y *value, f func(float64) float64) (starlark.Value, error) {
	if x.kind != vector || y.kind != vector {
		return nil, errors.New("dot, @ and norm take vectors: for numbers write a * b or abs(a)")
	}
	result := r.newValue(local)
	run := func(m *machine) { m.numbers[result.slot] = f(vec.Dot(m.vectors[x.slot], m.vectors[y.slot])) }
	return result, r.emit(instruction{in: []*value{x, y}, out: []*value{result}, run: run})
}

func (r *recorder) mix(_ *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, keywords []starlark.Tuple) (starlark.Value, error) {
	var rounds, h starlark.Value = starlark.MakeInt(1), starlark.MakeInt(1)
	if err := starlark.UnpackArgs("mix", nil, keywords, "rounds?", &rounds, "h?", &h); err != nil {
		return nil, fmt.Errorf("%w: mix takes vectors, rounds= and h=", err)
	}
	operands, err := asValues(slices.Concat(starlark.Tuple{rounds, h}, args))
	if err != nil {
		return nil, err
	}
	call := &mixCall{rounds: operands[0], h: operands[1]}
	in := operands[2:]
	givesH := slices.ContainsFunc(keywords, func(pair starlark.Tuple) bool { return pair[0] == starlark.String("h") })
	if err := r.checkMix(call, in, givesH); err != nil {
		return nil, err
	}
	r.place(call.rounds, call.h)
	call.consensus = r.consensusFor(len(in))
	var out []*value
	var results starlark.Tuple
	for range in {
		result := r.newValue(vector)
		out = append(out, result)
		results = append(results, result)
	}
	err = r.emit(instruction{in: in, out: out, mix: call})
	if len(results) == 1 {
		return results[0], err
	}
	return results, err
}

func (r *recorder) checkMix(call *mixCall, in []*value, givesH bool) error {
	warm := r.setup.Mixer == "warm"
	switch {
	case r.state == nil || !r.state.sealed:
		return errors.New("only iterate can mix: move this there, and do it only if k == 1")
	case len(in) == 0 || slices.ContainsFunc(in, func(v *value) bool { return v.kind != vector }):
		return errors.New("mix averages only vectors, and takes its rounds by name: write mix(x, y, rounds=5)")
	case call.rounds.kind > scheduled:
		return errors.New("all nodes must mix for as long, so rounds= cannot depend on s or on a gradient: use k, options and constants")
	case call.h.kind == vector:
		return errors.New("h= is a number: the factor of the gradient in what is mixed")
	case warm && !givesH:
		return errors.New(needsH)
	case warm && call.h.kind == constant && call.h.number <= 0:
		return errors.New("h= must be above 0: for v = x - step * grad(x), it is step")
	case call.rounds.kind == constant:
		return checkRounds(call.rounds.number)
	}
	return nil
}

// option returns the SPEC's value, or else the default, which is then saved with the run's settings.
func (r *recorder) option(_ *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, keywords []starlark.Tuple) (starlark.Value, error) {
	var name string
	var given starlark.Value
	if starlark.UnpackArgs("option", args, keywords, "name", &name, "default", &given) != nil || !r.script.declares(name) {
		return nil, errors.New("an option has a name and a default: write option(\"beta\", 0.5)")
	}
	v, err := asValue(given)
	if err != nil {
		return nil, err
	}
	if v.kind != constant || !isFinite(v.number) {
		return nil, errors.New("an option is a number: write option(\"beta\", 0.5)")
	}
	fallback := func() float64 { return v.number }
	option, _ := r.script.option(name)
	isStep := spec.Fold(name) == "step"
	switch {
	case isStep && v.number <= 0:
		return nil, errors.New("the default step must be above 0: write option(\"step\", 0.5 / L)")
	case isStep:
		return asStarlark(r.setup.Step(fallback)), nil
	case option.Whole && (!isWhole(v.number) || v.number < 0 || v.number > maxRounds):
		return nil, fmt.Errorf("%s is a count, so its default must be a whole number from 0 to %g: write ceil(…)", name, maxRounds)
	}
	return asStarlark(r.setup.OptionOr(name, fallback)), nil
}

// loopRange is Starlark's range, with a way out for each way in which it fails.
func loopRange(thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, keywords []starlark.Tuple) (starlark.Value, error) {
	result, err := starlark.Universe["range"].(*starlark.Builtin).CallInternal(thread, args, keywords)
	if err != nil {
		return nil, errors.New("range takes whole numbers that are known before the run, such as an option: for rounds that depend on k, write mix(x, rounds=k)")
	}
	return result, nil
}
