package lower

import (
	"go/ast"
	"go/token"
	"go/types"
	"reflect"
	"unsafe"

	"github.com/lzwlab/lzwlab/internal/engine/run"
)

func builtinName(e *ast.CallExpr) string {
	if selector, ok := ast.Unparen(e.Fun).(*ast.SelectorExpr); ok {
		return selector.Sel.Name
	}
	return ast.Unparen(e.Fun).(*ast.Ident).Name
}

// builtin is a call of a built-in function, or of one in package unsafe.
func (f *function) builtin(e *ast.CallExpr) []value {
	switch name := builtinName(e); name {
	case "new":
		t := f.typeOf(e)
		if f.info.Types[e.Args[0]].IsType() {
			return []value{f.compute(t, "new(%s)", f.typeName(f.plain(elemOf(t))))}
		}
		init := f.convert(f.expr(e.Args[0]), elemOf(t))
		p := f.compute(t, "new(%s)", f.typeName(f.plain(elemOf(t))))
		f.assign(pointee(p.code, elemOf(t)), init)
		return []value{p}
	case "make":
		t := f.typeOf(e.Args[0])
		args := []value{{code: f.typeName(f.plain(t))}}
		for _, size := range f.values(e.Args[1:]...) {
			args = append(args, f.unfolded(f.toInt(size)))
		}
		f.mark(e.Lparen)
		return []value{f.compute(t, "make(%s)", list(args))}
	case "Sizeof", "Alignof", "Offsetof": // in generic code, where they are not constants
		return []value{f.fixedValue(f.typeOf(e), reflect.ValueOf(f.layout(name, e.Args[0])))}
	}
	return f.applyBuiltin(e, f.values(e.Args...))
}

func (f *function) layout(name string, e ast.Expr) uintptr {
	switch name {
	case "Sizeof":
		return f.plain(f.typeOf(e)).Size()
	case "Alignof":
		return uintptr(f.plain(f.typeOf(e)).Align())
	}
	selector := ast.Unparen(e).(*ast.SelectorExpr)
	t, offset := f.plain(indirect(f.typeOf(selector.X))), uintptr(0)
	for _, i := range f.info.Selections[selector].Index() {
		t, offset = t.Field(i).Type, offset+t.Field(i).Offset
	}
	return offset
}

func (f *function) applyBuiltin(e *ast.CallExpr, args []value) []value {
	f.pos = e.Lparen
	switch name := builtinName(e); name {
	case "len", "cap":
		if array := arrayIn(args[0].typ); array != nil {
			return []value{f.integer(int(array.Len()))}
		}
		return []value{f.compute(intType, "%s(%s)", name, args[0])}
	case "append":
		return []value{f.append(f.typeOf(e), args, e.Ellipsis.IsValid())}
	case "copy":
		return []value{f.compute(intType, "copy(%s, %s)", f.atom(args[0]), f.atom(f.spread(args[1], args[0].typ)))}
	case "min", "max":
		return []value{f.extreme(f.typeOf(e), args, name == "min")}
	case "recover":
		if f.frame == nil || f.frame.panic == nil {
			return []value{f.zero(anyType)}
		}
		return f.native(run.Recover, one(anyType), f.variable(f.frame.panic))
	case "complex", "real", "imag":
		return f.complexPart(name, f.typeOf(e), args)
	case "Add", "Slice", "SliceData", "String", "StringData":
		return f.unsafeBuiltin(name, f.typeOf(e), args)
	default:
		f.effect(name, args)
		return nil
	}
}

// effect is a built-in function that has no result.
func (f *function) effect(name string, args []value) {
	f.mark(f.pos)
	switch name {
	case "panic":
		f.native(run.Panic, nil, f.convert(args[0], anyType))
	case "close":
		f.emit("close(%s)", f.atom(args[0]))
	case "delete":
		key := f.convert(args[1], args[0].typ.Underlying().(*types.Map).Key())
		f.emit("delete(%s, %s)", f.atom(args[0]), f.atom(key))
	case "clear":
		f.reflective(func(args []reflect.Value) []reflect.Value {
			args[0].Clear()
			return nil
		}, nil, args[0])
	default:
		f.reflective(func(args []reflect.Value) []reflect.Value {
			run.Print(name == "println", args)
			return nil
		}, nil, args...)
	}
}

// spread returns a slice or a string, whose elements are to be copied, as a slice of type t.
func (f *function) spread(v value, t types.Type) value {
	if hasInfo(v.typ, types.IsString) {
		view := func(s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }
		return f.native(view, one(t), v)[0]
	}
	return f.convert(v, t)
}

func (f *function) append(t types.Type, args []value, ellipsis bool) value {
	s, more := f.unfolded(f.atom(f.convert(args[0], t))), args[1:]
	switch kind := f.plain(elemOf(t)).Kind(); {
	case len(more) == 0:
		return f.snapshot(s)
	case ellipsis:
		return f.compute(t, "append(%s, %s...)", s, f.atom(f.spread(more[0], t)))
	case len(more) > 1 || kind == reflect.Slice || kind == reflect.Array: // yaegi may take one slice for many elements
		return f.compute(t, "append(%s, %s...)", s, f.sliceOf(t, more))
	}
	return f.compute(t, "append(%s, %s)", s, f.atom(f.convert(more[0], elemOf(t))))
}

// extreme is min or max.
func (f *function) extreme(t types.Type, args []value, least bool) value {
	best := f.compute(t, "%s", args[0])
	for _, arg := range args[1:] {
		arg = f.atom(arg)
		if hasInfo(t, types.IsFloat) { // for NaNs and the signs of zeros
			best = f.native(floatExtreme(f.plain(t).Kind(), least), one(t), best, arg)[0]
			continue
		}
		keep := f.newLabel()
		f.jumpIf(f.comparison(best, map[bool]token.Token{true: token.LEQ, false: token.GEQ}[least], arg), true, keep)
		f.assign(best, arg)
		f.place(keep)
	}
	return best
}

func floatExtreme(kind reflect.Kind, least bool) any {
	switch {
	case kind == reflect.Float32 && least:
		return func(a, b float32) float32 { return min(a, b) }
	case kind == reflect.Float32:
		return func(a, b float32) float32 { return max(a, b) }
	case least:
		return func(a, b float64) float64 { return min(a, b) }
	}
	return func(a, b float64) float64 { return max(a, b) }
}

func (f *function) complexPart(name string, t types.Type, args []value) []value {
	plain := f.plain(t)
	return f.reflective(func(args []reflect.Value) []reflect.Value {
		result := reflect.New(plain).Elem()
		switch name {
		case "complex":
			result.SetComplex(complex(args[0].Float(), args[1].Float()))
		case "real":
			result.SetFloat(real(args[0].Complex()))
		default:
			result.SetFloat(imag(args[0].Complex()))
		}
		return []reflect.Value{result}
	}, one(t), args...)
}

func (f *function) unsafeBuiltin(name string, t types.Type, args []value) []value {
	if len(args) == 2 {
		args[1] = f.toInt(args[1])
	}
	if args[0].isNil() {
		args[0] = f.zero(pointerType)
	}
	f.mark(f.pos)
	return f.native(map[string]any{
		"Add":        func(p unsafe.Pointer, n int) unsafe.Pointer { return unsafe.Add(p, n) },
		"Slice":      func(p *byte, n int) []byte { return unsafe.Slice(p, n) },
		"SliceData":  func(s []byte) *byte { return unsafe.SliceData(s) },
		"String":     func(p *byte, n int) string { return unsafe.String(p, n) },
		"StringData": func(s string) *byte { return unsafe.StringData(s) },
	}[name], one(t), args...)
}
