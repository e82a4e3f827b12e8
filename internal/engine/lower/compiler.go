// Package lower turns type-checked Go into a small subset that yaegi runs
// correctly, and has yaegi compile it.
//
// The subset has functions, assignments of one operation each, and conditional
// jumps. It declares no types, methods, constants or globals: those are made
// here and handed to yaegi as compiled symbols. Yaegi sees only the plain form
// of each type (see [rtype.Eraser]), so it never meets an interface; a value
// takes its true type when it enters one, or passes to compiled code.
//
// Each cell gets an interpreter of its own. What lasts from cell to cell is in
// the [Compiler]: the types, the variables, and a slot for each function, so
// that callers reach its newest body.
package lower

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"reflect"
	"sync"

	"github.com/lzwlab/lzwlab/internal/engine/rtype"
)

// A Library is the compiled packages that cells import.
type Library interface {
	types.Importer
	Symbol(path, name string) (reflect.Value, bool)
}

// A Compiler holds what the cells of one package have defined.
type Compiler struct {
	lib  Library
	fset *token.FileSet
	pkg  *types.Package

	instances *types.Context
	eraser    *rtype.Eraser
	ids       map[string]string       // short names for the fingerprints of types
	namedIDs  map[namedKey]string     // the same, by declaration
	reals     map[string]reflect.Type // by key
	lineages  map[string]*lineage     // by key without methods
	lineageOf sync.Map                // from reflect.Type to *lineage; read by running cells
	revised   bool                    // some lineage has more than one version
	compiled  map[*types.Package]*compiledPackage

	sources map[*types.Func]*source
	slots   map[string]*slot
	globals map[string]map[string]*global // by name, then by the key of the type
	hoisted map[*types.Var]bool
	cells   int
	wakes   bool // see MayBeWoken

	*unit // the cell being compiled
}

// NewCompiler returns a compiler for cells that are checked into pkg.
func NewCompiler(lib Library, fset *token.FileSet, pkg *types.Package) *Compiler {
	return &Compiler{
		lib: lib, fset: fset, pkg: pkg,
		instances: types.NewContext(),
		eraser:    rtype.NewEraser(),
		ids:       map[string]string{},
		namedIDs:  map[namedKey]string{},
		reals:     map[string]reflect.Type{},
		lineages:  map[string]*lineage{},
		compiled:  map[*types.Package]*compiledPackage{},
		sources:   map[*types.Func]*source{},
		slots:     map[string]*slot{},
		globals:   map[string]map[string]*global{},
		hoisted:   map[*types.Var]bool{},
	}
}

// A Cell is a checked cell, with the earlier declarations that were checked again with it.
type Cell struct {
	Info  *types.Info
	Types []*types.TypeName
	Funcs []*ast.FuncDecl // functions and methods
	Vars  []*types.Var    // package-level variables that start afresh
	Inits []*ast.FuncDecl

	// Statements, if any, holds the bare statements. The variables that they
	// declare outside any block are Hoisted to the package level.
	Statements *ast.FuncDecl
	Hoisted    []*types.Var
	// Last, if set, is the final statement, and Result the expression in it whose values go to Show.
	Last   ast.Stmt
	Result ast.Expr
	Show   func([]any)

	BeforeMain func()
	Main       *ast.FuncDecl

	// Defined is called as each of Vars and Hoisted gets its first value.
	Defined func(*types.Var)
}

// A Refusal says that valid Go cannot be run.
type Refusal struct {
	Construct string
	Pos       token.Pos
}

func (r *Refusal) Error() string { return r.Construct }

// refuse abandons the cell.
func (c *Compiler) refuse(format string, args ...any) {
	panic(&Refusal{Construct: fmt.Sprintf(format, args...), Pos: c.pos})
}

// Compile defines a cell's types and functions, and returns the function that
// runs it. After a refusal, nothing has changed.
func (c *Compiler) Compile(cell *Cell) (run func(), refusal *Refusal) {
	c.cells++
	c.unit = newUnit(cell)
	defer func() {
		if r := recover(); r != nil {
			var ok bool
			if refusal, ok = r.(*Refusal); !ok {
				refusal = &Refusal{Construct: fmt.Sprintf("this code, which it failed to translate (%v),", r), Pos: c.pos}
			}
			refusal.Pos = cmp.Or(refusal.Pos, c.pos)
			for _, key := range c.newTypes {
				delete(c.reals, key)
			}
		}
		c.unit = nil
	}()
	if err := rtype.Check(); err != nil {
		c.refuse("%v", err)
	}
	steps := c.lowerCell(cell)
	for len(c.work) > 0 {
		next := c.work[0]
		c.work = c.work[1:]
		next()
	}
	for _, check := range c.last {
		check()
	}
	c.link()
	for _, change := range c.changes {
		change()
	}
	return func() {
		for _, step := range steps {
			step()
		}
	}, nil
}

// lowerCell returns the steps of running a cell.
func (c *Compiler) lowerCell(cell *Cell) (steps []func()) {
	for _, v := range cell.Hoisted {
		c.hoisted[v] = true
	}
	for _, decl := range cell.Funcs {
		c.addSource(decl, cell.Info, false)
	}
	for _, name := range cell.Types {
		if t, ok := name.Type().(*types.Named); ok && t.TypeParams() == nil && isValueType(t) {
			c.pos = name.Pos()
			c.real(t)
		}
	}
	for _, decl := range cell.Funcs {
		obj := cell.Info.Defs[decl.Name].(*types.Func)
		if sig := obj.Signature(); sig.TypeParams() == nil && sig.RecvTypeParams() == nil {
			c.pos = decl.Pos()
			c.routineFor(obj, nil)
		}
	}
	add := func(name string, decl *ast.FuncDecl) {
		if decl != nil {
			steps = append(steps, c.step(name, decl, func(f *function) { f.functionBody(decl.Type, nil, decl.Body) }))
		}
	}
	if len(cell.Vars) > 0 || len(cell.Info.InitOrder) > 0 {
		values := &ast.CompositeLit{}
		for _, init := range cell.Info.InitOrder {
			values.Elts = append(values.Elts, init.Rhs)
		}
		steps = append(steps, c.step("", values, (*function).initialiseGlobals))
	}
	for _, decl := range cell.Inits {
		add("init", decl)
	}
	add("", cell.Statements)
	if cell.BeforeMain != nil {
		steps = append(steps, cell.BeforeMain)
	}
	add("main", cell.Main)
	return steps
}

// step lowers code that runs once.
func (c *Compiler) step(name string, code ast.Node, lower func(*function)) func() {
	f := c.newFunction(c.newInstance(name, &source{info: c.cell.Info}, code, nil), nil)
	f.direct = true
	lower(f)
	f.finish()
	s := c.slotFor(f, reflect.TypeFor[func()]())
	return func() { s.call(nil) }
}

// isValueType reports whether t is not a mere constraint.
func isValueType(t types.Type) bool {
	i, ok := t.Underlying().(*types.Interface)
	return !ok || i.IsMethodSet()
}
