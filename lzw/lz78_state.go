package lzw

import (
	"math/bits"

	"github.com/lzwlab/lzwlab/pkg/lz78"
)

// Package lz78 makes the pairs, and reads and writes the records of Z78. The lz78_
// files add counts and steps, and pack pairs into bits for Native, as docs/lz78.md
// specifies.

// A pairDictionary is an lz78.Encoder or an lz78.Decoder.
type pairDictionary interface {
	Reset()
	Size() int
}

// A pairTrack is what the two ends of an LZ78 stream work out alike from the
// pairs so far: the next width, when to reset, the counts and the steps. So the
// stream needs no clear code.
type pairTrack struct {
	dict           pairDictionary
	minBits, limit int
	full           Full
	watch          ratioWatch
	observe        func(Step) // or nil

	entries  int   // the empty phrase included
	offset   int64 // of the next phrase
	wasReset bool
	counts   Counts
	added    [1]Entry
}

// follow readies the track for a stream.
func (t *pairTrack) follow(c Config, dict pairDictionary, observe func(Step)) {
	*t = pairTrack{
		dict: dict, minBits: c.MinBits, limit: 1 << c.MaxBits, full: c.Full,
		watch: ratioWatch{checkpoint: checkGap}, observe: observe, entries: 1,
	}
	if c.Width == Fixed || c.Format == Z78 {
		t.minBits = c.MaxBits
	}
	dict.Reset()
}

// pairBits returns the size of the next pair.
func (t *pairTrack) pairBits() int { return max(bits.Len(uint(t.entries-1)), t.minBits) + 8 }

// passed follows a pair whose phrase has n bytes, and which the dictionary has
// learnt if it had room.
func (t *pairTrack) passed(pair lz78.Pair, n int) {
	learnt := t.entries < t.limit
	t.count(pair.Index, t.pairBits(), n, learnt)
	if learnt || t.full == Freeze {
		return
	}
	if t.full == Reset || t.offset >= t.watch.checkpoint && t.watch.fell(t.offset, t.counts.PayloadBits/8) {
		t.counts = t.totals()
		t.dict.Reset()
		t.entries, t.wasReset = 1, true
	}
}

func (t *pairTrack) count(index, width, n int, learnt bool) {
	var added []Entry
	if learnt {
		t.added[0] = Entry{Code: t.entries, Offset: t.offset, Len: n}
		added = t.added[:]
		t.entries++
	}
	if t.observe != nil {
		t.observe(Step{
			Code: index, BitOffset: t.counts.PayloadBits, Width: width, Cost: float64(width),
			Offset: t.offset, Len: n, Reset: t.wasReset, Added: added, Entries: t.entries, DictionaryBytes: t.dict.Size(),
		})
	}
	if t.wasReset { // a reset counts once a phrase follows it
		t.counts.Resets++
		t.wasReset = false
	}
	t.counts.Codes++
	t.counts.PayloadBits += int64(width)
	t.offset += int64(n)
}

func (t *pairTrack) totals() Counts {
	counts := t.counts
	counts.noteDictionary(t.entries, t.dict.Size())
	counts.Compressed = (counts.PayloadBits + 7) / 8
	return counts
}
