package lower

import (
	"go/types"
	"reflect"
	"slices"
	"sync/atomic"

	"github.com/lzwlab/lzwlab/internal/engine/rtype"
)

// Types that lowering needs of its own.
var (
	boolType    = types.Typ[types.Bool]
	intType     = types.Typ[types.Int]
	pointerType = types.Typ[types.UnsafePointer]
	anyType     = types.Universe.Lookup("any").Type()
)

// maxTypeSize is the size of the largest type, well past any that fits in memory.
const maxTypeSize = 1 << 32

// plain returns the type that yaegi sees for t.
func (c *Compiler) plain(t types.Type) reflect.Type { return c.eraser.Plain(c.real(t)) }

// real returns the type that compiled code sees for t. Its methods are in place once the cell is linked.
func (c *Compiler) real(t types.Type) reflect.Type {
	r := c.refer(t)
	for len(c.undefined) > 0 {
		next := c.undefined[0]
		c.undefined = c.undefined[1:]
		next()
	}
	return r
}

// refer is real, but may leave named types to be defined later, as recursive ones need.
func (c *Compiler) refer(t types.Type) reflect.Type {
	r := c.resolved[t]
	if r == nil {
		r = c.build(types.Unalias(t))
		c.resolved[t] = r
	}
	return r
}

func (c *Compiler) referAll(tuple *types.Tuple) (list []reflect.Type) {
	for v := range tuple.Variables() {
		list = append(list, c.refer(v.Type()))
	}
	return list
}

func (c *Compiler) build(t types.Type) reflect.Type {
	switch t := t.(type) {
	case *types.Basic:
		return basicType(t)
	case *types.Pointer:
		return reflect.PointerTo(c.refer(t.Elem()))
	case *types.Slice:
		return reflect.SliceOf(c.refer(t.Elem()))
	case *types.Array:
		return c.arrayOf(t.Len(), c.refer(t.Elem()))
	case *types.Map:
		return reflect.MapOf(c.refer(t.Key()), c.refer(t.Elem()))
	case *types.Chan:
		dir := map[types.ChanDir]reflect.ChanDir{types.SendRecv: reflect.BothDir, types.SendOnly: reflect.SendDir, types.RecvOnly: reflect.RecvDir}
		return reflect.ChanOf(dir[t.Dir()], c.refer(t.Elem()))
	case *types.Signature:
		return reflect.FuncOf(c.referAll(t.Params()), c.referAll(t.Results()), t.Variadic())
	case *types.Interface:
		if t.NumMethods() == 0 {
			return reflect.TypeFor[any]()
		}
	case *types.Struct:
		if r := c.compiledStruct(t); r != nil {
			return r
		}
		if !slices.ContainsFunc(slices.Collect(t.Fields()), (*types.Var).Embedded) {
			return rtype.StructOf(c.fields(t, c.refer))
		}
	case *types.Named:
		if r := c.compiledType(t); r != nil {
			return r
		}
		return c.declare(c.withSource(t))
	default:
		c.refuse("a generic type inside a generic function")
	}
	return c.declare(t)
}

func (c *Compiler) arrayOf(n int64, elem reflect.Type) reflect.Type {
	if float64(n)*float64(elem.Size()) > maxTypeSize {
		c.refuse("an array of more than 4 GiB")
	}
	return reflect.ArrayOf(int(n), elem)
}

func basicType(t *types.Basic) reflect.Type {
	switch kind := types.Default(t).(*types.Basic).Kind(); kind {
	case types.String:
		return rtype.Basic(reflect.String)
	case types.UnsafePointer, types.UntypedNil:
		return rtype.Basic(reflect.UnsafePointer)
	default: // the two packages list the other kinds in one order
		return rtype.Basic(reflect.Kind(kind-types.Bool) + reflect.Bool)
	}
}

// fields lists the fields of t, none of them embedded.
func (c *Compiler) fields(t *types.Struct, typeOf func(types.Type) reflect.Type) []reflect.StructField {
	fields := make([]reflect.StructField, t.NumFields())
	for i := range fields {
		f := t.Field(i)
		fields[i] = reflect.StructField{Name: f.Name(), Type: typeOf(f.Type()), Tag: reflect.StructTag(t.Tag(i))}
		if !f.Exported() {
			fields[i].PkgPath = c.pkg.Path()
		}
	}
	return fields
}

// shape returns a type with the kind and layout of t, without following t's references.
func (c *Compiler) shape(t types.Type) reflect.Type {
	if named, ok := types.Unalias(t).(*types.Named); ok {
		return c.refer(named)
	}
	switch t := t.Underlying().(type) {
	case *types.Pointer:
		return reflect.TypeFor[*byte]()
	case *types.Slice:
		return reflect.TypeFor[[]byte]()
	case *types.Map:
		return reflect.TypeFor[map[int]int]()
	case *types.Chan:
		return reflect.TypeFor[chan int]()
	case *types.Signature:
		ints := func(n int) []reflect.Type { return slices.Repeat([]reflect.Type{reflect.TypeFor[int]()}, n) }
		return reflect.FuncOf(ints(t.Params().Len()), ints(t.Results().Len()), false)
	case *types.Interface:
		if t.NumMethods() > 0 {
			return reflect.TypeFor[error]()
		}
	case *types.Array:
		return c.arrayOf(t.Len(), c.shape(t.Elem()))
	case *types.Struct:
		if r := c.compiledStruct(t); r != nil {
			return r
		}
		return rtype.StructOf(c.fields(t, c.shape))
	}
	return c.refer(t)
}

// declare returns a type that package reflect cannot make: one with a name,
// with embedded fields, or an interface.
func (c *Compiler) declare(t types.Type) reflect.Type {
	key := c.key(t, withMethods)
	if c.visited[key] {
		return c.reals[key]
	}
	var d, pointer *rtype.Draft
	if c.reals[key] == nil {
		pkgPath := ""
		if named, ok := t.(*types.Named); ok {
			pkgPath = named.Obj().Pkg().Path()
		}
		d = rtype.Declare(spell(t), pkgPath, c.shape(t.Underlying()), len(methodsOf(t)))
		pointer = d.Pointer(len(methodsOf(types.NewPointer(t))))
		c.reals[key] = d.Type()
		c.newTypes = append(c.newTypes, key)
		c.work = append(c.work, func() { c.setMethods(t, d, pointer) })
	}
	c.visited[key] = true
	c.joinLineage(t, c.reals[key])
	// A type from an earlier cell is walked too, for generic methods that have new bodies.
	c.undefined = append(c.undefined, func() { c.define(t.Underlying(), d) })
	c.work = append(c.work, func() { c.instantiateMethods(t) })
	return c.reals[key]
}

// define refers to the parts of the underlying type t, and gives them to d unless it is nil.
func (c *Compiler) define(t types.Type, d *rtype.Draft) {
	if t, ok := t.(*types.Interface); ok {
		var methods []rtype.Method
		for m := range t.Methods() {
			methods = append(methods, c.describeMethod(m))
		}
		if d != nil {
			d.DefineInterface(methods)
		}
		return
	}
	if t, ok := t.(*types.Struct); ok && c.compiledStruct(t) == nil {
		fields := c.fields(t, c.refer)
		for i := range fields {
			fields[i].Anonymous = t.Field(i).Embedded()
		}
		if d != nil {
			d.DefineStruct(fields)
		}
		return
	}
	if like := c.refer(t); d != nil {
		d.Define(like)
	}
}

// A lineage is the versions of a type that differ only in their methods. The
// runtime remembers what a type implements, so new methods need a new type.
type lineage struct {
	first  reflect.Type
	newest atomic.Value
}

func (c *Compiler) joinLineage(t types.Type, r reflect.Type) {
	key := c.key(t, layoutOnly)
	if l := c.lineages[key]; l != nil {
		c.eraser.Share(r, l.first)
		c.revised = c.revised || r != l.first
	}
	named, ok := t.(*types.Named)
	current := !ok || c.pkg.Scope().Lookup(named.Obj().Name()) == named.Obj()
	c.changes = append(c.changes, func() {
		l := c.lineages[key]
		if l == nil {
			l, current = &lineage{first: r}, true
			c.lineages[key] = l
		}
		if current {
			l.newest.Store(r)
		}
		c.lineageOf.Store(r, l)
	})
}

// newest returns the latest version of a type, or of what it points to.
func (c *Compiler) newest(t reflect.Type) reflect.Type {
	if l, ok := c.lineageOf.Load(t); ok {
		return l.(*lineage).newest.Load().(reflect.Type)
	}
	if t.Kind() == reflect.Pointer && t.Name() == "" {
		if elem := c.newest(t.Elem()); elem != t.Elem() {
			return reflect.PointerTo(elem)
		}
	}
	return t
}

func isInterface(t types.Type) bool { return types.IsInterface(t) }

func isPointer(t types.Type) bool {
	_, ok := t.Underlying().(*types.Pointer)
	return ok
}

// hasInfo reports whether t is a basic type with one of the properties.
func hasInfo(t types.Type, info types.BasicInfo) bool {
	b, ok := t.Underlying().(*types.Basic)
	return ok && b.Info()&info != 0
}

// elemOf returns the element type of a pointer, slice, array, map, channel or string.
func elemOf(t types.Type) types.Type {
	if t, ok := t.Underlying().(interface{ Elem() types.Type }); ok {
		return t.Elem()
	}
	return types.Typ[types.Byte]
}

// arrayIn returns the array type that t is or points to, or nil.
func arrayIn(t types.Type) *types.Array {
	if isPointer(t) {
		t = elemOf(t)
	}
	array, _ := t.Underlying().(*types.Array)
	return array
}
