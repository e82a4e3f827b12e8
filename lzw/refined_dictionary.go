package lzw

// maxGrownPhrase is the longest entry that LZMW and LZAP add. Without a limit their
// phrases would keep doubling in length, and so would their memory.
const maxGrownPhrase = 4096

// refinedClearCode is the code that empties the dictionary under Adaptive.
const refinedClearCode = 256

// A refinedDictionary is the dictionary of a refined block, with the rules by which
// it grows. For each phrase, the encoder and the decoder first make room as the
// policy says. They call begin when the phrase's first byte is known, and end when
// all of it is.
type refinedDictionary struct {
	phraseTree
	algorithm Algorithm
	policy    Full
	firstCode int     // the first code that a new entry gets
	capacity  int     // 2^MaxBits
	byCode    []int32 // the node of each code given out so far, or noNode
	freeCodes []int32 // codes of the entries that Replace has evicted

	prev       int32 // the last phrase, or noNode after a reset
	prevOffset int
	addedEntry bool // begin has added LZW's entry for the current phrase

	leaves      leafQueue   // under Replace
	model       *entryModel // under Range, else nil
	recordAdded bool        // whether to fill in added
	added       []Entry     // the entries made since a step last took them
}

// start prepares the dictionary for a new block.
func (d *refinedDictionary) start(c Config, model *entryModel, recordAdded bool) {
	d.algorithm, d.policy, d.model, d.recordAdded = c.Algorithm, c.Full, model, recordAdded
	d.added = d.added[:0]
	d.firstCode, d.capacity = 256, 1<<c.MaxBits
	if c.Full == Adaptive {
		d.firstCode++
	}
	d.clear()
}

// clear empties the dictionary, leaving the single bytes.
func (d *refinedDictionary) clear() {
	d.reset()
	d.leaves.reset()
	d.byCode, d.freeCodes, d.prev = d.byCode[:0], d.freeCodes[:0], noNode
	if d.model != nil {
		d.model.clearEntries()
	}
	for n := range int32(256) {
		d.byCode = append(d.byCode, n)
		if d.model != nil {
			d.model.add(d.nodes, n)
		}
	}
	if d.firstCode > refinedClearCode {
		d.byCode = append(d.byCode, noNode)
	}
}

// entries returns the number of phrases, single bytes included.
func (d *refinedDictionary) entries() int {
	return len(d.byCode) - len(d.freeCodes) - (d.firstCode - 256)
}

// freeEntries returns how many more entries fit.
func (d *refinedDictionary) freeEntries() int {
	if d.algorithm == LZMW && d.size() > maxNodes-maxGrownPhrase {
		return 0
	}
	return d.capacity - len(d.byCode) + len(d.freeCodes)
}

// mayClear reports whether a clear is allowed before the next phrase.
func (d *refinedDictionary) mayClear() bool { return d.policy == Adaptive && d.freeEntries() == 0 }

// pendingCode returns the code that begin is about to give out, which the
// next phrase may already use, or noNode.
func (d *refinedDictionary) pendingCode() int {
	switch {
	case d.algorithm != LZW || d.prev == noNode || d.freeEntries() == 0:
		return noNode
	case len(d.freeCodes) > 0:
		return int(d.freeCodes[len(d.freeCodes)-1])
	}
	return len(d.byCode)
}

// codeLimit returns a number that the next code is below.
func (d *refinedDictionary) codeLimit() int { return max(len(d.byCode), d.pendingCode()+1) }

// appendPhrase appends the string of node n to out, which holds the block so far.
func (d *refinedDictionary) appendPhrase(out []byte, n int32) []byte {
	node := &d.nodes[n]
	from := int(node.offset)
	// The last byte of the newest entry may not have been written yet.
	return append(append(out, out[from:from+int(node.length)-1]...), node.last)
}

// begin adds LZW's entry, which is the previous phrase plus the first byte of this one.
func (d *refinedDictionary) begin(first byte) {
	d.addedEntry = false
	if d.pendingCode() != noNode && d.child(d.prev, first) == noNode {
		d.assignCode(d.extend(d.prev, first))
		d.addedEntry = true
	}
}

// end adds the entries that depend on the whole phrase. n is the phrase's node, and
// offset its position in the block.
func (d *refinedDictionary) end(n int32, phrase []byte, offset int) {
	if d.prev != noNode && !d.addedEntry && d.freeEntries() > 0 {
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
		d.markUsed(n)
	}
	d.prev, d.prevOffset = n, offset
}

// longestKnown walks down the tree along phrase, starting at the node of the
// previous phrase. It returns the last node that it reaches, and the rest of
// phrase.
func (d *refinedDictionary) longestKnown(phrase []byte) (n int32, rest []byte) {
	for n = d.prev; len(phrase) > 0; phrase = phrase[1:] {
		child := d.child(n, phrase[0])
		if child == noNode {
			break
		}
		n = child
	}
	return n, phrase
}

// extend adds a node for n's string followed by b. Every new string begins with the
// previous phrase, so it has that phrase's offset.
func (d *refinedDictionary) extend(n int32, b byte) int32 {
	if d.policy == Replace {
		d.leaves.remove(n)
	}
	return d.addChild(n, b, d.prevOffset)
}

// assignCode gives node n the next code.
func (d *refinedDictionary) assignCode(n int32) {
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
		d.leaves.addEntry(n, node.fanout == 0)
	}
	if d.model != nil {
		d.model.add(d.nodes, n)
	}
	if d.recordAdded {
		d.added = append(d.added, Entry{Code: int(code), Offset: int64(d.prevOffset), Len: int(node.length)})
	}
}
