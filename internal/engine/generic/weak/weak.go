// Package weak stands in for the standard package.
package weak

import (
	"unsafe"

	"github.com/lzwlab/lzwlab/internal/engine/generic/compiled"
)

// A Pointer refers to a value without keeping it alive.
type Pointer[T any] struct{ weak compiled.Weak }

// Make returns a weak pointer to what p points to.
func Make[T any](p *T) Pointer[T] { return Pointer[T]{compiled.MakeWeak(unsafe.Pointer(p))} }

// Value returns the pointer, or nil if its value has been collected.
func (p Pointer[T]) Value() *T { return (*T)(p.weak.Value()) }
