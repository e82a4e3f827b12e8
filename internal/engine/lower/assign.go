package lower

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
)

func (f *function) declStmt(d *ast.GenDecl) {
	if d.Tok != token.VAR {
		return
	}
	for _, spec := range d.Specs {
		spec := spec.(*ast.ValueSpec)
		var names []ast.Expr
		for _, name := range spec.Names {
			names = append(names, name)
			if spec.Values == nil && name.Name != "_" {
				f.define(f.info.Defs[name].(*types.Var), nil)
			}
		}
		if spec.Values != nil {
			f.assignAll(names, f.values(spec.Values...))
		}
	}
}

func (f *function) assignStmt(s *ast.AssignStmt) {
	f.takeOut(s.Lhs...)
	if s.Tok == token.ASSIGN || s.Tok == token.DEFINE {
		f.assignAll(s.Lhs, f.values(s.Rhs...))
		return
	}
	op := s.Tok - token.ADD_ASSIGN + token.ADD
	f.takeOut(s.Rhs[0])
	f.update(s.Lhs[0], op, f.operand(op, s.Rhs[0]))
}

func (f *function) incDecStmt(s *ast.IncDecStmt) {
	f.takeOut(s.X)
	op := token.ADD
	if s.Tok == token.DEC {
		op = token.SUB
	}
	f.update(s.X, op, f.constant(f.typeOf(s.X), constant.MakeInt64(1)))
}

// update is the statement e op= y.
func (f *function) update(e ast.Expr, op token.Token, y value) {
	y = f.checkOperand(op, y)
	if m, key, ok := f.mapEntry(e); ok {
		v := f.compute(elemOf(m.typ), "%s[%s]", m, key)
		f.emit("%s %s= %s", v, op, y)
		f.setEntry(m, key, v)
		return
	}
	f.emit("%s %s= %s", f.eval(e), op, y)
}

// mapEntry evaluates the operands of e, if it is an element of a map.
func (f *function) mapEntry(e ast.Expr) (m, key value, ok bool) {
	if index, ok := ast.Unparen(e).(*ast.IndexExpr); ok {
		if t, ok := f.typeOf(index.X).Underlying().(*types.Map); ok {
			return f.unfolded(f.atom(f.eval(index.X))), f.mapKey(t, index.Index), true
		}
	}
	return m, key, false
}

func (f *function) setEntry(m, key, v value) {
	v = f.atom(f.convert(v, elemOf(m.typ)))
	f.mark(f.pos)
	f.emit("%s[%s] = %s", m, key, v)
}

// assignAll assigns values to expressions, and to the names that they declare.
// The calls in the expressions have been taken out.
func (f *function) assignAll(list []ast.Expr, values []value) {
	if len(list) == 1 {
		f.destination(list[0])(values[0])
		return
	}
	var stores []func(value)
	f.pinned = true
	for _, e := range list {
		stores = append(stores, f.destination(e))
	}
	f.pinned = false
	for i, v := range values {
		values[i] = f.snapshot(v)
	}
	f.seal()
	for i, store := range stores {
		store(values[i])
	}
}

// destination evaluates the operands of the left side of an assignment, and returns how to store there.
func (f *function) destination(e ast.Expr) (store func(value)) {
	if id, ok := ast.Unparen(e).(*ast.Ident); ok {
		if id.Name == "_" {
			return func(v value) { f.atom(v) } // which may panic
		}
		if declared, ok := f.info.Defs[id].(*types.Var); ok {
			return func(v value) { f.define(declared, &v) }
		}
	}
	if m, key, ok := f.mapEntry(e); ok {
		return func(v value) { f.setEntry(m, key, v) }
	}
	place := f.eval(e)
	return func(v value) { f.move(place, f.convert(v, place.typ)) }
}
