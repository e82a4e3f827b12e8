package lzw

import (
	"encoding/binary"

	"github.com/lzwlab/lzwlab/lzw/internal/buffer"
)

const (
	// literals is the length of the head of a history's buffer, which holds
	// each byte once, so that a root is copied as any other entry is.
	literals = 256
	// stride is how many bytes are copied at once, whatever a phrase's length.
	stride = 16
	// minHistory is the output that a decoder may keep for its entries. No
	// dictionary of 12 bits needs more.
	minHistory = 8 << 20
)

// A span is where an entry's bytes are in the history.
type span struct{ offset, length uint32 }

// The lengths of the spans that expand leaves to its caller.
const (
	notPhrase = 1 << 30 // a control code, or a root that is no byte
	evicted   = 1 << 31 // a flag on the length; the offset is then the entry's last byte
)

// A history is the decoder's dictionary. Every entry has appeared in the
// output, so it is kept as a place there, and decoding a code is one copy.
//
// An entry is made as soon as its parent is written, one byte longer than that:
// the byte is there by the time that the entry can be used.
type history struct {
	buf     []byte // buf[literals:w] is output
	w       int
	spans   []span   // by code
	parents []uint32 // by code; codes are unpacked here, as each is the parent of the next entry
	max     int      // evict when w passes this
	fixed   [2]int   // the roots and first code that the lowest spans are set for
}

// start readies the history for a dialect, with its output in buf.
func (h *history) start(d *dialect, buf []byte) {
	h.buf, h.w, h.max = buffer.Lengthen(buf[:cap(buf)], literals+stride), literals, max(minHistory, 16*d.capacity)
	for b := 0; b < literals; b += 8 {
		binary.LittleEndian.PutUint64(h.buf[b:], 0x0706050403020100+uint64(b)*0x0101010101010101)
	}
	h.reserve(d.first, d.capacity)
	if fixed := [2]int{d.roots, d.first}; fixed != h.fixed {
		h.fixed = fixed
		for code := range d.first {
			h.spans[code] = span{0, notPhrase}
		}
		for b := range min(d.roots, literals) {
			h.spans[b] = span{uint32(b), 1}
		}
	}
}

// reserve makes room for a batch of entries from the code next on.
func (h *history) reserve(next, capacity int) {
	if len(h.spans) < next+batchSize {
		n := min(max(4*next, 1<<imageBits), capacity) + batchSize
		h.spans, h.parents = buffer.Lengthen(h.spans, n), buffer.Lengthen(h.parents, n)
	}
}

// makeRoom lets n more bytes be written.
func (h *history) makeRoom(n int) {
	if need := h.w + n + stride; need > len(h.buf) {
		size := max(2*len(h.buf), 2*chunkSize)
		if len(h.buf) <= h.max {
			size = min(size, h.max+4*chunkSize)
		}
		h.buf = buffer.Lengthen(h.buf, max(size, need))
	}
}

// expand writes the phrases of codes until the output reaches stop, which has
// a stride of room after it. Each one makes the entry next, which then grows by
// step: 1, or 0 if the dictionary is full. It returns the number of codes done;
// the one after them, if the output is short of stop, needs a closer look.
func (h *history) expand(codes []uint32, next, step uint32, stop int) int {
	buf, spans, w := h.buf, h.spans, uint(h.w)
	for i, code := range codes {
		if code >= next || w >= uint(stop) {
			h.w = int(w)
			return i
		}
		s := spans[code]
		from, n := uint(s.offset), uint(s.length)
		src, dst := (*[stride]byte)(buf[from:from+stride:from+stride]), (*[stride]byte)(buf[w:w+stride:w+stride])
		// The newest entry ends in the first byte of this phrase, and may be this phrase.
		dst[0] = src[0]
		*dst = *src
		if n > stride {
			if n > uint(stop)-w {
				h.w = int(w)
				return i
			}
			for k := uint(stride); k < n; k += stride {
				*(*[stride]byte)(buf[w+k : w+k+stride : w+k+stride]) = *(*[stride]byte)(buf[from+k : from+k+stride : from+k+stride])
			}
		}
		spans[next] = span{uint32(w), uint32(n) + 1}
		next += step
		w += n
	}
	h.w = int(w)
	return len(codes)
}

// spell is expand for one phrase of any length, evicted or not.
func (h *history) spell(code, next uint32) {
	n := int(h.spans[code].length &^ evicted)
	h.makeRoom(n)
	rest := h.buf[h.w : h.w+n]
	for ; h.spans[code].length&evicted != 0; code = h.parents[code] {
		rest[len(rest)-1], rest = byte(h.spans[code].offset), rest[:len(rest)-1]
	}
	src := h.buf[h.spans[code].offset:]
	rest[0] = src[0]
	copy(rest, src)
	h.spans[next] = span{uint32(h.w), uint32(n) + 1}
	h.w += n
}

// evict gives up the later half of the output, once that has been delivered.
// The entries there, from first to below next, are spelt from their parents
// from now on. If open, the last of them still waits for its last byte.
func (h *history) evict(first, next int, open bool) {
	half := h.max / 2
	complete := next
	if open {
		complete--
	}
	for code := complete - 1; code >= first; code-- {
		s := &h.spans[code]
		if s.length&evicted != 0 || int(s.offset+s.length) <= half {
			break
		}
		*s = span{uint32(h.buf[s.offset+s.length-1]), s.length | evicted}
	}
	end := h.w
	h.w = half
	if open {
		h.w += copy(h.buf[half:], h.buf[h.spans[complete].offset:end])
		h.spans[complete].offset = uint32(half)
	}
}

// endOf returns the end of the output that the entries up to code refer to.
func (h *history) endOf(code int) int {
	if s := h.spans[code]; s.length&evicted == 0 {
		return int(s.offset + s.length)
	}
	return h.max / 2
}

// lastByte returns the last byte of a complete entry.
func (h *history) lastByte(code int) byte {
	s := h.spans[code]
	if s.length&evicted != 0 {
		return byte(s.offset)
	}
	return h.buf[s.offset+s.length-1]
}
