package lower

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"reflect"
)

// An expression is lowered in two passes, as the Go compiler orders it. First
// its calls, receives and the like are taken out, from left to right. What
// remains has no effects, and reads its variables after those.

func (f *function) typeOf(e ast.Expr) types.Type {
	return types.Default(f.subst(f.instance, f.info.TypeOf(e)))
}

// expr lowers an expression that has one value.
func (f *function) expr(e ast.Expr) value {
	f.takeOut(e)
	return f.eval(e)
}

// values lowers a list of expressions, or one that has several values.
func (f *function) values(list ...ast.Expr) (values []value) {
	f.takeOut(list...)
	if len(list) == 1 {
		if _, ok := f.info.TypeOf(list[0]).(*types.Tuple); ok {
			return f.tuple(ast.Unparen(list[0]))
		}
	}
	for _, e := range list {
		values = append(values, f.eval(e))
	}
	return values
}

func (f *function) tuple(e ast.Expr) []value {
	if values, ok := f.evaluated[e]; ok {
		return values
	}
	index := e.(*ast.IndexExpr)
	x := f.atom(f.eval(index.X))
	m := x.typ.Underlying().(*types.Map)
	key := f.mapKey(m, index.Index)
	v, ok := f.compute(m.Elem(), "%s", f.zero(m.Elem())), f.temp(boolType)
	f.emit("%s, %s = %s[%s]", v, ok, x, key)
	return []value{v, ok}
}

// takeOut is the first pass. It skips a nil expression.
func (f *function) takeOut(list ...ast.Expr) {
	for _, root := range list {
		if root == nil {
			continue
		}
		ast.Inspect(root, func(n ast.Node) bool {
			e, ok := n.(ast.Expr)
			if !ok {
				return false
			}
			if _, done := f.evaluated[e]; done {
				return false
			}
			if tv := f.info.Types[e]; tv.Value != nil || tv.IsType() {
				return false
			}
			values, ordered := f.ordered(e)
			if ordered {
				f.evaluated[e] = values
			}
			return !ordered
		})
	}
}

// ordered lowers e if it is one of the operations that happen in order.
func (f *function) ordered(e ast.Expr) (values []value, ok bool) {
	switch e := e.(type) {
	case *ast.FuncLit:
		return []value{f.funcLit(e)}, true
	case *ast.CallExpr:
		if !f.info.Types[e.Fun].IsType() {
			return f.call(e), true
		}
		if _, ok := f.typeOf(e).Underlying().(*types.Slice); ok && hasInfo(f.typeOf(e.Args[0]), types.IsString) {
			return []value{f.conversion(f.expr(e.Args[0]), f.typeOf(e))}, true
		}
	case *ast.SliceExpr:
		return []value{f.slice(e)}, true
	case *ast.TypeAssertExpr:
		_, commaOK := f.info.TypeOf(e).(*types.Tuple)
		x := f.expr(e.X)
		f.pos = e.Lparen
		return f.assert(x, f.typeOf(e.Type), commaOK), true
	case *ast.UnaryExpr:
		if e.Op == token.ARROW {
			return f.receive(f.expr(e.X)), true
		}
	case *ast.BinaryExpr:
		if e.Op == token.LAND || e.Op == token.LOR {
			v, done := f.compute(f.typeOf(e), "%s", f.boolean(false)), f.newLabel()
			f.branch(e, false, done)
			f.assign(v, f.boolean(true))
			f.place(done)
			return []value{v}, true
		}
	}
	return nil, false
}

// eval is the second pass.
func (f *function) eval(e ast.Expr) value {
	if values, ok := f.evaluated[e]; ok {
		return values[0]
	}
	tv := f.info.Types[e]
	switch {
	case tv.Value != nil:
		f.checkConstant(e)
		return f.constant(f.typeOf(e), tv.Value)
	case tv.IsNil():
		return value{code: "nil", typ: types.Typ[types.UntypedNil]}
	}
	switch e := e.(type) {
	case *ast.ParenExpr:
		return f.eval(e.X)
	case *ast.Ident:
		return f.object(e)
	case *ast.SelectorExpr:
		return f.selector(e)
	case *ast.IndexExpr:
		if id := f.funcName(e); id != nil {
			return f.object(id)
		}
		return f.index(e)
	case *ast.IndexListExpr:
		return f.object(f.funcName(e))
	case *ast.StarExpr:
		x := f.eval(e.X)
		f.pos = e.Star
		return f.deref(x)
	case *ast.CallExpr:
		return f.explicitConversion(e)
	case *ast.CompositeLit:
		return f.literal(e)
	case *ast.UnaryExpr:
		return f.unaryOp(e)
	}
	b := e.(*ast.BinaryExpr)
	x, y := f.eval(b.X), f.operand(b.Op, b.Y)
	f.pos = b.OpPos
	if isComparison(b.Op) {
		return f.compute(f.typeOf(e), "%s", f.comparison(x, b.Op, y))
	}
	y = f.checkOperand(b.Op, y)
	if y.class == fixed {
		x = f.unfolded(x)
	}
	return f.compute(f.typeOf(e), "%s %s %s", x, b.Op, y)
}

func (f *function) checkConstant(e ast.Expr) {
	ast.Inspect(e, func(n ast.Node) bool {
		if id, ok := n.(*ast.Ident); ok && f.info.Uses[id] != nil {
			f.refuseIntrospection(f.info.Uses[id])
		}
		return true
	})
}

// operand evaluates the right operand of op.
func (f *function) operand(op token.Token, e ast.Expr) value {
	if c := f.info.Types[e].Value; c != nil && (op == token.SHL || op == token.SHR) {
		return f.constant(types.Typ[types.Uint64], constant.ToInt(c))
	}
	return f.eval(e)
}

// checkOperand prepares for the panics that the right operand of op can cause.
func (f *function) checkOperand(op token.Token, y value) value {
	switch {
	case y.known.IsValid() && !y.known.IsZero():
	case (op == token.QUO || op == token.REM) && hasInfo(y.typ, types.IsInteger):
		f.mark(f.pos)
	case (op == token.SHL || op == token.SHR) && !hasInfo(y.typ, types.IsUnsigned):
		y = f.atom(y)
		f.failIf(func() { f.fault("runtime error: negative shift amount") }, y.code+" < "+f.zero(y.typ).code)
	}
	return y
}

func (f *function) unaryOp(e *ast.UnaryExpr) value {
	if e.Op != token.AND {
		x := f.eval(e.X)
		if e.Op == token.ADD {
			return x
		}
		return f.compute(f.typeOf(e), "%s%s", e.Op, f.unfolded(x))
	}
	switch x := ast.Unparen(e.X).(type) {
	case *ast.CompositeLit:
		return f.newLiteral(x, f.typeOf(x))
	case *ast.StarExpr:
		p := f.eval(x.X)
		f.mark(e.Pos())
		return f.native(notNil, one(f.typeOf(e)), p)[0]
	}
	return f.address(f.eval(e.X))
}

// funcName returns the name of the declared function that e denotes, or nil.
func (f *function) funcName(e ast.Expr) *ast.Ident {
	switch e := ast.Unparen(e).(type) {
	case *ast.IndexExpr:
		return f.funcName(e.X)
	case *ast.IndexListExpr:
		return f.funcName(e.X)
	case *ast.SelectorExpr:
		if f.info.Selections[e] == nil {
			return f.funcName(e.Sel)
		}
	case *ast.Ident:
		if _, ok := f.info.Uses[e].(*types.Func); ok {
			return e
		}
	}
	return nil
}

// object returns the variable or the function that a name denotes.
func (f *function) object(id *ast.Ident) value {
	obj := f.info.Uses[id]
	if v, ok := obj.(*types.Var); ok {
		return f.variable(v)
	}
	if r := f.routineNamed(id); r != nil {
		return f.asValue(r)
	}
	f.pos = id.Pos()
	f.refuseIntrospection(obj)
	return f.fixedValue(obj.Type(), f.symbol(obj))
}

// routineNamed returns the routine of a function, or nil if the function is compiled.
func (f *function) routineNamed(id *ast.Ident) *routine {
	obj := f.info.Uses[id].(*types.Func)
	if f.sources[obj.Origin()] == nil && obj.Origin().Signature().TypeParams() == nil {
		return nil
	}
	f.pos = id.Pos()
	return f.routineFor(obj, f.substAll(f.instance, f.info.Instances[id].TypeArgs))
}

func (f *function) selector(e *ast.SelectorExpr) value {
	selection := f.info.Selections[e]
	switch {
	case selection == nil:
		return f.object(e.Sel)
	case selection.Kind() == types.MethodExpr:
		t := f.typeOf(e)
		return f.fixedValue(t, reflect.MakeFunc(f.plain(t), f.methodBody(f.typeOf(e.X), selection.Obj().(*types.Func))))
	case selection.Kind() == types.MethodVal:
		return f.methodValue(e)
	}
	v := f.eval(e.X)
	f.pos = e.Sel.Pos()
	for _, i := range selection.Index() {
		v = f.field(v, i)
	}
	return v
}
