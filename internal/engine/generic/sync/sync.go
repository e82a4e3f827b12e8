// Package sync stands in for the generic functions of the standard package.
package sync

import "sync"

// OnceValue returns a function that calls compute once, and returns its result each time.
func OnceValue[T any](compute func() T) func() T {
	var result T
	once := sync.OnceFunc(func() { result = compute() })
	return func() T {
		once()
		return result
	}
}

// OnceValues is [OnceValue] for two results.
func OnceValues[T1, T2 any](compute func() (T1, T2)) func() (T1, T2) {
	var first T1
	var second T2
	once := sync.OnceFunc(func() { first, second = compute() })
	return func() (T1, T2) {
		once()
		return first, second
	}
}
