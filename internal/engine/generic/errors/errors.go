// Package errors stands in for the generic functions of the standard package.
package errors

import "errors"

// AsType returns the first error of type E in the tree of err.
func AsType[E error](err error) (found E, ok bool) {
	ok = errors.As(err, &found)
	return found, ok
}
