package script

import (
	"errors"
	"math"
	"slices"
	"strings"

	"go.starlark.net/syntax"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
)

// An outline is what a SPEC must know of a script. It comes from the text alone, because a SPEC is
// read before the constants that the script needs are known.
type outline struct {
	options     []algo.Option // all but the step
	hasStep     bool
	mixes       bool
	givesRounds bool  // some mix has rounds=
	mixWithoutH int32 // the line of such a mix, or 0
}

// commonOptions are those that the simulator gives to every method.
var commonOptions = []string{"consensus", "batch", "growth", "estimator", "label"}

func outlineOf(file *syntax.File) (o outline, err error) {
	if err := checkFunctions(file); err != nil {
		return o, err
	}
	var counts []string // the variables that stand for a number of rounds, of iterations or of a loop's turns
	for _, call := range find[*syntax.CallExpr](file) {
		switch callee(call) {
		case "range":
			counts = append(counts, terms(call.Args...)...)
		case "%":
			counts = append(counts, nameOf(call.Args[1]))
		case "==", "!=":
			if nameOf(call.Args[0]) == "k" {
				counts = append(counts, terms(call.Args[1])...)
			}
		case "mix":
			rounds := keyword(call, "rounds")
			counts = append(counts, terms(rounds)...)
			o.mixes = true
			o.givesRounds = o.givesRounds || rounds != nil
			if keyword(call, "h") == nil {
				o.mixWithoutH = call.Lparen.Line
			}
		}
	}
	whole := map[syntax.Expr]bool{}
	for _, s := range find[*syntax.AssignStmt](file) {
		whole[s.RHS] = nameOf(s.LHS) != "" && slices.Contains(counts, nameOf(s.LHS))
	}
	for _, call := range optionCalls(file) {
		if err := o.declare(call, whole[call]); err != nil {
			return o, err
		}
	}
	return o, nil
}

// terms lists the variables that expressions only add, subtract and multiply.
func terms(expressions ...syntax.Expr) (names []string) {
	for _, expression := range expressions {
		switch e := expression.(type) {
		case *syntax.Ident:
			names = append(names, e.Name)
		case *syntax.ParenExpr:
			names = append(names, terms(e.X)...)
		case *syntax.CallExpr:
			if slices.Contains([]string{"+", "-", "*"}, callee(e)) {
				names = append(names, terms(e.Args...)...)
			}
		}
	}
	return names
}

func checkFunctions(file *syntax.File) error {
	for _, definition := range find[*syntax.DefStmt](file) {
		if calls := optionCalls(definition); calls != nil {
			return mistake(calls[0].Lparen.Line, "move option(…) out of the function, to the top of the script")
		}
	}
	for _, header := range []string{"start(s)", "iterate(s, k)"} {
		name, _, _ := strings.Cut(header, "(")
		i := slices.IndexFunc(file.Stmts, func(s syntax.Stmt) bool {
			definition, ok := s.(*syntax.DefStmt)
			return ok && definition.Name.Name == name
		})
		if i < 0 {
			return errors.New("it has no function " + name + ": add def " + header + ":")
		}
		if definition := file.Stmts[i].(*syntax.DefStmt); len(definition.Params) != 1+strings.Count(header, ",") {
			return mistake(definition.Def.Line, "%s has other arguments than it is given: write def %s:", name, header)
		}
	}
	return nil
}

func (o *outline) declare(call *syntax.CallExpr, whole bool) error {
	name := optionName(call)
	line := call.Lparen.Line
	folded := spec.Fold(name)
	switch {
	case !isName(name):
		return mistake(line, "an option's name is one word in quotes: write option(\"beta\", 0.5)")
	case slices.Contains(commonOptions, folded):
		return mistake(line, "every method has the option %s= already: set it in --algo, or give this one another name", folded)
	case o.declares(name):
		return mistake(line, "there is already an option %s, since case and _ do not count: give this one another name", name)
	case folded == "step":
		o.hasStep = true
	case whole || folded == "rounds":
		o.options = append(o.options, algo.Option{Name: name, Whole: true, Max: maxRounds})
	default:
		o.options = append(o.options, algo.Option{Name: name, Min: math.Inf(-1)})
	}
	return nil
}

func (o *outline) declares(name string) bool {
	_, found := o.option(name)
	return found || o.hasStep && spec.Fold(name) == "step"
}

func (o *outline) option(name string) (algo.Option, bool) {
	for _, option := range o.options {
		if spec.Fold(option.Name) == spec.Fold(name) {
			return option, true
		}
	}
	return algo.Option{}, false
}

func optionCalls(root syntax.Node) (calls []*syntax.CallExpr) {
	for _, call := range find[*syntax.CallExpr](root) {
		if callee(call) == "option" {
			calls = append(calls, call)
		}
	}
	return calls
}

// optionName returns the call's first argument, if that is text in quotes.
func optionName(call *syntax.CallExpr) (name string) {
	if len(call.Args) == 0 {
		return ""
	}
	if literal, ok := call.Args[0].(*syntax.Literal); ok {
		name, _ = literal.Value.(string)
	}
	return name
}

// keyword returns the argument that a call gives as name=, or nil.
func keyword(call *syntax.CallExpr, name string) syntax.Expr {
	for _, argument := range call.Args {
		if pair, ok := argument.(*syntax.BinaryExpr); ok && pair.Op == syntax.EQ && nameOf(pair.X) == name {
			return pair.Y
		}
	}
	return nil
}
