package lower

import (
	"go/ast"
	"go/token"
	"go/types"

	"github.com/lzwlab/lzwlab/internal/engine/ir"
)

// inlined writes out a call of package cmp, if e is one. A sort makes millions of them.
func (f *function) inlined(e *ast.CallExpr) (result value, ok bool) {
	id := f.funcName(e.Fun)
	if id == nil || e.Ellipsis.IsValid() || len(e.Args) == 0 {
		return result, false
	}
	name := qualifiedName(f.info.Uses[id])
	if name != "cmp.Or" && (name != "cmp.Compare" || !hasInfo(f.typeArgs(id)[0], types.IsInteger)) {
		return result, false
	}
	t, args := f.typeArgs(id)[0], f.values(e.Args...)
	for i, arg := range args {
		args[i] = f.convert(arg, t)
	}
	f.pos = e.Lparen
	if name == "cmp.Or" {
		return f.firstNotZero(t, args), true
	}
	return f.order(args[0], args[1]), true
}

// order is cmp.Compare on integers.
func (f *function) order(x, y value) value {
	x, y = f.readOnce(x), f.readOnce(y)
	result, done := f.compute(ir.Move, intType, f.integer(-1)), f.newLabel()
	f.jumpIf(x, token.LSS, y, done)
	f.assign(result, f.integer(1))
	f.jumpIf(x, token.NEQ, y, done)
	f.assign(result, f.integer(0))
	f.place(done)
	return result
}

// firstNotZero is cmp.Or.
func (f *function) firstNotZero(t types.Type, args []value) value {
	for i, arg := range args {
		args[i] = f.readOnce(arg)
	}
	result, done := f.temp(t), f.newLabel()
	for _, arg := range args {
		f.assign(result, arg)
		f.compare(result, token.NEQ, f.zero(t), true, done)
	}
	f.assign(result, f.zero(t)) // not a negative zero
	f.place(done)
	return result
}

// readOnce follows a path now, as a call would.
func (f *function) readOnce(v value) value {
	if v.class == path {
		return f.snapshot(v)
	}
	return v
}
