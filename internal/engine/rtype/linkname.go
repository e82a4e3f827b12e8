package rtype

import "unsafe"

// The functions of the runtime that this package calls. The Go project has
// promised to keep the name and the signature of each (go.dev/issue/67401).

// register returns the number by which a descriptor made at run time refers
// to a name, a type or code, and keeps that alive.
//
//go:linkname register reflect.addReflectOff
func register(unsafe.Pointer) int32

// typesByString returns the unnamed types in the binary that print as s.
//
//go:linkname typesByString reflect.typesByString
func typesByString(s string) []*header

//go:linkname unsafeNew reflect.unsafe_New
func unsafeNew(t *Descriptor) unsafe.Pointer

//go:linkname typedmemmove reflect.typedmemmove
func typedmemmove(t *Descriptor, to, from unsafe.Pointer)

//go:linkname typedmemclr reflect.typedmemclr
func typedmemclr(t *Descriptor, p unsafe.Pointer)

//go:linkname typedslicecopy reflect.typedslicecopy
func typedslicecopy(elem *Descriptor, to, from Slice) int

//go:linkname makeslice runtime.makeslice
func makeslice(elem *Descriptor, length, capacity int) unsafe.Pointer

//go:linkname growslice runtime.growslice
func growslice(data unsafe.Pointer, newLength, oldCapacity, added int, elem *Descriptor) Slice

//go:linkname makemap reflect.makemap
func makemap(t *Descriptor, size int) unsafe.Pointer

//go:linkname mapaccess runtime.mapaccess2
func mapaccess(t *Descriptor, m, key unsafe.Pointer) (unsafe.Pointer, bool)

//go:linkname mapaccess32 runtime.mapaccess2_fast32
func mapaccess32(t *Descriptor, m unsafe.Pointer, key uint32) (unsafe.Pointer, bool)

//go:linkname mapaccess64 runtime.mapaccess2_fast64
func mapaccess64(t *Descriptor, m unsafe.Pointer, key uint64) (unsafe.Pointer, bool)

//go:linkname mapaccessString runtime.mapaccess2_faststr
func mapaccessString(t *Descriptor, m unsafe.Pointer, key string) (unsafe.Pointer, bool)

//go:linkname mapassign runtime.mapassign
func mapassign(t *Descriptor, m, key unsafe.Pointer) unsafe.Pointer

//go:linkname mapassign32 runtime.mapassign_fast32
func mapassign32(t *Descriptor, m unsafe.Pointer, key uint32) unsafe.Pointer

//go:linkname mapassign64 runtime.mapassign_fast64
func mapassign64(t *Descriptor, m unsafe.Pointer, key uint64) unsafe.Pointer

//go:linkname mapassignString runtime.mapassign_faststr
func mapassignString(t *Descriptor, m unsafe.Pointer, key string) unsafe.Pointer

//go:linkname mapdelete runtime.mapdelete
func mapdelete(t *Descriptor, m, key unsafe.Pointer)
