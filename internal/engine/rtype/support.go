package rtype

import (
	"os"
	"reflect"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"unsafe"
)

// Support says which parts of this package work in the running program. Each
// depends on details of the Go runtime that a new release may change, so each
// is tried once on values that the compiler made.
type Support struct {
	// Types covers [Declare] and [Compiled]. See also [CanDeclare].
	Types bool
	// Methods covers [NewEntry].
	Methods bool
	// Stacks covers [StackUsed], and makes [Goroutine] fast.
	Stacks bool
	// Memory covers [Descriptor], [Map], [MapEntry], [BodyOf], [WithBody] and [MethodValue]. It needs a 64-bit little-endian system.
	Memory bool
}

// Supported returns what works. LZWLAB_PORTABLE switches parts off as if their
// checks had failed: it is 1 for all, or a comma-separated list of types, maps,
// methods, stacks, memory and registers.
func Supported() *Support { return supported() }

var supported = sync.OnceValue(func() *Support {
	s := &Support{Types: Probe("types", headersMatch), Stacks: hasStubs && Probe("stacks", stacksMatch)}
	s.Methods = s.Types && hasStubs && Probe("methods", methodsMatch)
	s.Memory = s.Types && s.Stacks && Probe("memory", memoryMatches)
	return s
})

// Probe reports whether the named check is switched on and passes. A check that panics has failed.
func Probe(name string, check func() bool) (ok bool) {
	off := strings.Split(os.Getenv("LZWLAB_PORTABLE"), ",")
	if slices.Contains(off, name) || slices.Contains(off, "1") {
		return false
	}
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() { _ = recover() }()
	return check()
}

// CanDeclare reports whether [Declare] works for a kind of type.
func CanDeclare(kind reflect.Kind) bool { return Supported().Types && descriptorSize(kind) != 0 }

// Named types of each kind, whose descriptors the compiler made.
type (
	probeArray     [3]int16
	probeChan      chan<- int16
	probeFunc      func(int16) (bool, bool)
	probeInterface interface{ Error() string }
	probeMap       map[int16]bool
	probeSlice     []int16
	probeStruct    struct{ _, B int16 }
	probeInt       int16
)

func (probeInt) Error() string { return "probe" }

// measure returns the size of the descriptor of t, which is a named type of this
// package, by finding the uncommon part that follows it. It returns 0 if it fails.
//
//go:nocheckptr
func measure(t reflect.Type) uintptr {
	const most = 256
	pkgPath := func(t reflect.Type, offset uintptr) int32 {
		return (*uncommon)(unsafe.Add(unsafe.Pointer(headerOf(t)), offset)).pkgPath
	}
	ours := pkgPath(reflect.TypeFor[Entry](), unsafe.Sizeof(header{}))
	for size := unsafe.Sizeof(header{}); size < most; size += unsafe.Sizeof(size) {
		if pkgPath(t, size) == ours {
			return size
		}
	}
	return 0
}

// opaqueSizes holds the sizes of the descriptors that this package copies whole
// and never looks into, so that a change to their fields does no harm.
var opaqueSizes = sync.OnceValue(func() map[reflect.Kind]uintptr {
	sizes := map[reflect.Kind]uintptr{
		reflect.Array: measure(reflect.TypeFor[probeArray]()),
		reflect.Chan:  measure(reflect.TypeFor[probeChan]()),
	}
	Probe("maps", func() bool {
		sizes[reflect.Map] = measure(reflect.TypeFor[probeMap]())
		return true
	})
	return sizes
})

// headersMatch reads compiled descriptors as this package would write them.
func headersMatch() bool {
	for _, t := range []reflect.Type{
		reflect.TypeFor[probeFunc](), reflect.TypeFor[probeInterface](), reflect.TypeFor[probeSlice](), reflect.TypeFor[probeStruct](),
	} {
		h := headerOf(t)
		if h.size != t.Size() || h.kind != uint8(t.Kind()) || h.flags&flagNamed == 0 || measure(t) != descriptorSize(t.Kind()) {
			return false
		}
	}
	elem := headerOf(reflect.TypeFor[int16]())
	fields := as[structType](headerOf(reflect.TypeFor[probeStruct]())).fields
	fn := as[funcType](headerOf(reflect.TypeFor[probeFunc]()))
	if len(fields) != 2 || fields[1].typ != elem || fields[1].offset != 2 || fn.in != 1 || fn.out != 2 ||
		as[elemType](headerOf(reflect.TypeFor[probeSlice]())).elem != elem {
		return false
	}
	made := Declare("p.T", "q/p", reflect.TypeFor[probeStruct](), 0).Type()
	return made.String() == "p.T" && made.PkgPath() == "q/p" && made.Field(1).Name == "B" && made.NumMethod() == 0
}

// methodsMatch reads a compiled table of methods as this package would write it.
func methodsMatch() bool {
	var err error = probeInt(0)
	t := reflect.TypeOf(err)
	extra := (*uncommon)(unsafe.Add(unsafe.Pointer(headerOf(t)), descriptorSize(t.Kind())))
	table := (*itab)((*Any)(unsafe.Pointer(&err)).Type)
	return extra.count == 1 && extra.exported == 1 && uintptr(extra.methodsOffset) == unsafe.Sizeof(uncommon{}) &&
		table.typ == headerOf(t) && table.hash == headerOf(t).hash
}

func stacksMatch() bool {
	const most = 1 << 30
	low, here, high := stackBounds()
	return low < here && here < high && high-low <= most
}
