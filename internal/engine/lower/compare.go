package lower

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
)

func isComparison(op token.Token) bool { return opposite(op) != token.ILLEGAL }

func opposite(op token.Token) token.Token {
	switch op {
	case token.EQL:
		return token.NEQ
	case token.NEQ:
		return token.EQL
	case token.LSS:
		return token.GEQ
	case token.GEQ:
		return token.LSS
	case token.GTR:
		return token.LEQ
	case token.LEQ:
		return token.GTR
	}
	return token.ILLEGAL
}

// comparison returns the code of x op y.
func (f *function) comparison(x value, op token.Token, y value) string {
	if x.isNil() {
		x, y = y, x
	}
	switch {
	case y.isNil() && isInterface(x.typ):
		x = f.word(x, 0)
	case y.isNil():
		x = f.unfolded(x)
	case types.Identical(x.typ, y.typ) && !isInterface(x.typ):
	case isInterface(x.typ) || isInterface(y.typ):
		x, y = f.convert(x, anyType), f.convert(y, anyType)
		if f.revised {
			x, y = f.native(f.renew, one(anyType), x)[0], f.native(f.renew, one(anyType), y)[0]
		}
	default:
		y = f.convert(y, x.typ)
	}
	switch x.typ.Underlying().(type) {
	case *types.Interface, *types.Struct, *types.Array: // it may hold what cannot be compared
		f.mark(f.pos)
	}
	if y.class == fixed {
		x = f.unfolded(x)
	}
	return x.code + " " + op.String() + " " + y.code
}

// branch jumps to l if the condition is as wanted, and otherwise goes on.
func (f *function) branch(condition ast.Expr, want bool, l *label) {
	condition = ast.Unparen(condition)
	if c := f.info.Types[condition].Value; c != nil {
		if constant.BoolVal(c) == want {
			f.jump(l)
		}
		return
	}
	defer f.release(len(f.busy))
	switch e := condition.(type) {
	case *ast.UnaryExpr:
		if e.Op == token.NOT {
			f.branch(e.X, !want, l)
			return
		}
	case *ast.BinaryExpr:
		switch decisive := e.Op == token.LOR; {
		case isComparison(e.Op):
			operands := f.values(e.X, e.Y)
			f.pos = e.OpPos
			op := e.Op
			if !want && !hasInfo(operands[0].typ, types.IsFloat) { // a NaN makes both false
				op, want = opposite(op), true
			}
			f.jumpIf(f.comparison(operands[0], op, operands[1]), want, l)
		case want == decisive:
			f.branch(e.X, want, l)
			f.branch(e.Y, want, l)
		default:
			skip := f.newLabel()
			f.branch(e.X, decisive, skip)
			f.branch(e.Y, want, l)
			f.place(skip)
		}
		return
	}
	f.jumpIf(f.unfolded(f.atom(f.expr(condition))).code, want, l)
}
