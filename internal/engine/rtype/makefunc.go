package rtype

import (
	"reflect"
	"runtime"
	"unsafe"
)

// A Body is the implementation of a function, as [reflect.MakeFunc] takes it.
type Body = func([]reflect.Value) []reflect.Value

// A madeFunc is what a func value from [reflect.MakeFunc] points at.
type madeFunc struct {
	code   uintptr
	layout [4]uintptr // the same for all functions of one type
	body   Body
}

// madeFuncCode is their code, once [Supported] has found that Memory works.
var madeFuncCode uintptr

// BodyOf returns the body of a function, given as its one word, if
// [reflect.MakeFunc] made it, and otherwise nil.
//
//go:nocheckptr
func BodyOf(closure unsafe.Pointer) Body {
	if *(*uintptr)(closure) != madeFuncCode {
		return nil
	}
	return (*madeFunc)(closure).body
}

// WithBody copies a function that [reflect.MakeFunc] made, with another body, which
// costs far less than to make one. The caller must keep the model alive as long as the copy.
func WithBody(model unsafe.Pointer, body Body) unsafe.Pointer {
	made := *(*madeFunc)(model)
	made.body = body
	return unsafe.Pointer(&made)
}

//go:nocheckptr
func madeFuncsMatch() bool {
	first := func(args []reflect.Value) []reflect.Value { return args[:1] }
	second := func(args []reflect.Value) []reflect.Value { return args[1:] }
	model := FuncWord(reflect.MakeFunc(reflect.TypeFor[func(a, b string) string](), first))
	madeFuncCode = *(*uintptr)(model)
	if *(*uintptr)(unsafe.Add(model, unsafe.Offsetof(madeFunc{}.body))) != uintptr(Words(first).Data) {
		return false
	}
	defer runtime.KeepAlive(model)
	copied := WithBody(model, second)
	return (*(*func(a, b string) string)(unsafe.Pointer(&copied)))("a", "b") == "b"
}
