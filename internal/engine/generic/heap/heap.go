// Package heap stands in for container/heap, whose time goes into calls of a
// cell's methods. It makes the same calls in the same order.
package heap

import (
	"container/heap"

	"github.com/lzwlab/lzwlab/internal/engine/generic/compiled"
)

// Init puts h in heap order.
func Init(h heap.Interface) {
	size := h.Len()
	for parent := size / 2; parent > 0; {
		parent--
		compiled.SiftDown(h, parent, size)
	}
}

// Push adds x.
func Push(h heap.Interface, x any) {
	h.Push(x)
	siftUp(h, h.Len()-1)
}

// Pop removes the least element.
func Pop(h heap.Interface) any {
	last := h.Len() - 1
	h.Swap(0, last)
	compiled.SiftDown(h, 0, last)
	return h.Pop()
}

// Remove removes the element at an index.
func Remove(h heap.Interface, at int) any {
	if last := h.Len() - 1; at != last {
		h.Swap(at, last)
		settle(h, at, last)
	}
	return h.Pop()
}

// Fix restores the order after the element at an index has changed.
func Fix(h heap.Interface, at int) { settle(h, at, h.Len()) }

// settle moves an element down or up to its place among the first size.
func settle(h heap.Interface, at, size int) {
	if compiled.SiftDown(h, at, size) == at {
		siftUp(h, at)
	}
}

func siftUp(h heap.Interface, at int) {
	for parent := (at - 1) / 2; parent != at && h.Less(at, parent); parent = (at - 1) / 2 {
		h.Swap(parent, at)
		at = parent
	}
}
