// Package cmp stands in for the generic functions of the standard package.
package cmp

import "cmp"

// Less orders a NaN before every other value.
func Less[T cmp.Ordered](x, y T) bool { return x < y || x != x && y == y } //nolint:staticcheck // a test for NaN

// Compare returns -1, 0 or 1, in the order of [Less].
func Compare[T cmp.Ordered](x, y T) int {
	switch {
	case x < y:
		return -1
	case x > y:
		return 1
	case x == y:
		return 0
	case Less(x, y):
		return -1
	case Less(y, x):
		return 1
	}
	return 0
}

// Or returns the first value that is not zero.
func Or[T comparable](values ...T) (zero T) {
	for _, v := range values {
		if v != zero {
			return v
		}
	}
	return zero
}
