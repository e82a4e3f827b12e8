// Package unique stands in for the standard package. Its handles compare as
// the standard ones do, but save no memory.
package unique

// A Handle is equal to the handles of equal values.
type Handle[T comparable] struct{ value T }

// Make returns the handle of a value.
func Make[T comparable](value T) Handle[T] { return Handle[T]{value} }

// Value returns what the handle was made from.
func (h Handle[T]) Value() T { return h.value }
