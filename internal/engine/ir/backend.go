package ir

import "reflect"

// A Backend runs functions.
type Backend interface {
	// Compile sets the Compiled field of each function. The Func of a [Closure]
	// instruction is compiled already, or comes earlier in the list.
	Compile(funcs []*Func)
	// NewSlot returns a slot, with no body yet, for a function of type t.
	NewSlot(t reflect.Type) Slot
}

// A Code is a compiled function.
type Code interface {
	// Bind returns the function as an ordinary func value, with the values of its Captures.
	Bind(captures []reflect.Value) reflect.Value
}

// A Slot is a declared function whose body can be replaced, so that its callers
// reach the newest declaration. It is safe for concurrent use.
type Slot interface {
	// Value returns a func value that calls the current body.
	Value() reflect.Value
	// Set replaces the body with one that the same back end has compiled.
	Set(Code)
	// SetLazy has the next call run load first, which must call Set.
	SetLazy(load func())
}
