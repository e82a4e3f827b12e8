// Package cmp stands in for the generic functions of the standard package.
package cmp

// Or returns the first value that is not zero.
func Or[T comparable](values ...T) (zero T) {
	for _, v := range values {
		if v != zero {
			return v
		}
	}
	return zero
}
