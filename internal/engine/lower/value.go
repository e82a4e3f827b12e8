package lower

import (
	"fmt"
	"go/constant"
	"go/types"
	"reflect"
	"strings"

	"github.com/lzwlab/lzwlab/internal/engine/rtype"
)

// A value is an operand of lowered code. Writing one down emits nothing: a
// variable or a path is read where its code is used.
type value struct {
	code  string
	typ   types.Type
	class class

	known   reflect.Value // of a constant, in its plain type
	pointer string        // a name that points at the value, if there is one
	global  *global       // if it is a whole package-level variable
}

type class int

const (
	fixed     class = iota // a name whose value never changes
	temporary              // a name that keeps its value until it is released
	variable               // a name that the program can assign to
	path                   // an element, a field or what a pointer points at
)

func (v value) String() string { return v.code }

func (v value) as(t types.Type) value {
	v.typ = t
	return v
}

func (v value) isNil() bool { return v.typ == types.Typ[types.UntypedNil] }

// atom returns v as a name.
func (f *function) atom(v value) value {
	if v.class == path || v.class == variable && f.pinned {
		return f.compute(v.typ, "%s", v)
	}
	return v
}

// snapshot returns v as a name that later assignments leave alone.
func (f *function) snapshot(v value) value {
	if v.class == path || v.class == variable {
		return f.compute(v.typ, "%s", v)
	}
	return v
}

// unfolded returns v in a form that yaegi does not take for a constant.
func (f *function) unfolded(v value) value {
	if v.class == fixed {
		return f.compute(v.typ, "%s", v)
	}
	return v
}

// assign stores v, which has the type of the place.
func (f *function) assign(place, v value) { f.emit("%s = %s", place, v) }

// move is assign for a v that is not used again.
func (f *function) move(place, v value) {
	if last := len(f.lines) - 1; last >= 0 && place.class == variable && f.lines[last].dest == v.code {
		f.lines[last].dest = place.code
		f.seal()
		return
	}
	f.assign(place, v)
}

// seal keeps move from changing the last line, whose temporary is needed later.
func (f *function) seal() {
	if last := len(f.lines) - 1; last >= 0 && f.lines[last].dest != "" {
		f.lines[last] = line{text: f.lines[last].dest + " = " + f.lines[last].text}
	}
}

// fixedValue binds v, whose layout is that of t.
func (f *function) fixedValue(t types.Type, v reflect.Value) value {
	v = rtype.View(v, f.plain(t))
	return value{code: f.bind(v), typ: t, known: v}
}

func (f *function) zero(t types.Type) value {
	plain := f.plain(t)
	type zeroOf struct {
		reflect.Type
		in *function
	}
	if plain.Kind() == reflect.Pointer { // yaegi takes a bound nil pointer for a type
		id := zeroOf{plain, f}
		if f.names[id] == "" {
			f.names[id] = f.declareLocal("z", plain)
		}
		return value{code: f.names[id], typ: t, known: reflect.Zero(plain)}
	}
	name := f.bindOnce(zeroOf{plain, nil}, func() reflect.Value { return reflect.Zero(plain) })
	return value{code: name, typ: t, known: f.symbols[name]}
}

func (f *function) constant(t types.Type, c constant.Value) value {
	v := reflect.New(f.plain(t)).Elem()
	switch {
	case v.Kind() == reflect.Bool:
		v.SetBool(constant.BoolVal(c))
	case v.Kind() == reflect.String:
		v.SetString(constant.StringVal(c))
	case v.CanInt():
		n, _ := constant.Int64Val(constant.ToInt(c))
		v.SetInt(n)
	case v.CanUint():
		n, _ := constant.Uint64Val(constant.ToInt(c))
		v.SetUint(n)
	case v.CanFloat():
		v.SetFloat(floatOf(c, v.Type().Bits()))
	default:
		bits := v.Type().Bits() / 2
		v.SetComplex(complex(floatOf(constant.Real(c), bits), floatOf(constant.Imag(c), bits)))
	}
	type constantOf struct{ value any }
	return value{code: f.bindOnce(constantOf{v.Interface()}, func() reflect.Value { return v }), typ: t, known: v}
}

// floatOf rounds a constant once, to a float of so many bits. A constant has no negative zero.
func floatOf(c constant.Value, bits int) float64 {
	x, _ := constant.Float64Val(constant.ToFloat(c))
	if bits == 32 {
		narrow, _ := constant.Float32Val(constant.ToFloat(c))
		x = float64(narrow)
	}
	if x == 0 {
		return 0
	}
	return x
}

func (f *function) integer(n int) value  { return f.constant(intType, constant.MakeInt64(int64(n))) }
func (f *function) boolean(b bool) value { return f.constant(boolType, constant.MakeBool(b)) }
func (f *function) string(s string) value {
	return f.constant(types.Typ[types.String], constant.MakeString(s))
}

// invoke calls a function, and returns its results in temporaries.
func (f *function) invoke(fn string, results []types.Type, args ...value) (values []value) {
	call := fmt.Sprintf("%s(%s)", fn, list(args))
	switch {
	case len(results) == 0:
		f.emit("%s", call)
	case len(results) > 1:
		for _, t := range results {
			values = append(values, f.temp(t))
		}
		f.emit("%s = %s", list(values), call)
	case f.plain(results[0]).Kind() == reflect.Func:
		// Without the brackets, yaegi puts the result in place of the variable, which can then never be set.
		values = append(values, f.compute(results[0], "(%s)", call))
	default:
		values = append(values, f.compute(results[0], "%s", call))
	}
	return values
}

func list(values []value) string {
	codes := make([]string, len(values))
	for i, v := range values {
		codes[i] = v.code
	}
	return strings.Join(codes, ", ")
}

func (f *function) funcOf(results []types.Type, args []value) reflect.Type {
	var in, out []reflect.Type
	for _, arg := range args {
		in = append(in, f.plain(arg.typ))
	}
	for _, t := range results {
		out = append(out, f.plain(t))
	}
	return reflect.FuncOf(in, out, false)
}

// native calls a compiled function whose parameters and results have the layouts of those given.
func (f *function) native(fn any, results []types.Type, args ...value) []value {
	return f.invoke(f.bind(rtype.View(reflect.ValueOf(fn), f.funcOf(results, args))), results, args...)
}

// reflective calls a function of plain values, for an operation that works on any type.
func (f *function) reflective(body rtype.Body, results []types.Type, args ...value) []value {
	return f.invoke(f.bind(reflect.MakeFunc(f.funcOf(results, args), body)), results, args...)
}

// unary is reflective, for one operand and one result.
func (f *function) unary(op func(reflect.Value) reflect.Value, result types.Type, arg value) value {
	return f.reflective(func(args []reflect.Value) []reflect.Value {
		args[0] = op(args[0])
		return args
	}, one(result), arg)[0]
}

func one(t types.Type) []types.Type { return []types.Type{t} }
