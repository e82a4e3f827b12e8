package trie

import "math/bits"

// A label is kept as the bytes of the key that it lies in, unshifted, so that
// it is compared with a key a byte at a time. The first of them is node.head;
// any others, its tail, are in tree.labels. Bits outside the label are junk.

func (nd *node) tailLen() int { return max(int(nd.skew)+int(nd.size)-1, 0) >> 3 }

func (t *tree) tail(nd *node) []byte { return t.labels[nd.tail:][:nd.tailLen()] }

// labelByte returns the byte that holds the given bit of nd's label.
func (t *tree) labelByte(nd *node, bit int) byte {
	if i := (int(nd.skew) + bit) >> 3; i > 0 {
		return t.labels[int(nd.tail)+i-1]
	}
	return nd.head
}

// setLabel gives nd the bits of k from pos on.
func (t *tree) setLabel(nd *node, k span, pos int) {
	nd.head, nd.skew, nd.size = k.data[pos>>3], uint8(pos&7), uint32(k.bits-pos)
	if n := nd.tailLen(); n > 0 {
		if n > maxLabelBytes-len(t.labels) {
			panic("trie: labels of 2 GiB or more")
		}
		nd.tail = uint32(len(t.labels))
		t.labels = append(t.labels, k.data[pos>>3+1:][:n]...)
		t.live += n
	}
}

// shared returns how many bits of nd's label agree with k from bit pos on,
// in whole bytes unless the tree is binary.
func (t *tree) shared(nd *node, k span, pos int) int {
	differ := (nd.head ^ k.data[pos>>3]) & (0xff >> nd.skew)
	same := bits.LeadingZeros8(differ) - int(nd.skew)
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
	start := int(nd.skew) + bits
	nd.head = t.labelByte(nd, bits)
	nd.tail += uint32(start >> 3)
	nd.skew = uint8(start & 7)
	nd.size -= uint32(bits)
}

// prepend puts the label of upper before that of its child lower.
func (t *tree) prepend(lower, upper *node) {
	joined := span{bits: int(upper.skew), data: make([]byte, 0, upper.tailLen()+lower.tailLen()+2)}
	if upper.skew > 0 {
		joined.data = append(joined.data, 0)
	}
	joined = t.appendLabel(t.appendLabel(joined, upper), lower)
	t.live -= lower.tailLen()
	t.setLabel(lower, joined, int(upper.skew))
}

// appendLabel returns path, which ends where nd's label starts, followed by
// that label. The spare bits of the result's last byte are zero.
func (t *tree) appendLabel(path span, nd *node) span {
	if nd.size == 0 {
		return path
	}
	head := nd.head
	if nd.skew > 0 {
		own := byte(0xff) >> nd.skew
		head = path.data[path.bits>>3]&^own | head&own
	}
	path.data = append(append(path.data[:path.bits>>3], head), t.tail(nd)...)
	path.bits += int(nd.size)
	path.data[len(path.data)-1] &= 0xff << (-path.bits & 7)
	return path
}

// sweepLabels drops the bytes that deletions left behind, once there are
// enough of them to pay for the pass.
func (t *tree) sweepLabels() {
	if len(t.labels)-t.live <= t.live+len(t.nodes) {
		return
	}
	kept := make([]byte, 0, t.live)
	for i := range t.nodes {
		nd := &t.nodes[i]
		at := len(kept)
		kept = append(kept, t.tail(nd)...)
		nd.tail = uint32(at)
	}
	t.labels = kept
}
