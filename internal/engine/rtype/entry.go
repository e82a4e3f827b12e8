package rtype

import (
	"errors"
	"reflect"
	"sync/atomic"
	"unsafe"
)

// MaxEntries is how many method entries a process can make. A method takes
// one, or two if its receiver is a value.
const MaxEntries = 1 << 15

// ErrNoEntries reports that a process has made [MaxEntries] entries.
var ErrNoEntries = errors.New("no entries for methods are left")

// An Entry is the code of a method. A method table holds bare code addresses,
// with no room for a closure, so each entry is a stub in assembly that loads
// its own closure and jumps to it.
type Entry int32

var (
	closures [MaxEntries]unsafe.Pointer // read by the stubs
	entries  atomic.Int32
)

// NewEntry returns code that calls fn.
func NewEntry(fn reflect.Value) (Entry, error) {
	i := entries.Add(1) - 1
	if i >= MaxEntries {
		entries.Store(MaxEntries)
		return 0, ErrNoEntries
	}
	closures[i] = Words(fn.Interface()).Data
	return Entry(register(unsafe.Add(firstStub(), i*stubSize()))), nil
}

// Goroutine returns a number that no other live goroutine has.
func Goroutine() uintptr { return uintptr(goroutine()) }

// StackUsed returns how many bytes of its stack the calling goroutine uses.
//
//go:nocheckptr
func StackUsed() uintptr {
	var here byte
	bounds := (*struct{ low, high uintptr })(goroutine())
	return bounds.high - uintptr(unsafe.Pointer(&here))
}
