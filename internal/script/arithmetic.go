package script

import (
	"errors"
	"math"

	"go.starlark.net/starlark"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

// unary and binary are the functions and operators of numbers. As in NumPy, each also applies to vectors
// entry by entry, and a number beside a vector stands for every entry.
var (
	unary = map[string]func(float64) float64{
		"sqrt": math.Sqrt, "exp": math.Exp, "log": math.Log, "abs": math.Abs,
		"ceil": math.Ceil, "floor": math.Floor, "int": math.Trunc, "round": math.RoundToEven,
		"float": func(a float64) float64 { return a },
		"sign":  func(a float64) float64 { return indicator(a > 0) - indicator(a < 0) },
	}
	binary = map[string]func(a, b float64) float64{
		"+":  func(a, b float64) float64 { return a + b },
		"-":  func(a, b float64) float64 { return a - b },
		"*":  func(a, b float64) float64 { return a * b },
		"/":  func(a, b float64) float64 { return a / b },
		"//": func(a, b float64) float64 { return math.Round((a - remainder(a, b)) / b) },
		"%":  remainder,
		"==": func(a, b float64) float64 { return indicator(a == b) },
		"!=": func(a, b float64) float64 { return indicator(a != b) },
		"<":  func(a, b float64) float64 { return indicator(a < b) },
		"<=": func(a, b float64) float64 { return indicator(a <= b) },
		">":  func(a, b float64) float64 { return indicator(a > b) },
		">=": func(a, b float64) float64 { return indicator(a >= b) },
		"**": math.Pow, "pow": math.Pow, "min": math.Min, "max": math.Max,
	}
)

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// remainder has the sign of b, as in Python.
func remainder(a, b float64) float64 {
	rest := math.Mod(a, b)
	if rest != 0 && (rest < 0) != (b < 0) {
		rest += b
	}
	return rest
}

const notFinite = "this gives no finite number: look for a division by zero, a negative root or too great a power, and mind that mu is 0 on some problems"

// apply records f(a, b), or works it out if both are constants.
func (r *recorder) apply(name string, f func(a, b float64) float64, a, b *value) (starlark.Value, error) {
	kind := max(a.kind, b.kind)
	if kind == constant {
		number := f(a.number, b.number)
		if !isFinite(number) {
			return nil, errors.New(notFinite)
		}
		return asStarlark(number), nil
	}
	if name == "/" && b.kind < min(kind, local) { // 1/b can be checked before the run, though a/b cannot
		if _, err := r.apply(name, f, &value{number: 1}, b); err != nil {
			return nil, err
		}
	}
	r.place(a, b)
	key := formula{name, a.slot, b.slot}
	if known := r.formulas[key]; kind == scheduled && known != nil {
		return known, nil
	}
	result := r.newValue(kind)
	if kind == scheduled {
		r.formulas[key] = result
	}
	return result, r.emit(instruction{in: []*value{a, b}, out: []*value{result}, run: operation(name, f, result, a, b)})
}

// operation returns what sets result to f(a, b). Sums and multiples of vectors have fast kernels.
func operation(name string, f func(a, b float64) float64, result, a, b *value) func(*machine) {
	if name == "*" && a.kind == vector {
		a, b = b, a
	}
	switch {
	case result.kind != vector:
		return func(m *machine) { m.numbers[result.slot] = f(m.numbers[a.slot], m.numbers[b.slot]) }
	case name == "*" && a.kind != vector:
		return func(m *machine) { vec.Scale(m.vectors[result.slot], m.numbers[a.slot], m.vectors[b.slot]) }
	case (name == "+" || name == "-") && a.kind == b.kind:
		sign := f(0, 1)
		return func(m *machine) { vec.Combine(m.vectors[result.slot], 1, m.vectors[a.slot], sign, m.vectors[b.slot]) }
	}
	return func(m *machine) {
		for i := range m.vectors[result.slot] {
			m.vectors[result.slot][i] = f(m.entry(a, i), m.entry(b, i))
		}
	}
}
