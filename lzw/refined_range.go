package lzw

// A phraseModel is all that range coding learns in a block. A phrase is coded
// as its first byte, which the context predicts well, and then as one of the
// entries that begin so.
type phraseModel struct {
	book    *phraseBook
	clear   flagModel
	first   firstByteModel
	entry   entryModel
	before  byte // the last byte of the last phrase
	longest bool // phrases are the longest matches
}

func (m *phraseModel) reset(book *phraseBook, lookahead bool) {
	m.longest = !lookahead
	m.book, m.clear, m.first, m.before = book, flagModel{}, firstByteModel{}, 0
	m.entry.reset()
}

// ruledOut returns the bytes that would have led the last match on. Lookahead
// may stop before any byte, and so rules none out.
func (m *phraseModel) ruledOut() []byte {
	if !m.longest || m.book.prev == noNode {
		return nil
	}
	return m.book.childKeys(m.book.prev)
}

// A rangePhraseWriter writes phrases under Range coding.
type rangePhraseWriter struct {
	*phraseModel
	rangeEncoder
}

func (w *rangePhraseWriter) putClear(clear bool) { w.clear.encode(&w.rangeEncoder, clear) }

func (w *rangePhraseWriter) putFirst(b byte) {
	w.first.encode(&w.rangeEncoder, b, w.before, w.ruledOut())
}

func (w *rangePhraseWriter) putEntry(n int32) {
	w.entry.encode(&w.rangeEncoder, w.book.nodes, n)
	w.before = w.book.nodes[n].last
}

// A rangePhraseReader follows a rangePhraseWriter.
type rangePhraseReader struct {
	*phraseModel
	rangeDecoder
}

func (r *rangePhraseReader) phrase() int32 {
	d, in := r.book, &r.rangeDecoder
	if d.mayClear() && !r.starved() && r.clear.decode(in) {
		return phraseClear
	}
	if first, ok := r.first.decode(in, r.before, r.ruledOut()); ok {
		d.begin(first)
		if n := r.entry.decode(in, d.nodes, first); n != noNode {
			r.before = d.nodes[n].last
			return n
		}
	}
	if r.starved() {
		return phraseCut
	}
	return phraseCorrupt
}

func (r *rangePhraseReader) finish() int32 {
	switch {
	case r.starved():
		return phraseCut
	case r.next < len(r.in) || r.value != 0:
		return phraseExtra
	}
	return phraseEnd
}
