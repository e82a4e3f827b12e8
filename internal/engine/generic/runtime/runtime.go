// Package runtime stands in for the generic functions of the standard package.
package runtime

import (
	"runtime"
	"unsafe"

	"github.com/lzwlab/lzwlab/internal/engine/generic/compiled"
)

// AddCleanup has cleanup called with arg at some time after p has become unreachable.
func AddCleanup[T, S any](p *T, cleanup func(S), arg S) runtime.Cleanup {
	return compiled.AddCleanup(unsafe.Pointer(p), bind(cleanup, arg))
}

// bind is a function of its own, so that its closure cannot keep p alive.
func bind[S any](f func(S), arg S) func() { return func() { f(arg) } }
