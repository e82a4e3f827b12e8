// Package buffer changes the length of slices, reusing their memory where it can.
package buffer

// Resize returns s with the length n. If the capacity of s is too small, it returns
// a new slice of zeros.
func Resize[T any](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n)
	}
	return s[:n]
}

// Lengthen returns s, or a copy of it, with at least n elements.
func Lengthen[T any](s []T, n int) []T {
	if n <= len(s) {
		return s
	}
	longer := Resize(s, n)
	if n > cap(s) {
		copy(longer, s)
	}
	return longer
}
