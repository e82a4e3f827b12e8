package run

import (
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"strings"
)

// thrown wraps the value of a cell's panic, so that the interpreter does not
// call its methods. It prints as the value, for compiled code that recovers it.
type thrown struct{ value any }

func (t thrown) Format(f fmt.State, verb rune) { fmt.Fprintf(f, fmt.FormatString(f, verb), t.value) }

// String is for the runtime, if a goroutine of compiled code dies of the panic.
func (t thrown) String() string { return describe(t.value) }

// Panic is the built-in panic.
func Panic(value any) {
	if value == nil {
		value = new(runtime.PanicNilError)
	}
	if t := current(); t != nil {
		t.forgetPanic()
		t.thrown = value
	}
	panic(thrown{value})
}

func (t *task) forgetPanic() { t.trace, t.unwound, t.thrown = nil, 0, nil }

// A runtimeError is a panic that the Go runtime would have raised.
type runtimeError string

func (e runtimeError) Error() string { return string(e) }
func (runtimeError) RuntimeError()   {}

// Fault panics with a runtime.Error that has this text.
func Fault(text string) { Panic(runtimeError(text)) }

// Provoked returns the error that the runtime raises for op.
func Provoked(op func()) error { return catch(op).value.(error) }

// NilFault is the text of the error that a nil pointer causes.
const NilFault = "runtime error: invalid memory address or nil pointer dereference"

// translate turns what package reflect says of a fault into what Go says.
func translate(r any) any {
	switch r := r.(type) {
	case thrown:
		return r.value
	case *reflect.ValueError:
		if r.Kind == reflect.Invalid && !raisedForCell(origin()) {
			return runtimeError(NilFault)
		}
	case string:
		switch r {
		case "reflect: Call using zero Value argument", "reflect.Value.Call: call of nil function":
			return runtimeError(NilFault)
		case "reflect.MakeSlice: negative len":
			return runtimeError("runtime error: makeslice: len out of range")
		case "reflect.MakeSlice: negative cap", "reflect.MakeSlice: len > cap":
			return runtimeError("runtime error: makeslice: cap out of range")
		case "reflect.MakeChan: negative buffer size":
			return runtimeError("makechan: size out of range")
		}
	case runtime.Error:
		if r.Error() == "runtime: allocation size out of range" {
			return runtimeError("runtime error: makeslice: len out of range")
		}
	}
	return r
}

// origin returns the compiled functions that raised the current panic, from
// the innermost to the one that the interpreter called.
func origin() (names []string) {
	// The first panic lies deepest, under those of the interpreter raising it again.
	inside := false
	for name := range callersUntilCatch() {
		switch {
		case name == "runtime.gopanic":
			names, inside = nil, true
		case strings.Contains(name, "/yaegi/"):
			inside = false
		case inside:
			names = append(names, name)
		}
	}
	return names
}

// raisedForCell reports whether a panic came from a function that the cell
// called, and not from the interpreter's own use of package reflect.
func raisedForCell(origin []string) bool { return slices.Contains(origin, "reflect.Value.call") }

// deduce returns the value of the current panic if its origin tells, or nil.
func deduce() any {
	switch names := origin(); {
	case len(names) == 0 || raisedForCell(names):
	case names[0] == "runtime.panicdivide":
		return runtimeError("runtime error: integer divide by zero")
	case strings.HasPrefix(names[0], "reflect.flag.") || strings.HasPrefix(names[0], "reflect.Value."):
		return runtimeError(NilFault)
	}
	return nil
}

// maxUnwound is how many frames a panic leaves one by one when nothing can
// recover it. Each costs the interpreter time in proportion to those before.
const maxUnwound = 200

// Unwind notes that a panic is leaving a function, which was at site, if known.
func Unwind(site *Site) {
	t := current()
	if t == nil {
		return
	}
	if site != nil && !slices.Contains(t.trace, site) {
		t.trace = append(t.trace, site)
	}
	if t.unwound++; t.unwound == maxUnwound && t.thrown == nil {
		t.thrown = deduce()
	}
	if t.unwound > maxUnwound {
		Check()
		if t.guards == 0 && t.thrown != nil {
			t.fail(&Panicking{value: t.thrown})
			t.die()
		}
	}
}

// fail stops the group for a panic that nothing recovered.
func (t *task) fail(p *Panicking) {
	f := &Failure{Status: 2, Trace: t.trace}
	t.forgetPanic()
	if catch(func() { f.Message = describe(p.value) }) != nil {
		f.Message = fmt.Sprintf("a value of type %T, which panicked when it was printed", p.value)
	}
	t.group.stop(f)
}

// describe words a panic's value as the runtime does, but shows a value where that shows an address.
func describe(value any) string {
	switch value := value.(type) {
	case error:
		return value.Error()
	case fmt.Stringer:
		return value.String()
	}
	switch t := reflect.TypeOf(value); {
	case t.PkgPath() == "" && (t.Kind() <= reflect.Complex128 || t.Kind() == reflect.String):
		return fmt.Sprint(value)
	case t.Kind() == reflect.String:
		return fmt.Sprintf("%T(%q)", value, value)
	case t.Kind() <= reflect.Complex128:
		return fmt.Sprintf("%T(%v)", value, value)
	}
	return fmt.Sprintf("(%T) %+v", value, value)
}
