package trie

import "slices"

// A codeIndex finds the nodes that have a given code. A tree builds it at the first
// search by code, and updates it from then on. A compressor never searches by code,
// and so pays nothing for it.
type codeIndex struct {
	first map[int]link
	peers []struct{ next, prev link } // by link: the other nodes with the same code
}

// A link is a ref plus one, since the root can have a code too. Zero is no node.
type link = uint32

func (x *codeIndex) add(n ref, code int) {
	l, old := n+1, x.first[code]
	if need := int(l) + 1; need > len(x.peers) {
		x.peers = slices.Grow(x.peers, need-len(x.peers))[:need]
	}
	x.peers[l].next, x.peers[l].prev = old, 0
	x.peers[old].prev = l
	x.first[code] = l
}

func (x *codeIndex) remove(n ref, code int) {
	p := x.peers[n+1]
	x.peers[p.next].prev = p.prev
	switch {
	case p.prev != 0:
		x.peers[p.prev].next = p.next
	case p.next != 0:
		x.first[code] = p.next
	default:
		delete(x.first, code)
	}
}

// searchCode returns the first key, in order, that has the code.
func (t *tree) searchCode(code int) (key span, ok bool) {
	if t.keys == 0 {
		return span{}, false
	}
	if t.codes == nil {
		t.codes = &codeIndex{first: make(map[int]link, t.keys)}
		for n := range t.nodes {
			if t.nodes[n].isKey {
				t.codes.add(ref(n), t.nodes[n].code)
			}
		}
	}
	for l := t.codes.first[code]; l != 0; l = t.codes.peers[l].next {
		if path := t.path(l - 1); !ok || compare(path, key) < 0 {
			key, ok = path, true
		}
	}
	return key, ok
}

// path returns the labels from the root to n.
func (t *tree) path(n ref) span {
	up := make([]ref, 0, 32)
	bits := 0
	for ; n != root; n = t.nodes[n].parent {
		up = append(up, n)
		bits += int(t.nodes[n].size)
	}
	path := span{data: make([]byte, 0, (bits+7)>>3)}
	for _, n := range slices.Backward(up) {
		path = t.appendLabel(path, &t.nodes[n])
	}
	return path
}
