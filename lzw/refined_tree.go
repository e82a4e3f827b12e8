package lzw

import (
	"bytes"
	"math/bits"
	"slices"
)

// noNode stands for a missing node or code.
const noNode = -1

// maxNodes bounds the tree of LZMW. Its phrases need nodes that are not
// entries, so the number of codes does not.
const maxNodes = 1 << 22

// The memory that a node takes, and a place in a run of children.
const nodeBytes, childBytes = 32, 5

// A phraseNode is one string of a phraseTree.
type phraseNode struct {
	parent int32
	code   int32  // noNode if the string only leads to longer entries
	offset int32  // where in the block the string was learnt
	kids   int32  // the only child if order is 0, else the start of a run in the tree's arena
	slot   int32  // the entry's place in its class; see entryModel
	length uint16 // in bytes
	fanout uint16
	key    [1]byte // the only child's byte, if order is 0
	order  uint8   // the run has room for 2^order children
	first  byte
	last   byte
	uses   uint8 // how often the entry was coded; it stops at 255
}

// A phraseTree is the dictionary of the refinements, in the encoder and the
// decoder alike. Unlike the core's tables it can list a phrase's children and
// forget a phrase. Nodes 0 to 255 are the single bytes.
type phraseTree struct {
	nodes []phraseNode
	keys  []byte  // runs of children's bytes,
	kids  []int32 // and of their nodes, at the same indexes

	freeNodes []int32
	freeRuns  [9][]int32 // by order
}

// reset leaves the single bytes alone in the tree, and keeps its memory.
func (t *phraseTree) reset() {
	t.nodes, t.keys, t.kids, t.freeNodes = t.nodes[:0], t.keys[:0], t.kids[:0], t.freeNodes[:0]
	for i := range t.freeRuns {
		t.freeRuns[i] = t.freeRuns[i][:0]
	}
	for b := range 256 {
		t.nodes = append(t.nodes, phraseNode{parent: noNode, code: int32(b), length: 1, first: byte(b), last: byte(b)})
	}
}

// reserve makes room for n nodes, or for a start on them, before a reset.
func (t *phraseTree) reserve(n int) { t.nodes = slices.Grow(t.nodes[:0], min(n, 1<<20+256)) }

// size returns the number of nodes in use.
func (t *phraseTree) size() int { return len(t.nodes) - len(t.freeNodes) }

// bytesUsed returns the memory that the nodes and their runs take.
func (t *phraseTree) bytesUsed() int {
	return len(t.nodes)*nodeBytes + len(t.keys)*childBytes
}

// child returns the node of n's string followed by b, or noNode.
func (t *phraseTree) child(n int32, b byte) int32 {
	p := &t.nodes[n]
	if p.order == 0 {
		if p.fanout == 0 || p.key[0] != b {
			return noNode
		}
		return p.kids
	}
	i := bytes.IndexByte(t.keys[p.kids:p.kids+int32(p.fanout)], b)
	if i < 0 {
		return noNode
	}
	return t.kids[int(p.kids)+i]
}

// childKeys returns the bytes that lead from n to its children, in no order.
func (t *phraseTree) childKeys(n int32) []byte {
	p := &t.nodes[n]
	if p.order == 0 {
		return p.key[:p.fanout]
	}
	return t.keys[p.kids : p.kids+int32(p.fanout)]
}

// grow gives n a new child, with no code, for the byte b.
func (t *phraseTree) grow(n int32, b byte, offset int) int32 {
	kid := int32(len(t.nodes))
	if last := len(t.freeNodes) - 1; last >= 0 {
		kid, t.freeNodes = t.freeNodes[last], t.freeNodes[:last]
	} else {
		t.nodes = append(t.nodes, phraseNode{})
	}
	p := &t.nodes[n]
	k := &t.nodes[kid] // childless, whether new or used before
	k.parent, k.code, k.offset, k.length, k.first, k.last, k.uses = n, noNode, int32(offset), p.length+1, p.first, b, 0
	if p.fanout == 1<<p.order {
		t.widen(p)
	}
	if p.order == 0 {
		p.key[0], p.kids = b, kid
	} else {
		at := p.kids + int32(p.fanout)
		t.keys[at], t.kids[at] = b, kid
	}
	p.fanout++
	return kid
}

// widen moves p's children to a run with twice the room.
func (t *phraseTree) widen(p *phraseNode) {
	order := uint8(bits.Len16(p.fanout))
	run := int32(len(t.keys))
	if free := t.freeRuns[order]; len(free) > 0 {
		run, t.freeRuns[order] = free[len(free)-1], free[:len(free)-1]
	} else {
		t.keys = append(t.keys, make([]byte, 1<<order)...)
		t.kids = append(t.kids, make([]int32, 1<<order)...)
	}
	if p.order == 0 {
		t.keys[run], t.kids[run] = p.key[0], p.kids
	} else {
		end := p.kids + int32(p.fanout)
		copy(t.keys[run:], t.keys[p.kids:end])
		copy(t.kids[run:], t.kids[p.kids:end])
		t.freeRuns[p.order] = append(t.freeRuns[p.order], p.kids)
	}
	p.kids, p.order = run, order
}

// cut removes the childless node n, and returns its parent.
func (t *phraseTree) cut(n int32) int32 {
	parent := t.nodes[n].parent
	p := &t.nodes[parent]
	if p.order > 0 {
		at := int(p.kids) + bytes.IndexByte(t.childKeys(parent), t.nodes[n].last)
		last := int(p.kids) + int(p.fanout) - 1
		t.keys[at], t.kids[at] = t.keys[last], t.kids[last]
	}
	if p.fanout--; p.fanout == 0 && p.order > 0 {
		t.freeRuns[p.order] = append(t.freeRuns[p.order], p.kids)
		p.order = 0
	}
	t.freeNodes = append(t.freeNodes, n)
	return parent
}
