// Package layout works out how the LZW codes of a known original are written in a
// compressed file, and where they stop being right.
//
// The method needs no dictionary of its own. Entry n of any LZW dictionary is the
// text of phrase n and one byte more, so a code is right exactly if that earlier
// piece of the original equals the next piece. This accepts every valid stream,
// whichever phrases its encoder chose and wherever its dictionary froze.
//
// [Infer] starts from each layout that gives the right first code. It reads until a
// code is wrong, tries the changes of layout that could explain that code, and
// keeps the one that reads furthest. If none helps, it looks for a [Flaw].
//
// Read stream.go, reader.go, infer.go and flaw.go, in that order.
package layout

import "math/bits"

const (
	none    = -1 // in place of a code that a layout does not have
	minBits = 7  // the narrowest and widest codes that are looked for
	maxBits = 32
)

// A Layout is one way to write LZW codes. Positions and sizes in a stream are in
// bits, or in codes if the stream is a list of numbers.
type Layout struct {
	packing packing
	header  int // the size of what comes before the first code

	start     int // the code of the byte 0
	firstFree int // the code of the first phrase

	width    int  // of the first code
	maxWidth int  // the width stops growing here
	fixed    bool // the width does not grow with the dictionary
	// early[w] is how many codes sooner than necessary the width becomes w.
	early     [maxBits + 1]int8
	widenCode int // a code that adds one bit to the width, or none

	clearCode int  // a code that resets the dictionary, or none
	period    int  // if not 0, the dictionary is reset after so many codes, with no code to say so
	carry     bool // the first entry after a reset is made from the last phrase before it
	keepWidth bool // a reset leaves the width as it is

	// lastByte, if not 0, counts from the end of the stream to the byte that holds
	// the last bits, and says that those bits are at the unusual side of that byte.
	lastByte int

	blocks      blockKind
	blockHeader int // the bytes before each block but the first
}

// A blockKind says what becomes of the dictionary between blocks. Each block starts
// on a whole byte, and may have a width of its own.
type blockKind int

const (
	noBlocks blockKind = iota
	separateDictionaries
	sharedDictionary
)

// isReserved reports whether code stands for neither a byte nor a phrase.
func (l *Layout) isReserved(code int) bool {
	alphabet := 256
	if l.firstFree < 200 {
		alphabet = 128
	}
	return code >= 0 && code < l.start || code >= l.start+alphabet && code < l.firstFree
}

// hasUsualPeriod reports whether any reset without a clear code comes about when
// the dictionary's size is a power of two.
func (l *Layout) hasUsualPeriod() bool {
	size := l.firstFree + l.period + 2
	return l.period == 0 || size-1<<(bits.Len(uint(size))-1) <= 4
}

// shiftWidening returns l with the change to the given width, and every later
// change, so many codes sooner.
func (l Layout) shiftWidening(width, sooner int) Layout {
	for w := width; w <= maxBits; w++ {
		l.early[w] += int8(sooner)
	}
	return l
}
