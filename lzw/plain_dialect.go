package lzw

import (
	"math"
	"math/bits"
)

// noCode stands for a control code that a dialect does not have.
const noCode = -1

// A dialect holds everything in which the codes of two formats differ. The encoder
// and the decoder know nothing else about formats.
type dialect struct {
	lsb        bool // codes fill bytes from the least significant bit
	roots      int  // the number of roots, which are the codes of single bytes
	clear, end int  // the control codes, or noCode
	first      int  // the first code that a new entry gets

	capacity int // a reader adds entries below this code
	limit    int // a writer adds entries below this code; strict readers need it below capacity

	minWidth, maxWidth int
	early              int // 1 if codes widen one code early, else 0

	grouped    bool // codes come in groups of eight, padded at a clear or a change of width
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
		if c.MaxBits == minCodeBits {
			d.adjustForNineBitZ()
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

// adjustForNineBitZ decides how .Z is written at 9 bits. Readers disagree on the
// width of codes once that dictionary is full, so the writer clears just before it
// is. Under Freeze it cannot clear, and widens to 10 bits, as gzip expects.
func (d *dialect) adjustForNineBitZ() {
	if d.full == Freeze {
		d.maxWidth++
		return
	}
	d.full = Reset
	d.limit--
}

// widthAt returns the width of the next code when count codes have passed since a
// reset. run is the number of codes, from that one on, that have this width.
func (d *dialect) widthAt(count int64) (width, run int) {
	highest := int64(d.first-1+d.early) + count
	width = max(bits.Len64(uint64(highest)), d.minWidth)
	if width >= d.maxWidth {
		return d.maxWidth, math.MaxInt32
	}
	return width, int(1<<width - highest)
}

// implicitReset reports whether a full dictionary is emptied without a clear code.
func (d *dialect) implicitReset() bool { return d.full == Reset && d.clear == noCode }

// entriesAfter returns the number of entries that count codes add, if new codes
// must be below bound.
func (d *dialect) entriesAfter(count int64, bound int) int {
	return int(min(max(count, 0), int64(bound-d.first)))
}

// paddingCodes returns the number of unused codes that complete the group after count codes.
func (d *dialect) paddingCodes(count int64) int {
	if !d.grouped {
		return 0
	}
	return int(-count & 7)
}
