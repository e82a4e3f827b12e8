package trie

import (
	"bytes"
	"cmp"
	"slices"
)

// compare orders two spans whose spare bits are zero, a prefix first.
func compare(a, b span) int {
	return cmp.Or(bytes.Compare(a.data, b.data), cmp.Compare(a.bits, b.bits))
}

func (s span) hasPrefix(p span) bool {
	whole, spare := p.bits>>3, p.bits&7
	return p.bits <= s.bits && bytes.Equal(s.data[:whole], p.data[:whole]) &&
		(spare == 0 || (s.data[whole]^p.data[whole])>>(8-spare) == 0)
}

// An action is what the visitor of traverse wants to happen next.
type action int

const (
	descend action = iota
	skip           // leave out the node's children
	stop
)

// traverse visits top and the nodes below it in the order of their paths. The path
// is valid only during the call. depth counts edges from top.
func (t *tree) traverse(top ref, visit func(n ref, path span, depth int) action) {
	type place struct {
		n           ref
		bits, depth int // of the parent's path, and of n
	}
	path := t.path(t.nodes[top].parent)
	for stack := []place{{top, path.bits, 0}}; len(stack) > 0; {
		at := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		path.bits = at.bits
		path = t.appendLabel(path, &t.nodes[at.n])
		switch visit(at.n, path, at.depth) {
		case stop:
			return
		case skip:
			continue
		}
		first := len(stack)
		for n := t.nodes[at.n].child; n != none; n = t.nodes[n].next {
			stack = append(stack, place{n, path.bits, at.depth + 1})
		}
		slices.SortFunc(stack[first:], func(a, b place) int {
			x, y := &t.nodes[a.n], &t.nodes[b.n]
			return cmp.Compare(y.head<<y.bitOffset, x.head<<x.bitOffset)
		})
	}
}

// subtree returns the highest node whose path starts with prefix.
func (t *tree) subtree(prefix span) (n ref, ok bool) {
	for pos := 0; pos < prefix.bits && t.keys > 0; {
		child, shared := t.step(n, prefix, pos)
		pos += shared
		if child == none || pos < prefix.bits && shared < int(t.nodes[child].size) {
			return none, false
		}
		n = child
	}
	return n, t.keys > 0
}

// walk visits in order the keys that start with prefix. If the visitor changes
// the tree, the walk starts again and finds its way to the last key visited.
func (t *tree) walk(prefix span, visit func(key span, code int) bool) {
	var last span
	for again, seeking := true, false; again; seeking = true {
		top, ok := t.subtree(prefix)
		if !ok {
			return
		}
		again = false
		edits := t.edits
		t.traverse(top, func(n ref, path span, _ int) action {
			if seeking {
				if last.hasPrefix(path) {
					return descend
				}
				if compare(path, last) < 0 {
					return skip
				}
				seeking = false
			}
			if !t.nodes[n].isKey {
				return descend
			}
			if !visit(path, t.nodes[n].code) {
				return stop
			}
			if t.edits != edits {
				last, again = path, true
				return stop
			}
			return descend
		})
	}
}
