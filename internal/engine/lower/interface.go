package lower

import (
	"fmt"
	"go/types"
	"reflect"
	"sync"
	"unsafe"

	"github.com/lzwlab/lzwlab/internal/engine/rtype"
	"github.com/lzwlab/lzwlab/internal/engine/run"
)

// word returns the table (0) or the data (1) of an interface.
func (f *function) word(v value, i int) value {
	return value{code: f.unfolded(f.atom(v)).code + "." + rtype.FieldName(i), typ: pointerType, class: path}
}

// box puts a concrete value in an interface of type t.
func (f *function) box(v value, t types.Type) value {
	inter, dynamic, plain := f.real(t), f.real(v.typ), f.plain(t)
	table, pos := rtype.Word(dynamic), f.pos
	f.last = append(f.last, func() {
		if table = rtype.Table(inter, dynamic); table == nil {
			f.pos = pos
			f.refuse("the use of %s as %s", dynamic, inter)
		}
	})
	pack := func(v reflect.Value) reflect.Value {
		return rtype.Any{Type: table, Data: rtype.Words(v.Interface()).Data}.Plain(plain)
	}
	switch {
	case v.known.IsValid() && inter.NumMethod() == 0:
		return f.fixedValue(t, pack(v.known))
	case dynamic.Kind() == reflect.Pointer:
		return f.native(func(p unsafe.Pointer) rtype.Any { return rtype.Any{Type: table, Data: p} }, one(t), v)[0]
	}
	return f.unary(pack, t, v)
}

// changeInterface converts between interface types, where that cannot fail.
func (f *function) changeInterface(v value, t types.Type) value {
	match, inter, zero := f.matcher(t), f.real(t), reflect.Zero(f.plain(t))
	return f.unary(func(v reflect.Value) reflect.Value {
		x := rtype.Unwrap(v)
		if x == nil {
			return zero
		}
		result, ok := match(x)
		if !ok {
			// The value entered its interface before its type lost a method.
			run.Fault("interface conversion: " + mismatch(inter, reflect.TypeOf(x), inter))
		}
		return result
	}, t, v)
}

// renew gives the content of an empty interface the newest version of its type.
func (c *Compiler) renew(x rtype.Any) rtype.Any {
	if x.Type != nil {
		x.Type = rtype.Word(c.newest(reflect.TypeOf(x.Value())))
	}
	return x
}

// matcher returns a function that gives the content of an interface as a plain t, if it is one.
func (c *Compiler) matcher(t types.Type) func(x any) (reflect.Value, bool) {
	want, plain := c.real(t), c.plain(t)
	zero := reflect.Zero(plain)
	if !isInterface(t) {
		return func(x any) (reflect.Value, bool) {
			have := reflect.TypeOf(x)
			if have != want && (x == nil || have.Kind() != want.Kind() || c.newest(have) != c.newest(want)) {
				return zero, false
			}
			return reflect.ValueOf(rtype.Any{Type: rtype.Word(plain), Data: rtype.Words(x).Data}.Value()), true
		}
	}
	var tables sync.Map
	return func(x any) (reflect.Value, bool) {
		if x == nil {
			return zero, false
		}
		have := c.newest(reflect.TypeOf(x))
		table, ok := tables.Load(have)
		if !ok {
			found := rtype.Table(want, have)
			if found == nil {
				found = rtype.Table(want, reflect.TypeOf(x))
			}
			table, _ = tables.LoadOrStore(have, found)
		}
		if table == unsafe.Pointer(nil) {
			return zero, false
		}
		return rtype.Any{Type: table.(unsafe.Pointer), Data: rtype.Words(x).Data}.Plain(plain), true
	}
}

// assert is the expression x.(t).
func (f *function) assert(x value, t types.Type, commaOK bool) []value {
	match := f.matcher(t)
	if commaOK {
		return f.reflective(func(args []reflect.Value) []reflect.Value {
			v, ok := match(rtype.Unwrap(args[0]))
			return []reflect.Value{v, reflect.ValueOf(ok)}
		}, []types.Type{t, boolType}, x)
	}
	static, want := f.real(x.typ), f.real(t)
	f.mark(f.pos)
	return []value{f.unary(func(x reflect.Value) reflect.Value {
		v, ok := match(rtype.Unwrap(x))
		if !ok {
			run.Fault("interface conversion: " + mismatch(static, reflect.TypeOf(rtype.Unwrap(x)), want))
		}
		return v
	}, t, x)}
}

// mismatch words a failed assertion as the runtime does.
func mismatch(static, have, want reflect.Type) string {
	switch {
	case have == nil && want.Kind() == reflect.Interface:
		return fmt.Sprintf("interface is nil, not %s", want)
	case have == nil:
		return fmt.Sprintf("%s is nil, not %s", static, want)
	case want.Kind() == reflect.Interface:
		return fmt.Sprintf("%s is not %s: missing method %s", have, want, rtype.MissingMethod(want, have))
	case have.String() == want.String():
		return fmt.Sprintf("%s is %s, not %s (types from different scopes)", static, have, want)
	}
	return fmt.Sprintf("%s is %s, not %s", static, have, want)
}

func (f *function) fault(text string) { f.native(run.Fault, nil, f.string(text)) }
