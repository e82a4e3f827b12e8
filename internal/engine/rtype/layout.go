// Package rtype makes run-time types that package reflect cannot: named types,
// recursive types, interfaces, and types with methods. To compiled code they
// are like any other, so fmt, encoding/json and errors treat a cell's types as
// they would a compiled program's.
//
// It is the one place that knows how the Go runtime lays out its type
// descriptors, and that calls the runtime's own functions. [Supported] tries
// that knowledge on the running program. Like the types of package reflect,
// those made here are never freed.
package rtype

import (
	"encoding/binary"
	"go/token"
	"reflect"
	"sync"
	"unsafe"
)

// header is the start of every type descriptor.
type header struct {
	size       uintptr
	ptrBytes   uintptr
	hash       uint32
	flags      uint8
	align      uint8
	fieldAlign uint8
	kind       uint8
	equal      func(a, b unsafe.Pointer) bool
	gcData     *byte
	str        int32
	ptrToThis  int32
}

// The bits of header.flags.
const (
	flagUncommon      = 1 << 0
	flagExtraStar     = 1 << 1
	flagNamed         = 1 << 2
	flagRegularMemory = 1 << 3
)

// The descriptors that this package looks into.
//
//nolint:unused // the runtime reads the fields
type (
	elemType struct { // a pointer or a slice
		header
		elem *header
	}
	funcType struct { // the parameters and results follow the uncommon part
		header
		in, out uint16
	}
	interfaceType struct {
		header
		pkgPath *byte
		methods []interfaceMethod
	}
	structType struct {
		header
		pkgPath *byte
		fields  []structField
	}
)

type structField struct {
	name   *byte
	typ    *header
	offset uintptr
}

type interfaceMethod struct{ name, typ int32 }

// uncommon follows the descriptor of a type that has a name or methods.
type uncommon struct {
	pkgPath         int32
	count, exported uint16
	methodsOffset   uint32
	_               uint32
}

// A method has two entries: one takes the data word of an interface as its
// receiver, and the other a value of the type.
type method struct{ name, typ, wordEntry, valueEntry int32 }

// itab is the first word of an interface that has methods.
type itab struct {
	inter, typ *header
	hash       uint32
	entries    [1]uintptr
}

func descriptorSize(kind reflect.Kind) uintptr {
	switch kind {
	case reflect.Pointer, reflect.Slice:
		return unsafe.Sizeof(elemType{})
	case reflect.Array, reflect.Chan, reflect.Map:
		return opaqueSizes()[kind]
	case reflect.Func:
		return unsafe.Sizeof(funcType{})
	case reflect.Interface:
		return unsafe.Sizeof(interfaceType{})
	case reflect.Struct:
		return unsafe.Sizeof(structType{})
	}
	return unsafe.Sizeof(header{})
}

func headerOf(t reflect.Type) *header {
	return (*header)((*Any)(unsafe.Pointer(&t)).Data)
}

func (h *header) toType() reflect.Type {
	return reflect.TypeOf(Any{Type: unsafe.Pointer(h)}.Value())
}

// as returns the whole descriptor that h starts.
func as[T any](h *header) *T { return (*T)(unsafe.Pointer(h)) }

// Compiled returns the named types that print as text, as far as the binary
// has a pointer to them, or a method that returns them.
func Compiled(text string) (found []reflect.Type) {
	if !Supported().Types {
		return nil
	}
	for _, h := range append(typesByString("*"+text), typesByString("func() "+text)...) {
		found = append(found, Parts(h.toType())[0])
	}
	return found
}

// The collector does not look inside our descriptors, so what they point at is kept here.
var kept struct {
	sync.Mutex
	values []any
}

func keep[T any](v T) T {
	kept.Lock()
	defer kept.Unlock()
	kept.values = append(kept.values, v)
	return v
}

// A name is that of a type, a package, a field or a method.
type name struct {
	text, tag string
	pkgPath   string // of a method that is not exported
	embedded  bool
}

func (n name) encode() *byte {
	b := binary.AppendUvarint([]byte{0}, uint64(len(n.text)))
	b = append(b, n.text...)
	if token.IsExported(n.text) {
		b[0] |= 1 << 0
	}
	if n.tag != "" {
		b[0] |= 1 << 1
		b = append(binary.AppendUvarint(b, uint64(len(n.tag))), n.tag...)
	}
	if n.pkgPath != "" {
		b[0] |= 1 << 2
		b = binary.NativeEndian.AppendUint32(b, uint32(name{text: n.pkgPath}.register()))
	}
	if n.embedded {
		b[0] |= 1 << 3
	}
	return keep(&b[0])
}

func (n name) register() int32 { return register(unsafe.Pointer(n.encode())) }
