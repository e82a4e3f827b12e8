package lzw

// resize returns s with the length n, or new zeros if s has no room for that.
func resize[T any](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n)
	}
	return s[:n]
}

// lengthen returns s, or a copy of it, with at least n elements.
func lengthen[T any](s []T, n int) []T {
	if n <= len(s) {
		return s
	}
	longer := resize(s, n)
	if n > cap(s) {
		copy(longer, s)
	}
	return longer
}
