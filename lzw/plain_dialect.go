package lzw

import (
	"math"
	"math/bits"
)

// noCode stands for a control code that a dialect lacks.
const noCode = -1

// A dialect is all that tells one format's codes from another's. The encoder
// and the decoder know no formats, only this.
type dialect struct {
	lsb        bool // codes fill bytes from the least significant bit
	roots      int  // the codes below this are single bytes
	clear, end int  // the control codes, or noCode
	first      int  // the first code that a learnt phrase takes

	capacity int // a reader learns entries below this code,
	limit    int // and a writer below this, which strict readers may need lower

	minWidth, maxWidth int
	early              int // 1 if codes widen one code early, else 0

	grouped    bool // codes come in groups of eight, filled up at a clear or a widening
	clearFirst bool // a writer begins with a clear code
	full       Full
}

// dialectOf returns the dialect of a resolved Config.
func dialectOf(c Config) dialect {
	d := dialect{
		roots: 1 << c.LitWidth, clear: noCode, end: noCode, first: 1 << c.LitWidth,
		capacity: 1 << c.MaxBits, limit: 1 << c.MaxBits,
		minWidth: c.MinBits, maxWidth: c.MaxBits, full: c.Full,
	}
	if c.Width == Fixed {
		d.minWidth = d.maxWidth
	}
	if c.EarlyChange == On {
		d.early = 1
	}
	switch c.Format {
	case Z:
		d.lsb, d.grouped, d.clear, d.first = true, true, d.roots, d.roots+1
		if c.MaxBits == narrowest {
			d.writeNineBits()
		}
	case GIF, TIFF, PDF:
		d.lsb, d.clearFirst = c.Format == GIF, true
		d.clear, d.end, d.first = d.roots, d.roots+1, d.roots+2
		if c.Full == Reset {
			// Clear where giflib and Go do, or with early change where libtiff does.
			d.limit -= 1 + 2*d.early
		}
	default:
		if c.Full == Adaptive {
			d.clear, d.first = d.roots, d.roots+1
		}
	}
	return d
}

// writeNineBits settles how .Z is written at 9 bits. Readers disagree on the
// width of codes once that table is full, so the writer clears just before.
// If it must not clear, it widens to 10 bits, as gzip expects.
func (d *dialect) writeNineBits() {
	if d.full == Freeze {
		d.maxWidth++
		return
	}
	d.full = Reset
	d.limit--
}

// widthAt returns the width of the code that follows count others since a
// reset, and the number of codes, from that one on, that have this width.
func (d *dialect) widthAt(count int64) (width, run int) {
	highest := int64(d.first-1+d.early) + count
	width = max(bits.Len64(uint64(highest)), d.minWidth)
	if width >= d.maxWidth {
		return d.maxWidth, math.MaxInt32
	}
	return width, int(1<<width - highest)
}

// implicitReset reports whether a full dictionary is emptied with no code to say so.
func (d *dialect) implicitReset() bool { return d.full == Reset && d.clear == noCode }

// learnt returns the number of entries that count codes add below the code bound.
func (d *dialect) learnt(count int64, bound int) int {
	return int(min(max(count, 0), int64(bound-d.first)))
}

// filler returns the number of unused codes that complete the group after count codes.
func (d *dialect) filler(count int64) int {
	if !d.grouped {
		return 0
	}
	return int(-count & 7)
}
