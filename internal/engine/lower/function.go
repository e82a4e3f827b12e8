package lower

import (
	"fmt"
	"go/ast"
	"go/types"
	"reflect"
	"strings"

	"github.com/lzwlab/lzwlab/internal/engine/run"
)

// A frame is what the parts of one function of the source have in common.
type frame struct {
	types   []types.Type // of the results
	results []*types.Var // nil if the results have no names, and a return can hand them over at once
	// exit is where a return goes after it has set the results, if it cannot just return them.
	exit   *label
	defers *types.Var // holds a *run.Defers
	panic  *types.Var // holds what recover may stop
}

// functionBody lowers a function declaration or literal into f.
func (f *function) functionBody(signature *ast.FuncType, recv *ast.FieldList, body *ast.BlockStmt) {
	if body.Pos().IsValid() {
		f.pos = body.Pos()
	}
	traits := traitsOf(body, f.info)
	f.frame, f.targets = &frame{}, nil
	params := append(f.fieldVars(recv), f.fieldVars(signature.Params)...)
	results := f.fieldVars(signature.Results)
	for _, v := range params {
		f.usage(v).captured = f.usage(v).captured || traits.defers
		f.parameter(v)
	}
	for _, v := range results {
		f.results = append(f.results, f.subst(f.instance, v.Type()))
	}
	f.frame.types = f.results
	if traits.recovers {
		f.frame.panic = f.synthetic(f.native(run.Claim, one(pointerType))[0], false)
	}
	f.poll()
	indirect := traits.defers || traits.yieldLoops
	if indirect || len(results) > 0 && results[0].Name() != "" {
		f.frame.results = results
		for _, v := range results {
			f.usage(v).assigned, f.usage(v).captured = true, f.usage(v).captured || indirect
			f.define(v, nil)
		}
	}
	switch {
	case traits.defers:
		f.guarded(body)
	case indirect:
		f.frame.exit = f.newLabel()
		f.block(body.List)
		f.place(f.frame.exit)
	default:
		f.block(body.List)
		return
	}
	f.returnValues(f.resultValues())
}

// guarded lowers the body of a function that defers calls, as a closure that run.Guard calls.
func (f *function) guarded(body *ast.BlockStmt) {
	f.frame.defers = types.NewParam(0, nil, "", pointerType)
	signature := types.NewSignatureType(nil, nil, nil, types.NewTuple(f.frame.defers), nil, false)
	f.native(run.Guard, nil, f.closure(signature, func(inner *function) {
		inner.parameter(f.frame.defers)
		f.frame.exit = inner.end
		inner.block(body.List)
	}))
}

// fieldVars returns the variables of a list of parameters or results, with or without names.
func (f *function) fieldVars(list *ast.FieldList) (vars []*types.Var) {
	if list == nil {
		return nil
	}
	for _, field := range list.List {
		for _, name := range field.Names {
			vars = append(vars, f.info.Defs[name].(*types.Var))
		}
		if field.Names == nil {
			vars = append(vars, f.info.Implicits[field].(*types.Var))
		}
	}
	return vars
}

// argument adds a parameter to the lowered function.
func (f *function) argument(t types.Type) value {
	v := value{code: f.fresh("a"), typ: t, class: variable}
	f.params = append(f.params, v.code+" "+f.typeName(f.plain(t)))
	return v
}

func (f *function) parameter(v *types.Var) {
	arg := f.argument(f.subst(f.instance, v.Type()))
	if f.usage(v).shared() {
		f.define(v, &arg)
	} else {
		f.locals[v] = arg
	}
}

func (f *function) resultValues() (values []value) {
	for _, v := range f.frame.results {
		values = append(values, f.variable(v))
	}
	return values
}

func (f *function) returnStmt(s *ast.ReturnStmt) {
	values := f.values(s.Results...)
	for i, v := range values {
		values[i] = f.convert(v, f.frame.types[i])
	}
	if len(values) > 0 && f.frame.results != nil {
		// A closure or a pointer may see the results' variables, even with no deferred call.
		for i, v := range values {
			values[i] = f.snapshot(v)
		}
		for i, place := range f.resultValues() {
			f.assign(place, values[i])
		}
	}
	switch {
	case f.frame.exit != nil:
		f.jump(f.frame.exit)
	case len(values) == 0:
		f.returnValues(f.resultValues())
	default:
		f.returnValues(values)
	}
}

func (f *function) returnValues(values []value) {
	if len(values) == 0 {
		f.jump(f.end) // yaegi cannot jump to a bare return from two places
		return
	}
	for i, v := range values {
		values[i] = f.atom(v)
	}
	f.emit("return %s", list(values))
}

func (f *function) funcLit(e *ast.FuncLit) value {
	return f.closure(f.typeOf(e), func(inner *function) { inner.functionBody(e.Type, nil, e.Body) })
}

// closure returns a func of type t whose body lower writes. What it captures
// is passed to a function that makes it, so no closure shares a variable of
// lowered code with another, and none depends on yaegi's idea of scope.
func (f *function) closure(t types.Type, lower func(inner *function)) value {
	inner := f.newFunction(f.instance, f)
	pos := f.pos
	lower(inner)
	f.pos = pos
	if len(inner.captures) == 0 {
		inner.finish()
		return f.fixedValue(t, f.slotFor(inner, f.plain(t)).fn)
	}
	var params []string
	var args []value
	for _, v := range inner.captures {
		arg := f.variable(v)
		if arg.pointer != "" {
			arg = f.address(arg)
		}
		args = append(args, arg)
		params = append(params, arg.code+" "+f.typeName(f.plain(arg.typ)))
	}
	inner.addFile(fmt.Sprintf("func %s(%s) %s {\nreturn func%s\n}", inner.name, strings.Join(params, ", "), f.typeName(f.plain(t)), inner.text()))
	maker := inner.name
	if makerType := f.funcOf(one(t), args); hasFloat(makerType) {
		maker = f.bind(f.slotFor(inner, makerType).fn)
	}
	return f.invoke(maker, one(t), args...)[0]
}

// slotFor returns a slot that will hold the lowered function f.
func (c *Compiler) slotFor(f *function, t reflect.Type) *slot {
	c.fills[f.name] = c.newSlot(t)
	return c.fills[f.name]
}
