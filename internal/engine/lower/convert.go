package lower

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/types"
	"reflect"

	"github.com/lzwlab/lzwlab/internal/engine/rtype"
	"github.com/lzwlab/lzwlab/internal/engine/run"
)

// convert returns v as a value of a type that it is assignable to.
func (f *function) convert(v value, t types.Type) value {
	switch {
	case v.isNil():
		return f.zero(t)
	case v.typ == t:
		return v
	case isInterface(t) && !isInterface(v.typ):
		return f.box(v, t)
	case isInterface(t) && !types.Identical(v.typ.Underlying(), t.Underlying()):
		return f.changeInterface(v, t)
	}
	return f.reinterpret(v, t)
}

// reinterpret returns v as a value of a type with the same layout.
func (f *function) reinterpret(v value, t types.Type) value {
	plain := f.plain(t)
	if plain == f.plain(v.typ) {
		return v.as(t)
	}
	return f.unary(func(v reflect.Value) reflect.Value { return rtype.View(v, plain) }, t, v)
}

// explicitConversion is the expression T(x).
func (f *function) explicitConversion(e *ast.CallExpr) value {
	t := f.typeOf(e)
	// A constant is converted exactly, though to a type parameter it gives no constant.
	if c := f.info.Types[e.Args[0]].Value; c != nil && c.Kind() != constant.String && hasInfo(t, types.IsNumeric) {
		return f.constant(t, c)
	}
	x := f.eval(e.Args[0])
	f.pos = e.Lparen
	return f.conversion(x, t)
}

// conversion returns v as a value of a type that it is convertible to.
func (f *function) conversion(v value, t types.Type) value {
	if v.isNil() || isInterface(t) {
		return f.convert(v, t)
	}
	from, to := f.plain(v.typ), f.plain(t)
	switch {
	case from == to:
		return v.as(t)
	case from.Kind() == reflect.Slice && arrayIn(t) != nil:
		f.mark(f.pos)
		return f.unary(func(s reflect.Value) reflect.Value { return sliceToArray(s, to) }, t, v)
	case from.Kind() == reflect.String || to.Kind() == reflect.String || hasInfo(v.typ, types.IsNumeric) && hasInfo(t, types.IsNumeric):
		return f.compute(t, "%s(%s)", f.typeName(to), f.unfolded(v))
	}
	return f.reinterpret(v, t)
}

func sliceToArray(s reflect.Value, to reflect.Type) reflect.Value {
	array := to
	if to.Kind() == reflect.Pointer {
		array = to.Elem()
	}
	if s.Len() < array.Len() {
		run.Fault(fmt.Sprintf("runtime error: cannot convert slice with length %d to array or pointer to array with length %d", s.Len(), array.Len()))
	}
	return s.Convert(to)
}

// converter is how yaegi converts numbers. Its own way allocates, and rounds
// twice on the way from an integer to a float32.
func converter(from, to reflect.Type) func(src, dest reflect.Value) {
	switch src := reflect.Zero(from); {
	case src.CanInt():
		return convertNumber(reflect.Value.Int, to)
	case src.CanUint():
		return convertNumber(reflect.Value.Uint, to)
	case src.CanFloat():
		return convertNumber(reflect.Value.Float, to)
	}
	return nil
}

func convertNumber[N int64 | uint64 | float64](get func(reflect.Value) N, to reflect.Type) func(src, dest reflect.Value) {
	switch to.Kind() {
	case reflect.Int8, reflect.Int16, reflect.Int32:
		return func(src, dest reflect.Value) { dest.SetInt(int64(int32(get(src)))) }
	case reflect.Int, reflect.Int64:
		return func(src, dest reflect.Value) { dest.SetInt(int64(get(src))) }
	case reflect.Uint8, reflect.Uint16, reflect.Uint32:
		return func(src, dest reflect.Value) { dest.SetUint(uint64(uint32(get(src)))) }
	case reflect.Uint, reflect.Uint64, reflect.Uintptr:
		return func(src, dest reflect.Value) { dest.SetUint(uint64(get(src))) }
	case reflect.Float32:
		return func(src, dest reflect.Value) { dest.SetFloat(float64(float32(get(src)))) }
	case reflect.Float64:
		return func(src, dest reflect.Value) { dest.SetFloat(float64(get(src))) }
	}
	return nil
}
