package lower

import (
	"go/types"
	"reflect"
	"runtime"
	"slices"
	"strings"

	"github.com/lzwlab/lzwlab/internal/engine/generic"
	"github.com/lzwlab/lzwlab/internal/engine/rtype"
	"github.com/lzwlab/lzwlab/internal/engine/run"
)

// A compiledPackage is what has been learnt of a library package, on demand.
type compiledPackage struct {
	hidden  map[string]reflect.Type        // named types that no symbol gives, as reflection prints them
	structs map[*types.Struct]*types.Named // by underlying type
	generic *types.Package                 // our own source for its generic code
}

func (c *Compiler) compiledPackage(pkg *types.Package) *compiledPackage {
	if c.compiled[pkg] == nil {
		c.compiled[pkg] = &compiledPackage{}
	}
	return c.compiled[pkg]
}

func qualifiedName(obj types.Object) string {
	if obj.Pkg() == nil {
		return obj.Name()
	}
	return obj.Pkg().Path() + "." + obj.Name()
}

// isCompiled reports whether the binary holds t and its methods.
func (c *Compiler) isCompiled(t types.Type) bool {
	named, ok := types.Unalias(t).(*types.Named)
	return ok && named.Obj().Pkg() != c.pkg && named.TypeArgs() == nil && !isLocal(named)
}

// compiledType returns the type in the binary for t, or nil if it has to be made.
func (c *Compiler) compiledType(t *types.Named) reflect.Type {
	obj := t.Obj()
	switch {
	case obj.Pkg() != nil && obj.Pkg().Path() == "iter" && obj.Exported():
		return c.compiledSeq(t)
	case !c.isCompiled(t):
		return nil
	case obj.Pkg() == nil:
		return reflect.TypeFor[error]()
	}
	if v, ok := c.lib.Symbol(obj.Pkg().Path(), obj.Name()); ok {
		return v.Type().Elem()
	}
	p := c.compiledPackage(obj.Pkg())
	if p.hidden == nil {
		p.hidden = c.hiddenTypes(obj.Pkg())
	}
	r := p.hidden[obj.Name()]
	if r == nil && (t.NumMethods() > 0 || !hasInfo(t, types.IsConstType)) {
		c.refuse("the type %s", qualifiedName(obj))
	}
	return r
}

// compiledSeq returns the binary's own instance of iter.Seq or iter.Seq2, if it
// has one, so that a library's type can implement a cell's interface.
func (c *Compiler) compiledSeq(t *types.Named) reflect.Type {
	for _, r := range rtype.Compiled(spell(t)) {
		if r.ConvertibleTo(c.refer(t.Underlying())) {
			return r
		}
	}
	return nil
}

// hiddenTypes finds the types of a package that its symbols lead to.
func (c *Compiler) hiddenTypes(pkg *types.Package) map[string]reflect.Type {
	found := map[string]reflect.Type{}
	var visit func(t reflect.Type)
	visit = func(t reflect.Type) {
		if t.Name() != "" {
			if found[t.Name()] != nil || t.String() != pkg.Name()+"."+t.Name() {
				return
			}
			found[t.Name()] = t
			for m := range reflect.PointerTo(t).Methods() {
				visit(m.Type)
			}
		}
		for _, part := range rtype.Parts(t) {
			visit(part)
		}
	}
	for _, name := range pkg.Scope().Names() {
		if v, ok := c.lib.Symbol(pkg.Path(), name); ok {
			visit(v.Type())
		}
	}
	return found
}

// isCompiledStruct reports whether a library package declares t, and hides some of its fields.
func isCompiledStruct(t *types.Struct) bool {
	return slices.ContainsFunc(slices.Collect(t.Fields()), func(f *types.Var) bool {
		return !f.Exported() && f.Pkg().Path() != "main" && (f.Name() == "_" || f.Embedded())
	})
}

// compiledStruct returns a type in the binary whose underlying type is t, if only the binary knows all of t.
func (c *Compiler) compiledStruct(t *types.Struct) reflect.Type {
	if !isCompiledStruct(t) {
		return nil
	}
	pkg := t.Field(0).Pkg()
	p := c.compiledPackage(pkg)
	if p.structs == nil {
		p.structs = map[*types.Struct]*types.Named{}
		for _, name := range pkg.Scope().Names() {
			if named, ok := pkg.Scope().Lookup(name).Type().(*types.Named); ok && c.isCompiled(named) {
				if s, ok := named.Underlying().(*types.Struct); ok {
					p.structs[s] = named
				}
			}
		}
	}
	if p.structs[t] == nil {
		c.refuse("a struct of package %s that has hidden fields", pkg.Path())
	}
	return c.compiledType(p.structs[t])
}

// fieldIndex returns the index at run time of field i of t.
func (c *Compiler) fieldIndex(t *types.Struct, i int) int {
	if r := c.compiledStruct(t); r != nil {
		f, _ := r.FieldByName(t.Field(i).Name())
		return f.Index[0]
	}
	return i
}

// symbol returns a library's function or variable.
func (c *Compiler) symbol(obj types.Object) reflect.Value {
	name := qualifiedName(obj)
	c.wakes = c.wakes || mayWake(obj)
	if fn, ok := run.Replacement(name); ok {
		return reflect.ValueOf(fn)
	}
	v, ok := c.lib.Symbol(obj.Pkg().Path(), obj.Name())
	if !ok {
		c.refuse("%s", name)
	}
	return v
}

// mayWake reports whether the use of a library's symbol can lead to a timer,
// a signal or a goroutine of the library's that wakes a cell's goroutine.
func mayWake(obj types.Object) bool {
	hasAny := func(parts ...string) bool {
		return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(obj.Name(), part) })
	}
	switch root, _, _ := strings.Cut(obj.Pkg().Path(), "/"); root {
	case "time", "context", "runtime":
		return hasAny("After", "Tick", "Timer", "Timeout", "Deadline", "Finalizer")
	case "os":
		return obj.Pkg().Path() != "os"
	case "net", "crypto", "database", "testing":
		return true
	}
	return false
}

// MayBeWoken reports whether anything but the cells' own goroutines may end a wait of theirs.
func (c *Compiler) MayBeWoken() bool { return c.wakes }

// refuseIntrospection refuses what would describe the interpreter's calls in place of the cell's.
func (c *Compiler) refuseIntrospection(obj types.Object) {
	switch name := qualifiedName(obj); name {
	case "runtime.Caller", "runtime.Callers", "runtime.FuncForPC", "log.Lshortfile", "log.Llongfile":
		c.refuse("%s", name)
	}
}

// compiledMethod returns a method of a library's type, as a function of its receiver too.
func (c *Compiler) compiledMethod(recv types.Type, m *types.Func) reflect.Value {
	c.wakes = c.wakes || m.Pkg().Path() != "time" && mayWake(m)
	if declared := m.Signature().Recv().Type(); types.Identical(recv, declared) {
		if fn, ok := run.Replacement(m.FullName()); ok {
			return reflect.ValueOf(fn)
		}
	}
	found, ok := c.real(recv).MethodByName(m.Name())
	if !ok {
		c.refuse("%s", m.FullName())
	}
	return found.Func
}

// genericObject returns our own version of a library's generic function or type, or nil.
func (c *Compiler) genericObject(obj types.Object) types.Object {
	p := c.compiledPackage(obj.Pkg())
	if p.generic == nil {
		pkg, decls, info, err := generic.Load(obj.Pkg().Path(), c.fset, c.lib)
		must(err)
		p.generic, c.compiledPackage(pkg).generic = pkg, pkg
		for _, decl := range decls {
			c.addSource(decl, info, true)
		}
	}
	return p.generic.Scope().Lookup(obj.Name())
}

// withSource swaps an instance of a library's generic type for one of our own version, if we have one.
func (c *Compiler) withSource(t *types.Named) *types.Named {
	if t.Obj().Pkg() == c.pkg || t.TypeArgs() == nil || isLocal(t) {
		return t
	}
	own := c.genericObject(t.Obj())
	if own == nil {
		if _, ok := t.Underlying().(*types.Struct); ok {
			c.refuse("the generic type %s", qualifiedName(t.Obj()))
		}
		return t
	}
	return c.instantiate(own.Type(), slices.Collect(t.TypeArgs().Types()))
}

// Sizes returns the sizes of types for go/types, which does not know the hidden fields of a library's structs.
func (c *Compiler) Sizes() types.Sizes { return sizes{c, types.SizesFor("gc", runtime.GOARCH)} }

type sizes struct {
	c  *Compiler
	gc types.Sizes
}

func (s sizes) Alignof(t types.Type) int64 { return s.gc.Alignof(s.whole(t)) }
func (s sizes) Sizeof(t types.Type) int64  { return s.gc.Sizeof(s.whole(t)) }

func (s sizes) Offsetsof(fields []*types.Var) []int64 { return s.gc.Offsetsof(s.wholeFields(fields)) }

func (s sizes) wholeFields(fields []*types.Var) (whole []*types.Var) {
	for _, f := range fields {
		whole = append(whole, types.NewField(f.Pos(), f.Pkg(), f.Name(), s.whole(f.Type()), false))
	}
	return whole
}

// whole replaces the library's structs in t with arrays of the same size and alignment.
func (s sizes) whole(t types.Type) types.Type {
	switch u := t.Underlying().(type) {
	case *types.Array:
		return types.NewArray(s.whole(u.Elem()), u.Len())
	case *types.Struct:
		if named, ok := types.Unalias(t).(*types.Named); ok && named.Obj().Pkg() != s.c.pkg && named.TypeArgs() != nil {
			return pointerType // as atomic.Pointer, unique.Handle and weak.Pointer are
		}
		if r := s.c.compiledStruct(u); r != nil {
			word := map[int]types.BasicKind{1: types.Uint8, 2: types.Uint16, 4: types.Uint32, 8: types.Uint64}[r.Align()]
			return types.NewArray(types.Typ[word], int64(r.Size())/int64(r.Align()))
		}
		return types.NewStruct(s.wholeFields(slices.Collect(u.Fields())), nil)
	}
	return t
}
