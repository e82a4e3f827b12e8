package trie

// Bits is a compact binary trie whose keys are bit strings. The zero value is
// an empty trie, ready to use. A trie in use must not be copied.
//
// Its methods are those of [Bytes], at the same costs, with lengths in bits.
type Bits struct{ tree tree }

// Insert gives key the code, and reports whether the key is new.
func (t *Bits) Insert(key BitKey, code int) (added bool) {
	t.tree.start(true)
	return t.tree.put(root, key.span(), code)
}

// Search returns the code of key.
func (t *Bits) Search(key BitKey) (code int, ok bool) { return t.tree.search(key.span()) }

// SearchCode returns the key that has the code, or the first in order if
// several do. The first call builds an index.
func (t *Bits) SearchCode(code int) (key BitKey, ok bool) {
	found, ok := t.tree.searchCode(code)
	return found.bitKey(), ok
}

// LongestPrefix returns the code and the length in bits of the longest key
// that input starts with.
func (t *Bits) LongestPrefix(input BitKey) (code, length int, ok bool) {
	return t.tree.longestCode(input.span())
}

// Delete removes key and reports whether it was there. A node that is left
// with no key and one child merges with that child.
func (t *Bits) Delete(key BitKey) bool { return t.tree.delete(key.span()) }

// Walk calls yield with each key and its code until yield returns false. A key
// comes before those that extend it, and 0 before 1. Yield may change the trie.
func (t *Bits) Walk(yield func(key BitKey, code int) bool) { t.WalkPrefix(BitKey{}, yield) }

// WalkPrefix is like Walk for the keys that start with prefix.
func (t *Bits) WalkPrefix(prefix BitKey, yield func(key BitKey, code int) bool) {
	t.tree.walk(prefix.span(), func(key span, code int) bool { return yield(key.bitKey(), code) })
}

// Reset removes every key and keeps the memory for reuse.
func (t *Bits) Reset() { t.tree.reset() }

// Len returns the number of keys.
func (t *Bits) Len() int { return t.tree.keys }

// Size returns the bytes of memory that nodes, edges and labels use.
func (t *Bits) Size() int { return t.tree.size() }

// Stats measures the trie.
func (t *Bits) Stats() Stats { return t.tree.stats() }

// View returns a description of every node, the root first and the others in
// the order of their paths.
func (t *Bits) View() []Node { return t.tree.view() }
