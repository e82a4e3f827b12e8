package lzw

// maxGrownPhrase is the longest entry that LZMW and LZAP learn. Their phrases
// would otherwise double in length, and so would the memory they take.
const maxGrownPhrase = 4096

// bookClear is the code that empties the dictionary under Adaptive.
const bookClear = 256

// A phraseBook is the dictionary of a refined block, with the rules by which
// it grows. The encoder and the decoder make room for each phrase as the
// policy says, then call begin once its first byte is known, then end.
type phraseBook struct {
	phraseTree
	algorithm Algorithm
	policy    Full
	firstCode int     // the first that a learnt phrase takes
	capacity  int     // 2^MaxBits
	byCode    []int32 // the node of each code given out so far, or noNode
	freeCodes []int32 // codes that Replace has taken back

	prev       int32 // the last phrase, or noNode after a reset
	prevOffset int
	learnt     bool // LZW has made its entry for the phrase in hand

	leaves leafQueue   // under Replace
	model  *entryModel // under Range, else nil
	noting bool        // whether to keep added
	added  []Entry     // the entries made since a step last took them
}

// start readies the book for a block.
func (d *phraseBook) start(c Config, model *entryModel, noting bool) {
	d.algorithm, d.policy, d.model, d.noting = c.Algorithm, c.Full, model, noting
	d.added = d.added[:0]
	d.firstCode, d.capacity = 256, 1<<c.MaxBits
	if c.Full == Adaptive {
		d.firstCode++
	}
	d.clear()
}

// clear returns the dictionary to its roots.
func (d *phraseBook) clear() {
	d.reset()
	d.leaves.reset()
	d.byCode, d.freeCodes, d.prev = d.byCode[:0], d.freeCodes[:0], noNode
	if d.model != nil {
		d.model.empty()
	}
	for n := range int32(256) {
		d.byCode = append(d.byCode, n)
		if d.model != nil {
			d.model.add(d.nodes, n)
		}
	}
	if d.firstCode > bookClear {
		d.byCode = append(d.byCode, noNode)
	}
}

// entries returns the number of phrases, the roots included.
func (d *phraseBook) entries() int {
	return len(d.byCode) - len(d.freeCodes) - (d.firstCode - 256)
}

// room returns how many more entries fit.
func (d *phraseBook) room() int {
	if d.algorithm == LZMW && d.size() > maxNodes-maxGrownPhrase {
		return 0
	}
	return d.capacity - len(d.byCode) + len(d.freeCodes)
}

// mayClear reports whether a clear may stand in place of the next phrase.
func (d *phraseBook) mayClear() bool { return d.policy == Adaptive && d.room() == 0 }

// pendingCode returns the code that begin is about to give out, which the
// next phrase may already use, or noNode.
func (d *phraseBook) pendingCode() int {
	switch {
	case d.algorithm != LZW || d.prev == noNode || d.room() == 0:
		return noNode
	case len(d.freeCodes) > 0:
		return int(d.freeCodes[len(d.freeCodes)-1])
	}
	return len(d.byCode)
}

// codeLimit returns a bound on the next code.
func (d *phraseBook) codeLimit() int { return max(len(d.byCode), d.pendingCode()+1) }

// spell appends the string of node n to out, which holds the block so far.
func (d *phraseBook) spell(out []byte, n int32) []byte {
	node := &d.nodes[n]
	from := int(node.offset)
	// The last byte of the newest entry may not have been written yet.
	return append(append(out, out[from:from+int(node.length)-1]...), node.last)
}

// begin learns what the first byte of a phrase teaches.
func (d *phraseBook) begin(first byte) {
	d.learnt = false
	if d.pendingCode() != noNode && d.child(d.prev, first) == noNode {
		d.enter(d.extend(d.prev, first))
		d.learnt = true
	}
}

// end learns from the whole phrase: node n, which spells phrase at offset.
func (d *phraseBook) end(n int32, phrase []byte, offset int) {
	if d.prev != noNode && !d.learnt && d.room() > 0 {
		switch d.algorithm {
		case LZMW:
			d.learnJoined(phrase)
		case LZAP:
			d.learnPrefixes(phrase)
		default:
			d.learnShortest(phrase)
		}
	}
	if d.policy == Replace {
		d.noteUse(n)
	}
	d.prev, d.prevOffset = n, offset
}

// known follows phrase down from the last phrase. It returns the node reached
// and the bytes that the tree lacks.
func (d *phraseBook) known(phrase []byte) (n int32, rest []byte) {
	for n = d.prev; len(phrase) > 0; phrase = phrase[1:] {
		kid := d.child(n, phrase[0])
		if kid == noNode {
			break
		}
		n = kid
	}
	return n, phrase
}

// extend adds a node for n's string followed by b. Every new string begins
// with the last phrase, which says where it was learnt.
func (d *phraseBook) extend(n int32, b byte) int32 {
	if d.policy == Replace {
		d.leaves.remove(n)
	}
	return d.grow(n, b, d.prevOffset)
}

// enter gives node n the next code.
func (d *phraseBook) enter(n int32) {
	code := int32(len(d.byCode))
	if last := len(d.freeCodes) - 1; last >= 0 {
		code, d.freeCodes = d.freeCodes[last], d.freeCodes[:last]
		d.byCode[code] = n
	} else {
		d.byCode = append(d.byCode, n)
	}
	node := &d.nodes[n]
	node.code = code
	if d.policy == Replace {
		d.leaves.admit(n, node.fanout == 0)
	}
	if d.model != nil {
		d.model.add(d.nodes, n)
	}
	if d.noting {
		d.added = append(d.added, Entry{Code: int(code), Offset: int64(d.prevOffset), Len: int(node.length)})
	}
}
