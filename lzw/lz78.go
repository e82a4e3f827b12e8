package lzw

import (
	"math/bits"

	"github.com/lzwlab/lzwlab/pkg/lz78"
)

// Package lz78 makes the pairs; this file and the two beside it lay them out as
// docs/lz78.md specifies. A pair is its index and then its byte, most
// significant bit first, so Z78 is the packed layout with the width fixed at 24.

// z78IndexBits is the width of an index in Z78.
const z78IndexBits = 24

func (c *Config) checkLZ78() error {
	if c.Algorithm != LZ78 {
		return nil
	}
	const hint = "that is a refinement of lzw, lzmw and lzap"
	switch {
	case c.Format == Z78 && c.Full != Freeze:
		return c.cannotCarry("full "+c.Full.String(), "it always freezes; format lzw with algorithm lz78 can")
	case c.Coding != Plain:
		return c.cannotCarry("algorithm lz78 with coding "+c.Coding.String(), hint)
	case c.Lookahead:
		return c.cannotCarry("algorithm lz78 with lookahead", hint)
	case c.Full == Replace:
		return c.cannotCarry("algorithm lz78 with full replace", hint)
	}
	return nil
}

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

// An lz78Coder codes the blocks of Native in LZ78.
type lz78Coder struct {
	enc pairWriter
	dec pairReader
	in  source
}

func (c *lz78Coder) encode(b *block) error {
	c.enc.begin(b.cfg, b.payload[:0], b.observe)
	if err := b.feed(c.enc.encode); err != nil {
		return err
	}
	c.enc.flush()
	b.payload, b.counts = c.enc.out, c.enc.totals()
	return nil
}

func (c *lz78Coder) decode(b *block) (err error) {
	r := &c.dec
	c.in = sourceOf(b.payload)
	r.begin(b.cfg, &c.in, b.observe)
	b.data, err = r.decode(b.data[:0], b.size)
	b.counts = r.totals()
	switch {
	case err != nil:
		return err
	case len(b.data) < b.size:
		return cutShort(c.in.offset(), "a block's pairs hold %d of its %d bytes", len(b.data), b.size)
	case len(b.data) > b.size || len(c.in.unread()) > 0 || r.spare() != 0:
		b.data = b.data[:b.size]
		return corrupt(c.in.offset(), "a block's pairs go on past its %d bytes", b.size)
	}
	return nil
}
