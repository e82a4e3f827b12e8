package rtype

import (
	"fmt"
	"reflect"
	"runtime"
	"sync"
	"unsafe"
)

// Check reports whether this package can work in the running program. Call
// nothing else if it cannot.
func Check() error { return check() }

var check = sync.OnceValue(func() error {
	if !hasStubs {
		return fmt.Errorf("the %s architecture", runtime.GOARCH)
	}
	if !layoutHolds() {
		return fmt.Errorf("a build with %s", runtime.Version())
	}
	return nil
})

// Named types of each kind, whose descriptors the compiler made.
type (
	probeArray     [3]int16
	probeChan      chan<- int16
	probeFunc      func(int16) (bool, bool)
	probeInterface interface{ Error() string }
	probeMap       map[int16]bool
	probeSlice     []int16
	probeStruct    struct{ _, B int16 }
)

// layoutHolds reads compiled descriptors as this package would write them.
func layoutHolds() bool {
	elem := headerOf(reflect.TypeFor[int16]())
	pkgPath := func(t reflect.Type) int32 {
		return (*uncommon)(unsafe.Add(unsafe.Pointer(headerOf(t)), descriptorSize(t.Kind()))).pkgPath
	}
	// The uncommon part is where we expect it if all of them name one package.
	for _, t := range []reflect.Type{
		reflect.TypeFor[probeArray](), reflect.TypeFor[probeChan](), reflect.TypeFor[probeFunc](),
		reflect.TypeFor[probeInterface](), reflect.TypeFor[probeMap](), reflect.TypeFor[probeSlice](),
		reflect.TypeFor[probeStruct](),
	} {
		h := headerOf(t)
		if h.size != t.Size() || h.kind != uint8(t.Kind()) || h.flags&flagNamed == 0 ||
			pkgPath(t) != pkgPath(reflect.TypeFor[Entry]()) {
			return false
		}
	}
	fields := as[structType](headerOf(reflect.TypeFor[probeStruct]())).fields
	fn := as[funcType](headerOf(reflect.TypeFor[probeFunc]()))
	return len(fields) == 2 && fields[1].typ == elem && fields[1].offset == 2 && fn.in == 1 && fn.out == 2 &&
		as[mapType](headerOf(reflect.TypeFor[probeMap]())).key == elem &&
		as[elemType](headerOf(reflect.TypeFor[probeSlice]())).elem == elem
}
