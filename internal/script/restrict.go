package script

import (
	"errors"

	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// restrict compiles the part of Starlark that a script may use. Every operator becomes a call of
// our function of that name, for two reasons. Starlark's own == would find a placeholder unequal to
// any number, without a word. And its own + and * can make a value of any size in one step.
// With no lists or text either, the limit on steps is a limit on memory.
func restrict(file *syntax.File) (*starlark.Program, error) {
	var r rewriter
	r.statements(file.Stmts)
	if r.err != nil {
		return nil, r.err
	}
	// To call every name predeclared hides Starlark's own functions. checkNames finds the unknown ones.
	code, err := starlark.FileProgram(file, func(string) bool { return true })
	if list, ok := errors.AsType[resolve.ErrorList](err); ok {
		return nil, mistake(list[0].Pos.Line, "%s", list[0].Msg)
	}
	if err != nil {
		return nil, err
	}
	return code, checkNames(file)
}

func checkNames(file *syntax.File) error {
	known := predeclared(nil)
	var defined []string
	var unknown *syntax.Ident
	for _, name := range find[*syntax.Ident](file) {
		binding, isVariable := name.Binding.(*resolve.Binding)
		switch {
		case !isVariable:
		case binding.Scope != resolve.Predeclared:
			defined = append(defined, name.Name)
		case !known.Has(name.Name) && unknown == nil:
			unknown = name
		}
	}
	if unknown != nil {
		return mistake(unknown.NamePos.Line, "%s", unknownName(unknown.Name, defined))
	}
	return nil
}

// find lists the nodes of one type under root, in the order of the source.
func find[T syntax.Node](root syntax.Node) (found []T) {
	syntax.Walk(root, func(n syntax.Node) bool {
		if node, ok := n.(T); ok {
			found = append(found, node)
		}
		return true
	})
	return found
}

// A rewriter changes a syntax tree in place, and keeps the first mistake that it meets.
type rewriter struct{ err error }

func (r *rewriter) refuse(n syntax.Node, why string) {
	if r.err == nil {
		r.err = mistake(syntax.Start(n).Line, "%s", why)
	}
}

func (r *rewriter) statements(list []syntax.Stmt) {
	for _, statement := range list {
		switch s := statement.(type) {
		case *syntax.AssignStmt:
			r.assignment(s)
		case *syntax.DefStmt:
			r.expressions(s.Params)
			r.statements(s.Body)
		case *syntax.ExprStmt:
			r.unusedValue(s)
		case *syntax.ForStmt:
			s.Vars = r.expression(s.Vars)
			s.X = r.expression(s.X)
			r.statements(s.Body)
		case *syntax.WhileStmt:
			s.Cond = r.expression(s.Cond)
			r.statements(s.Body)
		case *syntax.IfStmt:
			s.Cond = r.expression(s.Cond)
			r.statements(s.True)
			r.statements(s.False)
		case *syntax.ReturnStmt:
			s.Result = r.expression(s.Result)
		case *syntax.LoadStmt:
			r.refuse(s, noModules)
		}
	}
}

// assignment turns x += y into x = x + y, so no vector changes under another name.
func (r *rewriter) assignment(s *syntax.AssignStmt) {
	s.LHS = r.expression(s.LHS)
	s.RHS = r.expression(s.RHS)
	if s.Op == syntax.EQ {
		return
	}
	op := s.Op - syntax.PLUS_EQ + syntax.PLUS
	s.Op = syntax.EQ
	if name, ok := s.LHS.(*syntax.Ident); ok { // each use of a name has a binding of its own
		s.RHS = calling(inPlace, s.OpPos, new(*name), r.operator(op, s.OpPos, new(*name), s.RHS))
	} else {
		s.RHS = r.operator(op, s.OpPos, s.LHS, s.RHS)
	}
}

// unusedValue allows a docstring and a call of the script's own function. Any other value that is
// thrown away was meant for something, like a line that begins with + and continues the one above.
func (r *rewriter) unusedValue(s *syntax.ExprStmt) {
	if _, ok := s.X.(*syntax.Literal); ok {
		return
	}
	call, ok := s.X.(*syntax.CallExpr)
	if !ok || predeclared(nil).Has(callee(call)) {
		r.refuse(s, "this value is not used: assign it, as in x = mix(x), and put brackets around a formula of several lines")
	}
	s.X = r.expression(s.X)
}

func (r *rewriter) expressions(list []syntax.Expr) {
	for i, e := range list {
		list[i] = r.expression(e)
	}
}

func (r *rewriter) expression(expression syntax.Expr) syntax.Expr {
	switch e := expression.(type) {
	case nil, *syntax.Ident:
	case *syntax.Literal:
		if e.Token != syntax.INT && e.Token != syntax.FLOAT {
			r.refuse(e, "a script has numbers and vectors, and text only as the name in option(\"name\", 0.5)")
		}
	case *syntax.ParenExpr:
		e.X = r.expression(e.X)
	case *syntax.TupleExpr:
		r.expressions(e.List)
	case *syntax.DotExpr:
		e.X = r.expression(e.X)
	case *syntax.IndexExpr:
		e.X = r.expression(e.X)
		e.Y = r.expression(e.Y)
	case *syntax.CondExpr:
		e.Cond = r.expression(e.Cond)
		e.True = r.expression(e.True)
		e.False = r.expression(e.False)
	case *syntax.LambdaExpr:
		r.expressions(e.Params)
		e.Body = r.expression(e.Body)
	case *syntax.CallExpr:
		r.call(e)
	case *syntax.UnaryExpr:
		return r.unary(e)
	case *syntax.BinaryExpr:
		return r.binary(e)
	default:
		r.refuse(e, "there are no lists, dictionaries or slices: make a vector with zeros(), give each one a field of s, and write several values with no [ ], as in mix(x, y)")
	}
	return expression
}

func (r *rewriter) call(e *syntax.CallExpr) {
	e.Fn = r.expression(e.Fn)
	switch {
	case callee(e) == "option" && optionName(e) != "":
		r.expressions(e.Args[1:])
	case callee(e) == "print" || callee(e) == "open":
		r.refuse(e, unknownName(callee(e), nil))
	default:
		r.expressions(e.Args)
	}
}

// callee is the name by which a function is called, if it has one.
func callee(call *syntax.CallExpr) string { return nameOf(call.Fn) }

func nameOf(e syntax.Expr) string {
	if name, ok := e.(*syntax.Ident); ok {
		return name.Name
	}
	return ""
}
