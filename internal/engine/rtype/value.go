package rtype

import (
	"reflect"
	"sync"
	"unsafe"
)

// View returns a copy of v as a value of type t, which has the same layout.
func View(v reflect.Value, t reflect.Type) reflect.Value {
	if v.Type() == t {
		return v
	}
	p := reflect.New(v.Type())
	p.Elem().Set(v)
	return reflect.NewAt(t, p.UnsafePointer()).Elem()
}

// Any is the two words of an interface. With methods, the first is a table of
// them and not a type.
type Any struct{ Type, Data unsafe.Pointer }

// Words takes x apart.
func Words(x any) Any { return *(*Any)(unsafe.Pointer(&x)) }

// Value puts an interface without methods together.
func (a Any) Value() any { return *(*any)(unsafe.Pointer(&a)) }

// Word returns the first word of an interface without methods that holds a t.
func Word(t reflect.Type) unsafe.Pointer { return unsafe.Pointer(headerOf(t)) }

// Unwrap returns the content of a value of a plain interface type.
func Unwrap(v reflect.Value) any {
	a := Any{v.Field(0).UnsafePointer(), v.Field(1).UnsafePointer()}
	if a.Type != nil && v.Type() == plainInterface() {
		a.Type = unsafe.Pointer((*itab)(a.Type).typ)
	}
	return a.Value()
}

// Plain returns the words as a value of the plain interface type t.
func (a Any) Plain(t reflect.Type) reflect.Value {
	return reflect.ValueOf(Any{Word(t), unsafe.Pointer(&a)}.Value())
}

// Table returns the first word of a value of the interface type inter that
// holds a t, or nil if t does not implement inter.
func Table(inter, t reflect.Type) unsafe.Pointer {
	if inter.NumMethod() == 0 {
		return Word(t)
	}
	if !t.Implements(inter) {
		return nil
	}
	p := reflect.New(inter)
	p.Elem().Set(reflect.Zero(t))
	return (*Any)(p.UnsafePointer()).Type
}

// MethodAt returns method i of a [Table], as a value of a func type whose
// first parameter is the data word. It panics as a call on a nil interface does.
func MethodAt(table unsafe.Pointer, i int) unsafe.Pointer {
	return unsafe.Add(unsafe.Pointer(&(*itab)(table).entries), uintptr(i)*unsafe.Sizeof(uintptr(0)))
}

// Func returns the func of type t whose one word is closure.
func Func(t reflect.Type, closure unsafe.Pointer) reflect.Value {
	return reflect.ValueOf(Any{Word(t), closure}.Value())
}

// A Body is the implementation of a function, as [reflect.MakeFunc] takes it.
type Body = func([]reflect.Value) []reflect.Value

// BodyOf returns the body of a function that [reflect.MakeFunc] made. Calling
// it spares a journey through the calling convention and back.
func BodyOf(fn reflect.Value) Body {
	return *(*Body)(unsafe.Add(Words(fn.Interface()).Data, bodyOffset()))
}

var bodyOffset = sync.OnceValue(func() uintptr {
	body := func([]reflect.Value) []reflect.Value { return nil }
	closure := Words(reflect.MakeFunc(reflect.TypeFor[func()](), body).Interface()).Data
	offset := uintptr(0)
	for *(*uintptr)(unsafe.Add(closure, offset)) != uintptr(Words(body).Data) {
		offset += unsafe.Sizeof(offset)
	}
	return offset
})

// MissingMethod returns the first method of the interface inter that t lacks.
func MissingMethod(inter, t reflect.Type) string {
	for m := range inter.Methods() {
		single := Declare("interface", "", reflect.TypeFor[error](), 0)
		single.DefineInterface([]Method{{Name: m.Name, PkgPath: m.PkgPath, Type: m.Type}})
		if !t.Implements(single.Type()) {
			return m.Name
		}
	}
	return ""
}
