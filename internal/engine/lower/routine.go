package lower

import (
	"go/ast"
	"go/types"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/lzwlab/lzwlab/internal/engine/rtype"
)

// A source is the declaration of a function or a method.
type source struct {
	decl   *ast.FuncDecl
	obj    *types.Func
	info   *types.Info
	cell   int  // which checked it; a later cell's source replaces an earlier one's
	hidden bool // it is the library's, and stays out of traces
}

func (c *Compiler) addSource(decl *ast.FuncDecl, info *types.Info, hidden bool) {
	obj := info.Defs[decl.Name].(*types.Func)
	c.sources[obj] = &source{decl: decl, obj: obj, info: info, cell: c.cells, hidden: hidden}
}

// A slot is a function whose body can be replaced.
type slot struct {
	fn   reflect.Value // of a plain type
	body atomic.Pointer[rtype.Body]
	// The body is from this cell's source, for the type arguments with this key.
	cell int
	args string
}

func (c *Compiler) newSlot(t reflect.Type) *slot {
	s := &slot{}
	s.fn = reflect.MakeFunc(t, s.call)
	return s
}

func (s *slot) call(args []reflect.Value) []reflect.Value { return (*s.body.Load())(args) }

// A routine is a function, or a method with its receiver as the first parameter, as one cell sees it.
type routine struct {
	*slot
	*source
	sig   *types.Signature
	lower func()    // nil once begun, or if an earlier cell did it
	f     *function // nil until then
}

// routineFor returns the routine for a declared function, which it has lowered unless its slot is up to date.
func (c *Compiler) routineFor(obj *types.Func, args []types.Type) *routine {
	src := c.sourceOf(obj)
	in := c.newInstance(title(src.obj), src, src.decl, args)
	sig := c.subst(in, flatten(src.obj.Signature())).(*types.Signature)
	var argKeys []string
	for _, arg := range args {
		argKeys = append(argKeys, c.key(arg, withMethods))
	}
	argKey := strings.Join(argKeys, ",")
	key := qualifiedName(obj) + " " + c.key(sig, layoutOnly)
	if obj.Signature().Recv() == nil {
		key += "[" + argKey + "]"
	}
	s := c.slots[key]
	if s == nil {
		s = c.newSlot(c.plain(sig))
		c.slots[key] = s
	}
	if r := c.routines[s]; r != nil && r.source.cell >= src.cell {
		return r
	}
	r := &routine{slot: s, source: src, sig: sig}
	c.routines[s] = r
	if src.cell > s.cell || src.cell == s.cell && argKey != s.args {
		r.lower = func() {
			pos := c.pos
			r.lower, r.f = nil, c.newFunction(in, nil)
			// The methods of type arguments can change without this body being lowered again.
			r.f.direct = len(args) == 0
			r.f.functionBody(src.decl.Type, src.decl.Recv, src.decl.Body)
			r.f.finish()
			c.pos = pos
			if c.routines[s] == r {
				c.fills[r.f.name] = s
				c.changes = append(c.changes, func() { s.cell, s.args = src.cell, argKey })
			}
		}
		c.work = append(c.work, r.begin)
	}
	return r
}

func (r *routine) begin() {
	if r.lower != nil {
		r.lower()
	}
}

func (c *Compiler) sourceOf(obj *types.Func) *source {
	obj = obj.Origin()
	if c.sources[obj] == nil && obj.Signature().Recv() == nil {
		if own, ok := c.genericObject(obj).(*types.Func); ok {
			obj = own
		}
	}
	if c.sources[obj] == nil {
		c.refuse("the generic function %s", obj.FullName())
	}
	return c.sources[obj]
}

// title returns what a trace calls a function.
func title(obj *types.Func) string {
	if recv := obj.Signature().Recv(); recv != nil {
		return namedIn(recv.Type()).Obj().Name() + "." + obj.Name()
	}
	return obj.Name()
}

// flatten returns a signature with no type parameters, and with the receiver as the first parameter.
func flatten(sig *types.Signature) *types.Signature {
	if sig.Recv() != nil {
		return withReceiver(sig.Recv().Type(), sig)
	}
	return types.NewSignatureType(nil, nil, nil, sig.Params(), sig.Results(), sig.Variadic())
}

func withReceiver(recv types.Type, sig *types.Signature) *types.Signature {
	params := slices.AppendSeq([]*types.Var{types.NewParam(0, nil, "", recv)}, sig.Params().Variables())
	return types.NewSignatureType(nil, nil, nil, types.NewTuple(params...), sig.Results(), sig.Variadic())
}

// asValue returns a routine as a func value, which follows its slot.
func (f *function) asValue(r *routine) value {
	return value{code: f.bindOnce(r.slot, func() reflect.Value { return r.fn }), typ: r.sig, known: r.fn}
}

// asCallee returns a routine for calling at once. Yaegi calls a function of
// the same cell faster by name than through its slot. That is sound where the
// caller is lowered again whenever the callee is.
func (f *function) asCallee(r *routine) value {
	if f.direct {
		r.begin()
	}
	if r.f != nil && (r.f == f || f.direct && r.f.finished) && !hasFloat(r.fn.Type()) {
		return value{code: r.f.name, typ: r.sig}
	}
	return f.asValue(r)
}

// hasFloat reports whether a value of type t, or a parameter if t is a
// function, holds a float. A call by name loses the sign of a negative zero.
func hasFloat(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Float32, reflect.Float64, reflect.Complex64, reflect.Complex128:
		return true
	case reflect.Func:
		return slices.ContainsFunc(slices.Collect(t.Ins()), func(p reflect.Type) bool { return p.Kind() != reflect.Func && hasFloat(p) })
	case reflect.Struct, reflect.Array:
		return slices.ContainsFunc(rtype.Parts(t), func(p reflect.Type) bool { return p.Kind() != reflect.Func && hasFloat(p) })
	}
	return false
}
