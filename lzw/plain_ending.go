package lzw

import "io"

// starved says what it means that only spare bits, too few for a code, are at
// hand. They are negative within filler.
func (d *decoder) starved(spare int) error {
	switch {
	case d.in.err == nil:
		return errStarved
	case d.in.failure() != nil:
		return d.in.failure()
	case d.end != noCode:
		return d.noEndCode()
	case spare >= 8:
		return cutShort(d.endOffset(), "it stops %d bits into a code of %d", spare, d.width)
	case spare > 0 && !d.lsb && d.in.unread()[0]<<d.bit != 0:
		// Only Raw promises zeros: compress pads with whatever its buffer held.
		return cutShort(d.endOffset(), "its last %d bits are not padding", spare)
	}
	return io.EOF
}

func (d *decoder) endOffset() int64 { return d.in.base + int64(len(d.in.buf)) }

func (d *decoder) noEndCode() error {
	return &DataError{d.endOffset(), "the stream stops without an end code, and may have been cut", ErrNoEndCode}
}

// endsNarrow reports whether code, the first of a new width, is really an end
// code that its writer forgot to widen, with only padding after it. It may
// also be a last phrase, which it is taken for if it completes a given size.
func (d *decoder) endsNarrow(code uint32) bool {
	if d.lsb || int(code>>1) != d.end {
		return false
	}
	if int(code) < d.nextCode() && d.wanted <= int64(d.spans[code].length&^evicted) {
		return false
	}
	size := (int(d.bit) + d.width - 1 + 7) / 8
	return code&1 == 0 && len(d.in.peek(size+1)) == size
}
