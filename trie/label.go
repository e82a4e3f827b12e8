package trie

import "math/bits"

// A label is stored as the bytes of the key that it lies in, without shifting, so
// that it can be compared with a key a byte at a time. The first of those bytes is
// node.head. The others are called its tail, and are in tree.labels. Bits outside
// the label may have any value.

func (nd *node) tailLen() int { return max(int(nd.bitOffset)+int(nd.size)-1, 0) >> 3 }

func (t *tree) tail(nd *node) []byte { return t.labels[nd.tail:][:nd.tailLen()] }

// labelByte returns the byte that holds the given bit of nd's label.
func (t *tree) labelByte(nd *node, bit int) byte {
	if i := (int(nd.bitOffset) + bit) >> 3; i > 0 {
		return t.labels[int(nd.tail)+i-1]
	}
	return nd.head
}

// setLabel gives nd the bits of k from pos on.
func (t *tree) setLabel(nd *node, k span, pos int) {
	nd.head, nd.bitOffset, nd.size = k.data[pos>>3], uint8(pos&7), uint32(k.bits-pos)
	if n := nd.tailLen(); n > 0 {
		if n > maxLabelBytes-len(t.labels) {
			panic("trie: labels of 2 GiB or more")
		}
		nd.tail = uint32(len(t.labels))
		t.labels = append(t.labels, k.data[pos>>3+1:][:n]...)
		t.liveLabelBytes += n
	}
}

// shared returns how many bits of nd's label agree with k from bit pos on,
// in whole bytes unless the tree is binary.
func (t *tree) shared(nd *node, k span, pos int) int {
	differ := (nd.head ^ k.data[pos>>3]) & (0xff >> nd.bitOffset)
	same := bits.LeadingZeros8(differ) - int(nd.bitOffset)
	if differ == 0 && same < int(nd.size) {
		tail, rest := t.tail(nd), k.data[pos>>3+1:]
		for i := range min(len(tail), len(rest)) {
			if tail[i] != rest[i] {
				same += bits.LeadingZeros8(tail[i] ^ rest[i])
				break
			}
			same += 8
		}
	}
	same = min(same, int(nd.size), k.bits-pos)
	if !t.binary {
		same &^= 7
	}
	return same
}

// dropFront takes the first bits off nd's label.
func (t *tree) dropFront(nd *node, bits int) {
	start := int(nd.bitOffset) + bits
	nd.head = t.labelByte(nd, bits)
	nd.tail += uint32(start >> 3)
	nd.bitOffset = uint8(start & 7)
	nd.size -= uint32(bits)
}

// prepend puts the label of upper before that of its child lower.
func (t *tree) prepend(lower, upper *node) {
	joined := span{bits: int(upper.bitOffset), data: make([]byte, 0, upper.tailLen()+lower.tailLen()+2)}
	if upper.bitOffset > 0 {
		joined.data = append(joined.data, 0)
	}
	joined = t.appendLabel(t.appendLabel(joined, upper), lower)
	t.liveLabelBytes -= lower.tailLen()
	t.setLabel(lower, joined, int(upper.bitOffset))
}

// appendLabel returns path, which ends where nd's label starts, followed by
// that label. The spare bits of the result's last byte are zero.
func (t *tree) appendLabel(path span, nd *node) span {
	if nd.size == 0 {
		return path
	}
	head := nd.head
	if nd.bitOffset > 0 {
		own := byte(0xff) >> nd.bitOffset
		head = path.data[path.bits>>3]&^own | head&own
	}
	path.data = append(append(path.data[:path.bits>>3], head), t.tail(nd)...)
	path.bits += int(nd.size)
	path.data[len(path.data)-1] &= 0xff << (-path.bits & 7)
	return path
}

// compactLabels frees the bytes that deletions left unused. It waits until there
// are enough of them, so that its amortised cost is constant.
func (t *tree) compactLabels() {
	if len(t.labels)-t.liveLabelBytes <= t.liveLabelBytes+len(t.nodes) {
		return
	}
	kept := make([]byte, 0, t.liveLabelBytes)
	for i := range t.nodes {
		nd := &t.nodes[i]
		at := len(kept)
		kept = append(kept, t.tail(nd)...)
		nd.tail = uint32(at)
	}
	t.labels = kept
}
