// Command api fails if the Go API of one checkout is incompatible with an earlier one's:
//
//	api OLD NEW
//
// apidiff compares one package at a time, and takes a type from any other by its name alone. Many
// of our public types are aliases of internal ones, so it would miss a field that has gone and
// refuse a type that has only moved. Each checkout's API is therefore first copied into one package.
package main

import (
	"fmt"
	"go/types"
	"log"
	"os"
	"strings"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/packages"
)

const module = "github.com/gossiplab/gossiplab/"

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: api OLD NEW")
	}
	status := 0
	for _, change := range apidiff.Changes(load(os.Args[1]), load(os.Args[2])).Changes {
		if !change.Compatible {
			fmt.Println("incompatible:", change.Message)
			status = 1
		}
	}
	os.Exit(status)
}

// load returns one package in which algo.Machine, say, is ALGO·Machine: an alias of a private
// copy, which apidiff matches by where it is used and not by its name.
func load(dir string) *types.Package {
	loaded, err := packages.Load(&packages.Config{Dir: dir, Mode: packages.NeedName | packages.NeedTypes | packages.NeedSyntax}, "./...")
	if err != nil || packages.PrintErrors(loaded) > 0 || len(loaded) == 0 {
		log.Fatalf("cannot load %s: %v", dir, err)
	}
	f := flattener{types.NewPackage("api", "api"), map[*types.Named]*types.Named{}}
	for _, p := range loaded {
		if p.Name == "main" || strings.Contains(p.PkgPath, "/internal/") {
			continue
		}
		for _, name := range p.Types.Scope().Names() {
			if o := p.Types.Scope().Lookup(name); o.Exported() {
				f.into.Scope().Insert(f.object(o))
			}
		}
	}
	return f.into
}

type flattener struct {
	into   *types.Package
	copies map[*types.Named]*types.Named
}

func (f flattener) object(o types.Object) types.Object {
	name, t := strings.ToUpper(o.Pkg().Name())+"·"+o.Name(), f.copy(o.Type())
	switch o := o.(type) {
	case *types.Const:
		return types.NewConst(0, f.into, name, t, o.Val())
	case *types.Func:
		return types.NewFunc(0, f.into, name, t.(*types.Signature))
	case *types.Var:
		return types.NewVar(0, f.into, name, t)
	}
	return types.NewTypeName(0, f.into, name, t)
}

// plumbing reports whether users can neither name nor make the type, and only hand it from one of
// our functions to another. It must stay, but its insides are free.
func plumbing(t *types.Named) bool {
	switch t.Obj().Pkg().Name() {
	case "wire":
		return t.Obj().Name() != "Conditions"
	case "codec", "tally":
		return true
	}
	return false
}

func (f flattener) named(t *types.Named) types.Type {
	if t.Obj().Pkg() == nil || !strings.HasPrefix(t.Obj().Pkg().Path(), module) {
		return t
	} else if known := f.copies[t]; known != nil {
		return known
	}
	c := types.NewNamed(types.NewTypeName(0, f.into, t.Obj().Pkg().Name()+"·"+t.Obj().Name(), nil), types.NewStruct(nil, nil), nil)
	f.copies[t] = c
	if plumbing(t) {
		return c
	}
	c.SetUnderlying(f.copy(t.Underlying()))
	for m := range t.Methods() {
		if m.Exported() {
			c.AddMethod(f.method(m, f.variable(m.Signature().Recv())))
		}
	}
	return c
}

func (f flattener) copy(t types.Type) types.Type {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		return f.named(t)
	case *types.Pointer:
		return types.NewPointer(f.copy(t.Elem()))
	case *types.Slice:
		return types.NewSlice(f.copy(t.Elem()))
	case *types.Array:
		return types.NewArray(f.copy(t.Elem()), t.Len())
	case *types.Map:
		return types.NewMap(f.copy(t.Key()), f.copy(t.Elem()))
	case *types.Chan:
		return types.NewChan(t.Dir(), f.copy(t.Elem()))
	case *types.Signature:
		return f.signature(t, nil)
	case *types.Interface:
		var methods []*types.Func
		for m := range t.Methods() {
			methods = append(methods, f.method(m, nil))
		}
		return types.NewInterfaceType(methods, nil).Complete()
	case *types.Struct:
		var fields []*types.Var
		for v := range t.Fields() {
			kind := v.Type() // of a private field, only whether it can be compared matters
			if v.Exported() || v.Embedded() {
				kind = f.copy(kind)
			}
			fields = append(fields, types.NewField(0, f.into, v.Name(), kind, v.Embedded()))
		}
		return types.NewStruct(fields, nil)
	default:
		return t
	}
}

func (f flattener) method(m *types.Func, receiver *types.Var) *types.Func {
	return types.NewFunc(0, f.into, m.Name(), f.signature(m.Signature(), receiver))
}

func (f flattener) signature(s *types.Signature, receiver *types.Var) *types.Signature {
	tuple := func(t *types.Tuple) *types.Tuple {
		var vars []*types.Var
		for v := range t.Variables() {
			vars = append(vars, f.variable(v))
		}
		return types.NewTuple(vars...)
	}
	return types.NewSignatureType(receiver, nil, nil, tuple(s.Params()), tuple(s.Results()), s.Variadic())
}

func (f flattener) variable(v *types.Var) *types.Var {
	return types.NewVar(0, f.into, v.Name(), f.copy(v.Type()))
}
