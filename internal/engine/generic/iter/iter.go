// Package iter stands in for the generic functions of the standard package.
package iter

import (
	"iter"

	"github.com/lzwlab/lzwlab/internal/engine/generic/compiled"
)

// Pull runs seq as a coroutine that takes turns with the caller of next.
func Pull[V any](seq iter.Seq[V]) (next func() (V, bool), stop func()) {
	var current V
	advance, stop := compiled.Pull(func(yield func() bool) {
		seq(func(v V) bool {
			current = v
			return yield()
		})
	})
	return func() (zero V, ok bool) {
		if advance() {
			return current, true
		}
		return zero, false
	}, stop
}

type pair[K, V any] struct {
	key   K
	value V
}

// Pull2 is [Pull] for pairs.
func Pull2[K, V any](seq iter.Seq2[K, V]) (next func() (K, V, bool), stop func()) {
	nextPair, stop := Pull(func(yield func(pair[K, V]) bool) {
		seq(func(key K, value V) bool { return yield(pair[K, V]{key, value}) })
	})
	return func() (K, V, bool) {
		p, ok := nextPair()
		return p.key, p.value, ok
	}, stop
}
