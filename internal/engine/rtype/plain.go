package rtype

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unsafe"
)

// An Eraser gives each type its plain form: a type with the same layout in
// memory and in calls, but with no methods, no interfaces, no variadic
// parameters, no channel directions, and with struct fields called F0, F1 and
// so on. A value passes between the two forms unchanged, by [View].
type Eraser struct {
	plain map[reflect.Type]reflect.Type
	// made holds the unnamed maps and structs, by the plain types of their parts.
	made map[string]reflect.Type
}

// NewEraser returns an eraser. It is not safe for concurrent use.
func NewEraser() *Eraser {
	return &Eraser{plain: map[reflect.Type]reflect.Type{}, made: map[string]reflect.Type{}}
}

// Share gives t the plain form of earlier, which differs only in its methods.
func (e *Eraser) Share(t, earlier reflect.Type) { e.plain[t] = e.Plain(earlier) }

// Plain returns the plain form of t, which must be completely defined.
func (e *Eraser) Plain(t reflect.Type) reflect.Type {
	if p := e.plain[t]; p != nil {
		return p
	}
	if t.Name() != "" && (t.Kind() == reflect.Struct || leadsTo(t, t, map[reflect.Type]bool{})) {
		d := Declare(t.String(), "plain", t, 0)
		e.plain[t] = d.Type()
		if t.Kind() == reflect.Struct {
			d.DefineStruct(e.fields(t))
		} else {
			d.Define(e.erase(t))
		}
	} else {
		e.plain[t] = e.erase(t)
	}
	return e.plain[t]
}

func (e *Eraser) erase(t reflect.Type) reflect.Type {
	switch t.Kind() {
	case reflect.Pointer:
		return reflect.PointerTo(e.Plain(t.Elem()))
	case reflect.Slice:
		return reflect.SliceOf(e.Plain(t.Elem()))
	case reflect.Array:
		return reflect.ArrayOf(t.Len(), e.Plain(t.Elem()))
	case reflect.Chan:
		return reflect.ChanOf(reflect.BothDir, e.Plain(t.Elem()))
	case reflect.Func:
		var in, out []reflect.Type
		for p := range t.Ins() {
			in = append(in, e.Plain(p))
		}
		for p := range t.Outs() {
			out = append(out, e.Plain(p))
		}
		return reflect.FuncOf(in, out, false)
	case reflect.Interface:
		if t.NumMethod() == 0 {
			return plainAny()
		}
		return plainInterface()
	case reflect.Map:
		key, elem := e.Plain(t.Key()), e.Plain(t.Elem())
		return e.copyOnce(fmt.Sprintf("map %p %p", key, elem), t, func(d *Draft) {
			m := as[mapType](d.h)
			m.key, m.elem = headerOf(key), headerOf(elem)
		})
	case reflect.Struct:
		fields := e.fields(t)
		var id strings.Builder
		for i, f := range fields {
			fmt.Fprintf(&id, "%s %p;", t.Field(i).Name, f.Type)
		}
		return e.copyOnce(id.String(), t, func(d *Draft) { d.DefineStruct(fields) })
	}
	return Basic(t.Kind())
}

// copyOnce copies a descriptor, so that the copy hashes and compares as t does.
func (e *Eraser) copyOnce(id string, t reflect.Type, edit func(*Draft)) reflect.Type {
	if e.made[id] == nil {
		d := Declare(t.String(), "plain", t, 0)
		edit(d)
		e.made[id] = d.Type()
	}
	return e.made[id]
}

func (e *Eraser) fields(t reflect.Type) []reflect.StructField {
	fields := make([]reflect.StructField, t.NumField())
	for i := range fields {
		f := t.Field(i)
		fields[i] = reflect.StructField{Name: FieldName(i), Type: f.Type}
		if f.IsExported() || f.Anonymous || f.PkgPath == "main" { // no cell reaches the others
			fields[i].Type = e.Plain(f.Type)
		}
	}
	return fields
}

// FieldName returns the name of field i of a plain struct.
func FieldName(i int) string { return "F" + strconv.Itoa(i) }

// leadsTo reports whether the parts of t include target, other than through a named struct.
func leadsTo(t, target reflect.Type, seen map[reflect.Type]bool) bool {
	if seen[t] {
		return t == target
	}
	seen[t] = true
	if t.Kind() == reflect.Interface || t.Kind() == reflect.Struct && t.Name() != "" {
		return false
	}
	for _, part := range Parts(t) {
		if leadsTo(part, target, seen) {
			return true
		}
	}
	return false
}

// Parts lists the types that t is made of.
func Parts(t reflect.Type) (parts []reflect.Type) {
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Chan:
		return []reflect.Type{t.Elem()}
	case reflect.Map:
		return []reflect.Type{t.Key(), t.Elem()}
	case reflect.Func:
		return slices.AppendSeq(slices.Collect(t.Ins()), t.Outs())
	case reflect.Struct:
		for f := range t.Fields() {
			parts = append(parts, f.Type)
		}
	case reflect.Interface:
		for m := range t.Methods() {
			parts = append(parts, m.Type)
		}
	}
	return parts
}

var (
	plainAny       = sync.OnceValue(func() reflect.Type { return twoWords(reflect.TypeFor[any]()) })
	plainInterface = sync.OnceValue(func() reflect.Type { return twoWords(reflect.TypeFor[error]()) })
)

// twoWords returns a struct of two pointers that compares as the interface t does.
func twoWords(t reflect.Type) reflect.Type {
	d := Declare("plain."+t.String(), "plain", reflect.TypeFor[struct{ F0, F1 unsafe.Pointer }](), 0)
	d.h.equal = headerOf(t).equal
	d.h.flags &^= flagRegularMemory
	return d.Type()
}

// Basic returns the predeclared type of a kind, or unsafe.Pointer.
func Basic(kind reflect.Kind) reflect.Type {
	return reflect.TypeOf([...]any{
		reflect.Bool: false, reflect.String: "", reflect.UnsafePointer: unsafe.Pointer(nil),
		reflect.Int: 0, reflect.Int8: int8(0), reflect.Int16: int16(0), reflect.Int32: int32(0), reflect.Int64: int64(0),
		reflect.Uint: uint(0), reflect.Uint8: uint8(0), reflect.Uint16: uint16(0), reflect.Uint32: uint32(0),
		reflect.Uint64: uint64(0), reflect.Uintptr: uintptr(0),
		reflect.Float32: float32(0), reflect.Float64: 0.0, reflect.Complex64: complex64(0), reflect.Complex128: 0i,
	}[kind])
}
