package lower

import (
	"go/ast"
	"go/types"
	"reflect"
	"slices"
	"strings"
	"unsafe"

	"github.com/lzwlab/lzwlab/internal/engine/rtype"
	"github.com/lzwlab/lzwlab/internal/engine/run"
)

// A callee is a function that is ready to be called, with its arguments so far.
type callee struct {
	fn      value
	args    []value
	routine *routine // if it is known to be one
}

func (f *function) call(e *ast.CallExpr) []value {
	if f.info.Types[e.Fun].IsBuiltin() {
		return f.builtin(e)
	}
	c := f.prepare(e)
	if c.routine != nil {
		c.fn = f.asCallee(c.routine)
	}
	f.mark(e.Lparen)
	f.markExit(e)
	results := f.invoke(c.fn.code, typesOf(c.fn.typ.Underlying().(*types.Signature).Results()), c.args...)
	f.markedLine = 0 // a recursive call moves the marker
	if c.routine == nil && f.mayWait(e, results) {
		f.native(run.Check, nil)
	}
	return results
}

// mayWait reports whether a call of compiled code is of a kind that can outlast
// an interrupt, or that an interrupt cuts short. The cell must not go on after it.
func (f *function) mayWait(e *ast.CallExpr, results []value) bool {
	selector, ok := ast.Unparen(e.Fun).(*ast.SelectorExpr)
	if !ok {
		return false
	}
	name := selector.Sel.Name
	pkg := f.info.Uses[selector.Sel].Pkg()
	if name == "Scan" || name == "Wait" || pkg != nil && pkg.Name() == "stats" { // whose results hold their errors
		return true
	}
	brief := slices.ContainsFunc([]string{"Print", "Fprint", "Write", "Parse", "Atoi", "Errorf", "New"}, func(prefix string) bool {
		return strings.HasPrefix(name, prefix)
	})
	return !brief && len(results) > 0 && results[len(results)-1].typ == types.Universe.Lookup("error").Type()
}

// prepare evaluates the function and the arguments of a call.
func (f *function) prepare(e *ast.CallExpr) (c callee) {
	f.takeOut(e.Fun)
	f.takeOut(e.Args...)
	selector, _ := ast.Unparen(e.Fun).(*ast.SelectorExpr)
	if selection := f.info.Selections[selector]; selection != nil && selection.Kind() == types.MethodVal {
		c = f.method(selector)
	} else if id := f.funcName(e.Fun); id != nil {
		c = callee{fn: f.object(id), routine: f.routineNamed(id)}
	} else {
		c = callee{fn: f.atom(f.eval(e.Fun))}
	}
	sig := c.fn.typ.Underlying().(*types.Signature)
	params, args := typesOf(sig.Params())[len(c.args):], f.values(e.Args...)
	if last := len(params) - 1; sig.Variadic() && !e.Ellipsis.IsValid() {
		args = append(args[:last:last], f.sliceOf(params[last], args[last:]))
	}
	for i, arg := range args {
		c.args = append(c.args, f.convert(arg, params[i]))
	}
	return c
}

// method returns the method that a selector denotes, with its receiver as the first argument.
func (f *function) method(e *ast.SelectorExpr) (c callee) {
	recv := f.eval(e.X)
	f.pos = e.Sel.Pos()
	to := f.resolve(recv.typ, f.info.Selections[e].Obj().(*types.Func))
	for _, i := range to.path {
		recv = f.field(recv, i)
	}
	switch have, want := isPointer(recv.typ), isPointer(to.recv); {
	case have && !want:
		recv = f.deref(recv)
	case want && !have:
		recv = f.address(recv)
	}
	switch {
	case to.routine != nil:
		c = callee{fn: f.asValue(to.routine), routine: to.routine}
	case to.compiled.IsValid():
		c.fn = f.fixedValue(withReceiver(to.recv, to.sig), to.compiled)
	default:
		recv = f.atom(recv)
		f.mark(f.pos)
		lookup := func(x rtype.Any) unsafe.Pointer { return rtype.MethodAt(notNil(x.Type), to.index) }
		c.fn = f.native(lookup, one(withReceiver(pointerType, to.sig)), recv)[0]
		recv = f.word(recv, 1)
	}
	c.args = []value{recv}
	return c
}

// methodValue is the expression x.m, when it is not called.
func (f *function) methodValue(e *ast.SelectorExpr) value {
	c, t := f.method(e), f.typeOf(e)
	plain := f.plain(t)
	return f.reflective(func(bound []reflect.Value) []reflect.Value {
		fn, recv := bound[0], bound[1]
		return []reflect.Value{reflect.MakeFunc(plain, func(args []reflect.Value) []reflect.Value {
			return fn.Call(append([]reflect.Value{recv}, args...))
		})}
	}, one(t), c.fn, c.args[0])[0]
}

// postpone evaluates a call that a go or a defer statement makes later.
func (f *function) postpone(e *ast.CallExpr) callee {
	if !f.info.Types[e.Fun].IsBuiltin() {
		return f.prepare(e)
	}
	var operands []*types.Var
	for _, v := range f.values(e.Args...) {
		if v.isNil() {
			v = f.zero(anyType)
		}
		operands = append(operands, f.synthetic(v, false))
	}
	return callee{fn: f.closure(types.NewSignatureType(nil, nil, nil, nil, nil, false), func(inner *function) {
		var values []value
		for _, v := range operands {
			values = append(values, inner.variable(v))
		}
		inner.applyBuiltin(e, values)
	})}
}

// later returns the call that the arguments of a reflective helper describe: a function and its arguments.
func later(call []reflect.Value) func() {
	call = slices.Clone(call)
	return func() { call[0].Call(call[1:]) }
}

func (f *function) goStmt(s *ast.GoStmt) {
	c := f.postpone(s.Call)
	f.reflective(func(args []reflect.Value) []reflect.Value {
		run.Go(later(args))
		return nil
	}, nil, append([]value{c.fn}, c.args...)...)
}

func (f *function) deferStmt(s *ast.DeferStmt) {
	c := f.postpone(s.Call)
	f.reflective(func(args []reflect.Value) []reflect.Value {
		(*run.Defers)(args[0].UnsafePointer()).Add(later(args[1:]))
		return nil
	}, nil, append([]value{f.variable(f.frame.defers), c.fn}, c.args...)...)
}
