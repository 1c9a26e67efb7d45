package script

import (
	"errors"

	"go.starlark.net/starlark"
)

// Some habits from Python would run here, and mean something else. The rewriter puts calls of these
// functions where such a habit may be. No script can write their names.
const (
	inPlace       = "in place"
	testedForZero = "tested for zero"
)

// inPlace is given a variable's values before and after v += …, and notes that NumPy would have
// overwritten the first.
func (r *recorder) inPlace(values []*value) (starlark.Value, error) {
	before, after := values[0], values[1]
	if before.kind == vector {
		r.overwritten[before] = lineOf(r.thread.CallStack())
	}
	return after.forScript(), nil
}

// checkIntact refuses the use of a vector that NumPy would have overwritten. Whether the script
// means the old entries or the new ones cannot be told.
func (r *recorder) checkIntact(values ...*value) error {
	for _, v := range values {
		if line, found := r.overwritten[v]; found {
			return mistake(line, "this vector is still used under another name, which NumPy would change too and a script does not: to change a field write s.x += …, and to leave it write v = v + … or start from v = s.x.copy()")
		}
	}
	return nil
}

func refuseK(values []*value) (starlark.Value, error) {
	v := values[0]
	if v.kind == scheduled && v.slot == slotOfK {
		return nil, errors.New("k is never 0, since it counts from 1: tell the first iteration by k == 1, and the later ones by k > 1")
	}
	return v.forScript(), nil
}

// checkResult refuses what start or iterate returns, unless s holds it anyway.
func (r *recorder) checkResult(function *starlark.Function, result starlark.Value) error {
	if result == starlark.None || result == r.state {
		return nil
	}
	for _, v := range r.state.values {
		if result == v {
			return nil
		}
	}
	return mistake(function.Position().Line, "what %s returns is not used: in place of return x, write s.x = x", function.Name())
}
