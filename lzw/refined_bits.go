package lzw

import (
	"math/bits"

	"github.com/lzwlab/lzwlab/lzw/internal/rangecoder"
)

// A bitPhraseWriter writes phrases as Plain or PhasedIn codes, most
// significant bit first.
type bitPhraseWriter struct {
	book  *phraseBook
	shape codeShape
	limit int // of the code in hand

	out  []byte
	bits uint64 // the low held of them are not in out yet
	held int
}

func (w *bitPhraseWriter) put(code, limit int) {
	width, short := w.shape.below(limit)
	if code < short {
		width--
	} else {
		code += short
	}
	w.bits = w.bits<<width | uint64(code)
	for w.held += width; w.held >= 8; {
		w.held -= 8
		w.out = append(w.out, byte(w.bits>>w.held))
	}
}

func (w *bitPhraseWriter) putClear(clear bool) {
	if clear {
		w.put(bookClear, w.book.codeLimit())
	}
}

func (w *bitPhraseWriter) putFirst(byte) { w.limit = w.book.codeLimit() }

func (w *bitPhraseWriter) putEntry(n int32) { w.put(int(w.book.nodes[n].code), w.limit) }

func (w *bitPhraseWriter) position() rangecoder.Position {
	return rangecoder.PositionAt(8*int64(len(w.out)) + int64(w.held))
}

func (w *bitPhraseWriter) finish() []byte {
	if w.held > 0 {
		return append(w.out, byte(w.bits<<(8-w.held)))
	}
	return w.out
}

// A bitPhraseReader follows a bitPhraseWriter.
type bitPhraseReader struct {
	book  *phraseBook
	shape codeShape

	in   []byte
	next int
	bits uint64 // the low held of them are unread
	held int
}

// take returns the next n bits, if there are so many.
func (r *bitPhraseReader) take(n int) (int, bool) {
	for ; r.held < n; r.held += 8 {
		if r.next == len(r.in) {
			return 0, false
		}
		r.bits = r.bits<<8 | uint64(r.in[r.next])
		r.next++
	}
	r.held -= n
	return int(r.bits >> r.held & (1<<n - 1)), true
}

func (r *bitPhraseReader) code() (int, bool) {
	width, short := r.shape.below(r.book.codeLimit())
	code, ok := r.take(width - 1)
	if !ok || code < short {
		return code, ok
	}
	last, ok := r.take(1)
	return code<<1 + last - short, ok
}

func (r *bitPhraseReader) phrase() int32 {
	d := r.book
	code, ok := r.code()
	switch {
	case !ok:
		return phraseCut
	case code == bookClear && d.mayClear():
		return phraseClear
	case code == d.pendingCode():
		if d.begin(d.nodes[d.prev].first); !d.learnt {
			return phraseCorrupt
		}
	case code < len(d.byCode) && d.byCode[code] != noNode:
		d.begin(d.nodes[d.byCode[code]].first)
	default:
		return phraseCorrupt
	}
	return d.byCode[code]
}

func (r *bitPhraseReader) position() rangecoder.Position {
	return rangecoder.PositionAt(8*int64(r.next) - int64(r.held))
}

func (r *bitPhraseReader) finish() int32 {
	if r.next < len(r.in) || r.bits&(1<<r.held-1) != 0 {
		return phraseExtra
	}
	return phraseEnd
}

// phasedIn describes the truncated binary code for the values below limit. The
// first short of them take width-1 bits. The others take width bits, and are
// written with short added, so that none begins as a short one does.
func phasedIn(limit int) (width, short int) {
	width = bits.Len(uint(limit - 1))
	return width, 1<<width - limit
}

// A codeShape gives the codes of a refined block their bits, under Plain and
// PhasedIn coding.
type codeShape struct {
	phased  bool
	minBits int
}

func shapeOf(c Config) codeShape {
	if c.Width == Fixed {
		c.MinBits = c.MaxBits
	}
	return codeShape{c.Coding == PhasedIn, c.MinBits}
}

// below describes the code for the values below limit, as phasedIn does.
func (s codeShape) below(limit int) (width, short int) {
	if width, short = phasedIn(limit); s.phased {
		return width, short
	}
	return max(width, s.minBits), 0
}
