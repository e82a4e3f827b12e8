package lzw

import "github.com/lzwlab/lzwlab/lzw/internal/rangecoder"

// A phraseModel holds the statistics of range coding in a block. A phrase is coded
// in two parts: its first byte, which the context predicts well, and then its place
// among the entries that begin with that byte.
type phraseModel struct {
	dict    *refinedDictionary
	clear   rangecoder.FlagModel
	first   rangecoder.ByteModel
	entry   entryModel
	before  byte // the last byte of the last phrase
	longest bool // phrases are the longest matches
}

func (m *phraseModel) reset(dict *refinedDictionary, lookahead bool) {
	m.longest = !lookahead
	m.dict, m.clear, m.first, m.before = dict, rangecoder.FlagModel{}, rangecoder.ByteModel{}, 0
	m.entry.reset()
}

// ruledOut returns the bytes that would have made the previous match longer, so
// that the next phrase cannot begin with them. Lookahead may stop a match before
// any byte, and so rules out none.
func (m *phraseModel) ruledOut() []byte {
	if !m.longest || m.dict.prev == noNode {
		return nil
	}
	return m.dict.childKeys(m.dict.prev)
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
	w.entry.encode(&w.out, w.dict.nodes, n)
	w.before = w.dict.nodes[n].last
}

func (w *rangePhraseWriter) position() rangecoder.Position { return w.out.Position() }

func (w *rangePhraseWriter) finish() []byte { return w.out.Finish() }

// A rangePhraseReader reads what a rangePhraseWriter wrote.
type rangePhraseReader struct {
	*phraseModel
	in rangecoder.Decoder
}

func (r *rangePhraseReader) phrase() int32 {
	d, in := r.dict, &r.in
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
		return phraseTruncated
	}
	return phraseCorrupt
}

func (r *rangePhraseReader) position() rangecoder.Position { return r.in.Position() }

func (r *rangePhraseReader) finish() int32 {
	switch {
	case r.in.Exhausted():
		return phraseTruncated
	case !r.in.AtEnd():
		return phraseExtra
	}
	return phraseEnd
}
