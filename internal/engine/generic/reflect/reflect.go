// Package reflect stands in for the generic functions of the standard package.
package reflect

import "reflect"

// TypeFor returns the type T.
func TypeFor[T any]() reflect.Type { return reflect.TypeOf(new(T)).Elem() }

// TypeAssert returns the content of v, if it is a T.
func TypeAssert[T any](v reflect.Value) (content T, ok bool) {
	content, ok = v.Interface().(T)
	return content, ok
}
