package docstest

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"path"
	"slices"
	"testing"
)

// hidesAStatement reports whether an if header does something that its condition does not test.
func hidesAStatement(s *ast.IfStmt) bool {
	assignment, ok := s.Init.(*ast.AssignStmt)
	if !ok || assignment.Tok != token.ASSIGN && assignment.Tok != token.DEFINE {
		return s.Init != nil
	}
	var tested []string
	for n := range ast.Preorder(s.Cond) {
		if e, ok := n.(ast.Expr); ok {
			tested = append(tested, types.ExprString(e))
		}
	}
	return !slices.ContainsFunc(assignment.Lhs, func(e ast.Expr) bool { return slices.Contains(tested, types.ExprString(e)) })
}

func TestAnIfHeaderSetsOnlyWhatItsConditionTests(t *testing.T) {
	files := token.NewFileSet()
	check := func(name string, source []byte) (found []token.Position) {
		file, err := parser.ParseFile(files, name, source, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		for n := range ast.Preorder(file) {
			if s, ok := n.(*ast.IfStmt); ok && hidesAStatement(s) {
				found = append(found, files.Position(s.Pos()))
			}
		}
		return found
	}
	if found := check("example.go", []byte("package p; func f() { if a = g(); b {}; if a++; a > 1 {}; if a = g(); a {} }")); len(found) != 2 {
		t.Errorf("the check finds %v in its example", found)
	}
	err := fs.WalkDir(project, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".go" {
			return err
		}
		source, err := fs.ReadFile(project, name)
		for _, at := range check(name, source) {
			t.Errorf("%s: give the statement a line of its own", at)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
