package lower

import (
	"go/types"
	"reflect"
	"unsafe"

	"github.com/lzwlab/lzwlab/internal/engine/rtype"
)

// local makes room for a variable. A shared or large one is reached through a pointer.
func (f *function) local(v *types.Var) value {
	t := f.subst(f.instance, v.Type())
	if f.usage(v).shared() || f.isLarge(t) {
		f.locals[v] = pointee(f.declareLocal("p", reflect.PointerTo(f.plain(t))), t)
	} else {
		f.locals[v] = value{code: f.declareLocal("v", f.plain(t)), typ: t, class: variable}
	}
	return f.locals[v]
}

func pointee(pointer string, t types.Type) value {
	return value{code: "*" + pointer, typ: t, class: path, pointer: pointer}
}

// allocate gives a variable that is reached through a pointer new storage.
func (f *function) allocate(place value) {
	f.emit("%s = new(%s)", place.pointer, f.typeName(f.plain(place.typ)))
}

// define carries out the declaration of v, with a value that is not used again, or the zero value if that is nil.
func (f *function) define(v *types.Var, init *value) {
	if f.isGlobal(v) {
		f.defineGlobal(v, init)
		return
	}
	place := f.local(v)
	if place.pointer != "" {
		f.allocate(place)
	}
	switch {
	case init != nil:
		f.move(place, f.convert(*init, place.typ))
	case place.pointer == "":
		f.assign(place, f.zero(place.typ))
	}
}

// synthetic declares a variable that lowering needs, and that closures may capture.
func (f *function) synthetic(init value, assigned bool) *types.Var {
	v := types.NewVar(0, nil, "", init.typ)
	if f.substituted != nil {
		f.substituted[types.Unalias(init.typ)] = init.typ
	}
	f.uses[v] = &usage{captured: true, assigned: assigned}
	f.seal()
	f.define(v, &init)
	return v
}

// variable returns the place of v, which the function captures if it is not its own.
func (f *function) variable(v *types.Var) value {
	if place, ok := f.locals[v]; ok {
		return place
	}
	switch {
	case f.isGlobal(v):
		return f.globalPlace(f.globalFor(v), v.Type())
	case v.Pkg() != nil && v.Parent() == v.Pkg().Scope():
		address := f.fixedValue(types.NewPointer(v.Type()), f.symbol(v).Addr())
		return pointee(address.code, v.Type())
	}
	f.locals[v] = f.parent.variable(v)
	f.captures = append(f.captures, v)
	return f.locals[v]
}

// A global is a package-level variable. Declared again with the same type, it
// gets new storage: closures see the new variable, and pointers keep the old.
type global struct {
	pointer  reflect.Value // a variable that points at the storage
	elements reflect.Value // a variable that is a slice of it, if it is an array
}

func (c *Compiler) isGlobal(v *types.Var) bool { return v.Parent() == c.pkg.Scope() || c.hoisted[v] }

func (c *Compiler) globalFor(v *types.Var) *global {
	key := c.key(v.Type(), layoutOnly)
	if c.globals[v.Name()] == nil {
		c.globals[v.Name()] = map[string]*global{}
	}
	g := c.globals[v.Name()][key]
	if g == nil {
		plain := c.plain(v.Type())
		g = &global{pointer: reflect.New(reflect.PointerTo(plain)).Elem()}
		if plain.Kind() == reflect.Array {
			g.elements = reflect.New(reflect.SliceOf(plain.Elem())).Elem()
		}
		g.renew()
		c.globals[v.Name()][key] = g
	}
	return g
}

func (g *global) renew() {
	g.pointer.Set(reflect.New(g.pointer.Type().Elem()))
	if g.elements.IsValid() {
		g.elements.Set(g.pointer.Elem().Slice(0, g.pointer.Elem().Len()))
	}
}

// Forget frees the variables of a name, except that of type keep, which may be nil.
func (c *Compiler) Forget(name string, keep types.Type) {
	for key := range c.globals[name] {
		if keep == nil || key != c.key(keep, layoutOnly) {
			delete(c.globals[name], key)
		}
	}
}

func (f *function) globalPlace(g *global, t types.Type) value {
	place := pointee(f.bindOnce(g, func() reflect.Value { return g.pointer }), t)
	place.global = g
	return place
}

func (f *function) defineGlobal(v *types.Var, init *value) {
	var first value
	if init != nil {
		first = f.atom(f.convert(*init, v.Type())) // it may be a part of the storage that is about to go
	}
	g, defined := f.globalFor(v), f.Compiler.cell.Defined
	f.native(func() {
		g.renew()
		defined(v)
	}, nil)
	if init != nil {
		f.assign(f.globalPlace(g, v.Type()), first)
	}
}

// initialiseGlobals is the body of the step that gives package-level variables their values.
func (f *function) initialiseGlobals() {
	initialised := map[*types.Var]bool{}
	for _, init := range f.info.InitOrder {
		for _, v := range init.Lhs {
			initialised[v] = true
		}
	}
	for _, v := range f.Compiler.cell.Vars {
		if f.pos = v.Pos(); !initialised[v] {
			f.defineGlobal(v, nil)
		}
	}
	for _, init := range f.info.InitOrder {
		f.pos = init.Rhs.Pos()
		for i, v := range f.values(init.Rhs) {
			if init.Lhs[i].Name() != "_" {
				f.defineGlobal(init.Lhs[i], &v)
			} else {
				f.atom(v)
			}
		}
		f.release(0)
	}
}

// maxSmall is the size of the largest value that lowered code names freely.
// Yaegi allocates one of its type, at each call, for every mention of a path.
const maxSmall = 1024

func (c *Compiler) isLarge(t types.Type) bool { return c.plain(t).Size() > maxSmall }

// address returns a pointer to a place.
func (f *function) address(place value) value {
	t := types.NewPointer(place.typ)
	switch g := place.global; {
	case g != nil:
		return f.compute(t, "*%s", f.bindOnce(&g.pointer, g.pointer.Addr))
	case place.pointer != "":
		return value{code: place.pointer, typ: t, class: variable}
	}
	return f.compute(t, "&%s", place)
}

// deref returns the place that a pointer points at.
func (f *function) deref(pointer value) value {
	f.mark(f.pos)
	return pointee(f.atom(pointer).code, elemOf(pointer.typ))
}

// field returns field i of a struct, or of the struct that v points at.
func (f *function) field(v value, i int) value {
	if isPointer(v.typ) {
		v = f.deref(v)
	}
	s := v.typ.Underlying().(*types.Struct)
	t, index := s.Field(i).Type(), f.fieldIndex(s, i)
	if v.pointer != "" && f.isLarge(t) {
		offset := f.plain(v.typ).Field(index).Offset
		at := func(p unsafe.Pointer) unsafe.Pointer { return unsafe.Add(notNil(p), offset) }
		return pointee(f.native(at, one(types.NewPointer(t)), f.address(v))[0].code, t)
	}
	base := v.code
	if v.pointer != "" {
		base = v.pointer
	}
	return value{code: base + "." + rtype.FieldName(index), typ: t, class: path}
}
