// Package iter stands in for the generic functions of the standard package.
package iter

import "iter"

// Pull runs seq on a goroutine that takes turns with the caller of next.
func Pull[V any](seq iter.Seq[V]) (next func() (V, bool), stop func()) {
	var (
		current       V
		started, over bool
		failure       any
	)
	resume, paused := make(chan bool), make(chan struct{})
	produce := func() {
		defer func() {
			failure, over = recover(), true
			close(paused)
		}()
		wanted := true
		seq(func(v V) bool {
			if wanted {
				current = v
				paused <- struct{}{}
				wanted = <-resume
			}
			return wanted
		})
	}
	turn := func(more bool) {
		switch {
		case over:
			return
		case started:
			resume <- more
		case more:
			started = true
			go produce()
		default:
			over = true
			return
		}
		if <-paused; failure != nil {
			panic(failure)
		}
	}
	next = func() (zero V, ok bool) {
		if turn(true); over {
			return zero, false
		}
		return current, true
	}
	return next, func() { turn(false) }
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
