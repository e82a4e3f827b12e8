// Package maphash stands in for the generic code of hash/maphash.
package maphash

import (
	"hash/maphash"

	"github.com/lzwlab/lzwlab/internal/engine/generic/compiled"
)

// Comparable returns a hash that is the same for equal values.
func Comparable[T comparable](seed maphash.Seed, v T) uint64 { return compiled.HashComparable(seed, v) }

// WriteComparable adds v to a hash.
func WriteComparable[T comparable](h *maphash.Hash, v T) { compiled.WriteComparable(h, v) }

// A ComparableHasher hashes values so as to agree with ==. It came with Go 1.27.
type ComparableHasher[T comparable] struct{}

// Hash adds v to a hash.
func (ComparableHasher[T]) Hash(h *maphash.Hash, v T) { compiled.WriteComparable(h, v) }

// Equal reports whether a == b.
func (ComparableHasher[T]) Equal(a, b T) bool { return a == b }
