package rtype

import (
	"go/token"
	"reflect"
	"slices"
	"sync/atomic"
	"unsafe"
)

// A Draft is a type in the making. Its size is known from the start, so other
// types, and its own definition, can be built on it before it is defined.
type Draft struct {
	h       *header
	extra   *uncommon
	params  []*header // of a function
	methods []method
}

var serial atomic.Uint32

// Declare starts a type that prints as text and has room for so many methods.
// It is a named type if pkgPath is not empty. The shape has the kind and the
// layout of the type, and if it is a function, as many parameters and results.
func Declare(text, pkgPath string, shape reflect.Type, methods int) *Draft {
	params := 0
	if shape.Kind() == reflect.Func {
		params = shape.NumIn() + shape.NumOut()
	}
	extraAt := descriptorSize(shape.Kind())
	paramsAt := extraAt + unsafe.Sizeof(uncommon{})
	methodsAt := paramsAt + uintptr(params)*unsafe.Sizeof(uintptr(0))
	size := methodsAt + uintptr(methods+1)*unsafe.Sizeof(method{})
	memory := unsafe.Pointer(keep(&make([]uint64, size/8+1)[0]))

	d := &Draft{
		h:       (*header)(memory),
		extra:   (*uncommon)(unsafe.Add(memory, extraAt)),
		params:  unsafe.Slice((**header)(unsafe.Add(memory, paramsAt)), params),
		methods: unsafe.Slice((*method)(unsafe.Add(memory, methodsAt)), methods),
	}
	*d.h = *headerOf(keep(shape))
	d.h.flags = d.h.flags&^(flagExtraStar|flagNamed) | flagUncommon
	d.h.hash = serial.Add(1) * 0x9e3779b1
	d.h.str = name{text: text}.register()
	d.h.ptrToThis = 0
	d.extra.methodsOffset = uint32(methodsAt - extraAt)
	if pkgPath != "" {
		d.h.flags |= flagNamed
		d.extra.pkgPath = name{text: pkgPath}.register()
	}
	d.Define(shape)
	return d
}

// Type returns the type, which stays the same while the draft is completed.
func (d *Draft) Type() reflect.Type { return d.h.toType() }

// Pointer starts the type of a pointer to d, with room for so many methods.
func (d *Draft) Pointer(methods int) *Draft {
	p := Declare("*"+d.Type().String(), "", reflect.TypeFor[*byte](), methods)
	as[elemType](p.h).elem = d.h
	d.h.ptrToThis = register(unsafe.Pointer(p.h))
	return p
}

// Define gives the draft the elements, fields, parameters or interface methods of like.
func (d *Draft) Define(like reflect.Type) {
	from := headerOf(keep(like))
	bytes := func(h *header) []byte {
		return unsafe.Slice((*byte)(unsafe.Pointer(h)), descriptorSize(like.Kind()))[unsafe.Sizeof(header{}):]
	}
	copy(bytes(d.h), bytes(from))
	switch like.Kind() {
	case reflect.Func:
		for i, t := range Parts(like) {
			d.params[i] = headerOf(t)
		}
	case reflect.Interface:
		// A compiled interface refers to its methods by offsets that hold only for itself.
		methods := make([]Method, like.NumMethod())
		for i := range methods {
			m := like.Method(i)
			methods[i] = Method{Name: m.Name, PkgPath: m.PkgPath, Type: m.Type}
		}
		d.DefineInterface(methods)
	}
}

// DefineStruct gives a draft of a struct its fields, which may be embedded.
func (d *Draft) DefineStruct(fields []reflect.StructField) {
	s := as[structType](d.h)
	s.fields = keep(slices.Clone(s.fields))
	for i, f := range fields {
		s.fields[i].name = name{text: f.Name, tag: string(f.Tag), embedded: f.Anonymous}.encode()
		s.fields[i].typ = headerOf(f.Type)
		if f.PkgPath != "" {
			s.pkgPath = name{text: f.PkgPath}.encode()
		}
	}
}

// StructOf is [reflect.StructOf], but leaves blank fields out of comparisons.
func StructOf(fields []reflect.StructField) reflect.Type {
	t := reflect.StructOf(fields)
	blank := func(f reflect.StructField) bool { return f.Name == "_" }
	if !t.Comparable() || !slices.ContainsFunc(fields, blank) || !Supported().Types {
		return t
	}
	compared := slices.DeleteFunc(slices.Collect(t.Fields()), blank)
	if h := headerOf(t); h.str < 0 { // made at run time, and so not read-only
		h.equal = func(a, b unsafe.Pointer) bool {
			return !slices.ContainsFunc(compared, func(f reflect.StructField) bool {
				return !headerOf(f.Type).equal(unsafe.Add(a, f.Offset), unsafe.Add(b, f.Offset))
			})
		}
	}
	return t
}

// A Method belongs to a type or to an interface. Lists of methods are in the
// compiler's order: by name, with the exported ones first.
type Method struct {
	Name    string
	PkgPath string       // empty if the name is exported
	Type    reflect.Type // without the receiver
	// ByWord and ByValue are the code of a concrete method, as functions whose
	// first parameter is the data word of an interface, or the receiver itself.
	ByWord, ByValue Entry
}

func (m Method) register() (text, typ int32) {
	return name{text: m.Name, pkgPath: m.PkgPath}.register(), register(unsafe.Pointer(headerOf(m.Type)))
}

// DefineInterface gives a draft of an interface its methods.
func (d *Draft) DefineInterface(methods []Method) {
	list := make([]interfaceMethod, len(methods))
	for i, m := range methods {
		list[i].name, list[i].typ = m.register()
	}
	as[interfaceType](d.h).methods = keep(list)
}

// SetMethods fills the room that was declared for methods.
func (d *Draft) SetMethods(methods []Method) {
	for i, m := range methods {
		d.methods[i].name, d.methods[i].typ = m.register()
		d.methods[i].wordEntry, d.methods[i].valueEntry = int32(m.ByWord), int32(m.ByValue)
		d.extra.count++
		if token.IsExported(m.Name) {
			d.extra.exported++
		}
	}
}

// IsWord reports whether an interface holds a value of type t in its data
// word, and not a pointer to the value.
func IsWord(t reflect.Type) bool {
	h := headerOf(t)
	return h.size == unsafe.Sizeof(uintptr(0)) && h.ptrBytes == h.size
}
