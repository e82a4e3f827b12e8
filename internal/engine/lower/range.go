package lower

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"unicode/utf8"
	"unsafe"

	"github.com/lzwlab/lzwlab/internal/engine/run"
)

func (f *function) rangeStmt(s *ast.RangeStmt, t branchTarget) {
	switch typ := f.typeOf(s.X).Underlying().(type) {
	case *types.Signature:
		f.rangeFunc(s, t)
	case *types.Map:
		f.rangeMap(s, t, typ)
	case *types.Chan:
		ch := f.snapshot(f.expr(s.X))
		f.loop(t, func() {
			received := f.receive(ch)
			f.jumpIf(received[1].code, false, t.exit)
			f.setRangeVariables(s, received[0])
		}, s.Body, func() {})
	default:
		if hasInfo(typ, types.IsString) {
			f.rangeString(s, t)
		} else {
			f.rangeCounted(s, t)
		}
	}
}

func isBlank(e ast.Expr) bool {
	id, ok := e.(*ast.Ident)
	return e == nil || ok && id.Name == "_"
}

// setRangeVariables assigns the key, and the value if the loop has one.
func (f *function) setRangeVariables(s *ast.RangeStmt, values ...value) {
	var list []ast.Expr
	var wanted []value
	for i, e := range []ast.Expr{s.Key, s.Value} {
		if !isBlank(e) {
			list, wanted = append(list, e), append(wanted, values[i])
		}
	}
	f.takeOut(list...)
	f.seal()
	if s.Tok == token.DEFINE { // new variables cannot be operands of each other
		for i, e := range list {
			f.destination(e)(wanted[i])
		}
	} else if list != nil {
		f.assignAll(list, wanted)
	}
}

// rangeCounted is a loop over an integer, a slice, an array or a pointer to one.
func (f *function) rangeCounted(s *ast.RangeStmt, t branchTarget) {
	var x, n value
	typ := f.typeOf(s.X)
	switch array := arrayIn(typ); {
	case hasInfo(typ, types.IsInteger):
		n = f.snapshot(f.expr(s.X))
	case array == nil:
		x = f.unfolded(f.snapshot(f.expr(s.X)))
		n = f.compute(intType, "len(%s)", x)
	case isBlank(s.Value):
		f.takeOut(s.X)
		n = f.integer(int(array.Len()))
	default:
		x, n = f.unfolded(f.snapshot(f.expr(s.X))), f.integer(int(array.Len()))
		if isPointer(typ) && array.Len() > 0 {
			x = f.elements(x)
		}
	}
	i := f.compute(n.typ, "%s", f.zero(n.typ))
	f.loop(t, func() {
		f.jumpIf(i.code+" >= "+n.code, true, t.exit)
		if isBlank(s.Value) {
			f.setRangeVariables(s, i)
		} else {
			f.setRangeVariables(s, i, f.element(x, i))
		}
	}, s.Body, func() { f.emit("%s += %s", i, f.constant(i.typ, constant.MakeInt64(1))) })
}

func (f *function) rangeString(s *ast.RangeStmt, t branchTarget) {
	x := f.unfolded(f.snapshot(f.expr(s.X)))
	n, i := f.compute(intType, "len(%s)", x), f.compute(intType, "%s", f.integer(0))
	r, width := f.temp(types.Typ[types.Rune]), f.temp(intType)
	f.loop(t, func() {
		f.jumpIf(i.code+" >= "+n.code, true, t.exit)
		ascii := f.newLabel()
		f.emit("%s = int32(%s[%s])", r, x, i)
		f.assign(width, f.integer(1))
		f.jumpIf(r.code+" < "+f.constant(r.typ, constant.MakeInt64(utf8.RuneSelf)).code, true, ascii)
		decode := func(s string, i int) (rune, int) { return utf8.DecodeRuneInString(s[i:]) }
		decoded := f.native(decode, []types.Type{r.typ, intType}, x, i)
		f.assign(r, decoded[0])
		f.assign(width, decoded[1])
		f.place(ascii)
		f.setRangeVariables(s, i, r)
	}, s.Body, func() { f.emit("%s += %s", i, width) })
}

func (f *function) rangeMap(s *ast.RangeStmt, t branchTarget, m *types.Map) {
	iterator := f.unary(func(m reflect.Value) reflect.Value {
		return reflect.ValueOf(unsafe.Pointer(m.MapRange()))
	}, pointerType, f.expr(s.X))
	results := []types.Type{boolType, m.Key(), m.Elem()}
	if isBlank(s.Value) {
		results[2] = boolType
	}
	end := []reflect.Value{reflect.ValueOf(false), reflect.Zero(f.plain(results[1])), reflect.Zero(f.plain(results[2]))}
	wantValue := !isBlank(s.Value)
	f.loop(t, func() {
		next := f.reflective(func(args []reflect.Value) []reflect.Value {
			it := (*reflect.MapIter)(args[0].UnsafePointer())
			switch {
			case !it.Next():
				return end
			case wantValue:
				return []reflect.Value{reflect.ValueOf(true), it.Key(), it.Value()}
			}
			return []reflect.Value{reflect.ValueOf(true), it.Key(), end[2]}
		}, results, iterator)
		f.jumpIf(next[0].code, false, t.exit)
		f.setRangeVariables(s, next[1], next[2])
	}, s.Body, func() {})
}

// A yieldState belongs to the body of a loop over a function, which becomes a closure.
type yieldState struct {
	// state is 0 while the loop runs, and -1 when it is over. Otherwise the
	// body has left for exits[state-1], and the loop must go there in turn.
	state *types.Var
	exits []*label
}

func (f *function) rangeFunc(s *ast.RangeStmt, t branchTarget) {
	seq := f.snapshot(f.expr(s.X))
	yieldType := seq.typ.Underlying().(*types.Signature).Params().At(0).Type()
	y := &yieldState{state: f.synthetic(f.integer(0), true)}
	yield := f.closure(yieldType, func(body *function) {
		body.yield, body.results = y, one(boolType)
		t.next.owner = body
		var args []value
		for _, param := range typesOf(yieldType.Underlying().(*types.Signature).Params()) {
			args = append(args, body.argument(param))
		}
		body.poll()
		state := body.atom(body.variable(y.state))
		body.failIf(func() { body.native(continuedIteration, nil, state) }, state.code+" != "+body.integer(0).code)
		body.setRangeVariables(s, args...)
		body.release(0)
		body.block(s.Body.List)
		body.place(t.next)
		body.returnValues([]value{body.boolean(true)})
	})
	f.mark(s.Range)
	f.invoke(seq.code, nil, yield)
	state := f.atom(f.variable(y.state))
	f.assign(f.variable(y.state), f.integer(-1))
	for i, exit := range y.exits {
		skip := f.newLabel()
		f.jumpIf(state.code+" != "+f.integer(i+1).code, true, skip)
		f.jump(exit)
		f.place(skip)
	}
}

// leaveLoopBody jumps from the body of a loop over a function to a label outside it.
func (f *function) leaveLoopBody(l *label) {
	y := f.yield
	if !slices.Contains(y.exits, l) {
		y.exits = append(y.exits, l)
	}
	f.assign(f.variable(y.state), f.integer(slices.Index(y.exits, l)+1))
	f.returnValues([]value{f.boolean(false)})
}

func continuedIteration(state int) {
	if state < 0 {
		run.Fault("runtime error: range function continued iteration after whole loop exit")
	}
	run.Fault("runtime error: range function continued iteration after function for loop body returned false")
}
