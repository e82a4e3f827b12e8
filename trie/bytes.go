package trie

import "bytes"

// Bytes is a compact trie whose keys are byte strings. The zero value is an
// empty trie, ready to use. A trie in use must not be copied.
//
// Costs are given for a key of k bytes in a trie of n nodes.
type Bytes struct{ tree tree }

// Insert gives key the code, and reports whether the key is new. The trie keeps
// no reference to key. The cost is O(k).
func (t *Bytes) Insert(key []byte, code int) (added bool) {
	t.tree.start(false)
	return t.tree.put(root, bytesSpan(key), code)
}

// Search returns the code of key. The cost is O(k).
func (t *Bytes) Search(key []byte) (code int, ok bool) { return t.tree.search(bytesSpan(key)) }

// SearchCode returns the key that has the code, or the first in order if
// several do. The first call builds an index in O(n), which the trie maintains
// until Reset; after that the cost is O(k) for each key with that code.
func (t *Bytes) SearchCode(code int) (key []byte, ok bool) {
	found, ok := t.tree.searchCode(code)
	return found.data, ok
}

// LongestPrefix returns the code and the length of the longest key that input
// starts with. The cost is O(k), where k is as far as input follows the trie.
func (t *Bytes) LongestPrefix(input []byte) (code, length int, ok bool) {
	code, bits, ok := t.tree.longestCode(bytesSpan(input))
	return code, bits / 8, ok
}

// Delete removes key and reports whether it was there. A node that is left
// with no key and one child merges with that child. The cost is O(k), plus the
// length of the merged label.
func (t *Bytes) Delete(key []byte) bool { return t.tree.delete(bytesSpan(key)) }

// Walk calls yield with a copy of each key and its code, in the order of
// bytes.Compare, until yield returns false. It can be ranged over:
//
//	for key, code := range t.Walk { … }
//
// Yield may change the trie; the walk goes on with the next key in order.
func (t *Bytes) Walk(yield func(key []byte, code int) bool) { t.WalkPrefix(nil, yield) }

// WalkPrefix is like Walk for the keys that start with prefix.
func (t *Bytes) WalkPrefix(prefix []byte, yield func(key []byte, code int) bool) {
	t.tree.walk(bytesSpan(prefix), func(key span, code int) bool { return yield(bytes.Clone(key.data), code) })
}

// Reset removes every key and keeps the memory for reuse. The cost is that of
// zeroing a few words for each node.
func (t *Bytes) Reset() { t.tree.reset() }

// Len returns the number of keys. The cost is O(1).
func (t *Bytes) Len() int { return t.tree.keys }

// Size returns the bytes of memory that nodes, edges and labels use, without
// spare capacity or the index of SearchCode. The cost is O(1).
func (t *Bytes) Size() int { return t.tree.size() }

// Stats measures the trie. It visits every node.
func (t *Bytes) Stats() Stats { return t.tree.stats() }

// View returns a description of every node, the root first and the others in
// the order of their paths, so that a parent comes before its children.
func (t *Bytes) View() []Node { return t.tree.view() }
