package lzw

import "github.com/lzwlab/lzwlab/lzw/internal/rangecoder"

// A phraseModel is all that range coding learns in a block. A phrase is coded
// as its first byte, which the context predicts well, and then as one of the
// entries that begin so.
type phraseModel struct {
	book    *phraseBook
	clear   rangecoder.FlagModel
	first   rangecoder.ByteModel
	entry   entryModel
	before  byte // the last byte of the last phrase
	longest bool // phrases are the longest matches
}

func (m *phraseModel) reset(book *phraseBook, lookahead bool) {
	m.longest = !lookahead
	m.book, m.clear, m.first, m.before = book, rangecoder.FlagModel{}, rangecoder.ByteModel{}, 0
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
	out rangecoder.Encoder
}

func (w *rangePhraseWriter) putClear(clear bool) { w.clear.Encode(&w.out, clear) }

func (w *rangePhraseWriter) putFirst(b byte) {
	w.first.Encode(&w.out, b, w.before, w.ruledOut())
}

func (w *rangePhraseWriter) putEntry(n int32) {
	w.entry.encode(&w.out, w.book.nodes, n)
	w.before = w.book.nodes[n].last
}

func (w *rangePhraseWriter) position() rangecoder.Position { return w.out.Position() }

func (w *rangePhraseWriter) finish() []byte { return w.out.Finish() }

// A rangePhraseReader follows a rangePhraseWriter.
type rangePhraseReader struct {
	*phraseModel
	in rangecoder.Decoder
}

func (r *rangePhraseReader) phrase() int32 {
	d, in := r.book, &r.in
	if d.mayClear() && !r.in.Exhausted() && r.clear.Decode(in) {
		return phraseClear
	}
	if first, ok := r.first.Decode(in, r.before, r.ruledOut()); ok {
		d.begin(first)
		if n := r.entry.decode(in, d.nodes, first); n != noNode {
			r.before = d.nodes[n].last
			return n
		}
	}
	if r.in.Exhausted() {
		return phraseCut
	}
	return phraseCorrupt
}

func (r *rangePhraseReader) position() rangecoder.Position { return r.in.Position() }

func (r *rangePhraseReader) finish() int32 {
	switch {
	case r.in.Exhausted():
		return phraseCut
	case !r.in.AtEnd():
		return phraseExtra
	}
	return phraseEnd
}
