package script

import (
	"slices"
	"strings"

	"go.starlark.net/syntax"
)

// standIns hide Python's ** and @ from a parser that has neither. It reads x *~ y as x * (~y), and the
// ~ then marks the place. A script's own ~ becomes a sign that the parser refuses.
var standIns = strings.NewReplacer("**", "*~", "@", "%~", "~", "$")

// zeroTests tell 0 from every later count, as the first iteration is told in a loop that Python counts.
var zeroTests = []string{"== 0", "!= 0", "> 0", "<= 0", "< 1", ">= 1"}

func (r *rewriter) binary(e *syntax.BinaryExpr) syntax.Expr {
	name := e.Op.String()
	if marked, ok := e.Y.(*syntax.UnaryExpr); ok && marked.Op == syntax.TILDE {
		if e.Op == syntax.STAR {
			return r.expression(raised(e.X, e.OpPos, marked.X))
		}
		return calling("@", e.OpPos, r.expression(e.X), r.expression(marked.X))
	}
	e.X = r.expression(e.X)
	e.Y = r.expression(e.Y)
	if e.Op == syntax.AND || e.Op == syntax.OR || e.Op == syntax.EQ { // EQ names an argument
		return e
	}
	if number, ok := e.Y.(*syntax.Literal); ok && slices.Contains(zeroTests, name+" "+number.Raw) {
		e.X = calling(testedForZero, e.OpPos, e.X)
	}
	return r.operator(e.Op, e.OpPos, e.X, e.Y)
}

// raised puts an exponent on the last operand of a product, since ** binds more tightly than * and a sign do.
func raised(product syntax.Expr, at syntax.Position, exponent syntax.Expr) syntax.Expr {
	switch e := product.(type) {
	case *syntax.BinaryExpr:
		e.Y = raised(e.Y, at, exponent)
	case *syntax.UnaryExpr:
		e.X = raised(e.X, at, exponent)
	default:
		return &syntax.BinaryExpr{X: e, OpPos: at, Op: syntax.STARSTAR, Y: exponent}
	}
	return product
}

func (r *rewriter) unary(e *syntax.UnaryExpr) syntax.Expr {
	e.X = r.expression(e.X)
	switch e.Op {
	case syntax.NOT:
	case syntax.PLUS:
		return e.X
	case syntax.MINUS:
		return calling("*", e.OpPos, &syntax.Literal{Token: syntax.INT, TokenPos: e.OpPos, Value: int64(-1)}, e.X)
	default:
		r.refuse(e, "there is no * before a value: write the values out, one by one")
	}
	return e
}

func (r *rewriter) operator(op syntax.Token, at syntax.Position, x, y syntax.Expr) syntax.Expr {
	call := calling(op.String(), at, x, y)
	switch {
	case op == syntax.CIRCUMFLEX:
		r.refuse(call, "there is no ^: write x ** 2")
	case binary[op.String()] == nil:
		r.refuse(call, "there is no operator "+op.String()+": use + - * / // % ** @, comparisons, and, or and not")
	}
	return call
}

func calling(name string, at syntax.Position, args ...syntax.Expr) *syntax.CallExpr {
	return &syntax.CallExpr{Fn: &syntax.Ident{NamePos: at, Name: name}, Lparen: at, Args: args, Rparen: at}
}
