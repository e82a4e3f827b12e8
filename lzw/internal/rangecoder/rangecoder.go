// Package rangecoder is a range coder, with adaptive models for a flag and for
// a byte. It knows nothing of dictionaries. docs/refinements.md specifies its
// arithmetic, which is part of the Native format.
package rangecoder

import (
	"encoding/binary"
	"math/bits"
)

// The range coder works on 56 bits, and shifts a byte out whenever its span
// falls below 48. So a symbol's total may be as large as 2^44 and still leave
// every unit a share of the span.
const (
	rangeBytes = 7
	rangeTop   = 1 << (8 * rangeBytes)
	rangeFloor = rangeTop >> 8
)

// A Encoder narrows the interval [low, low+span), of which out holds the
// leading bytes.
type Encoder struct {
	out       []byte
	low, span uint64
}

func NewEncoder(dst []byte) Encoder {
	return Encoder{out: dst, span: rangeTop - 1}
}

// Encode codes the symbol that owns [below, below+weight) of total.
func (e *Encoder) Encode(below, weight, total uint64) {
	unit := e.span / total
	e.low += unit * below
	e.span = unit * weight
	if e.low >= rangeTop {
		e.low -= rangeTop
		for i := len(e.out) - 1; ; i-- {
			if e.out[i]++; e.out[i] != 0 {
				break
			}
		}
	}
	for e.span < rangeFloor {
		e.shift()
		e.span <<= 8
	}
}

func (e *Encoder) shift() {
	e.out = append(e.out, byte(e.low/rangeFloor))
	e.low = e.low % rangeFloor << 8
}

// Finish writes all of low, so that a decoder never has to read past the end,
// and can tell a cut payload before it yields a wrong symbol.
func (e *Encoder) Finish() []byte {
	for range rangeBytes {
		e.shift()
	}
	return e.out
}

func (e *Encoder) Position() Position { return Position{len(e.out), e.span} }

// A Decoder follows a Encoder.
type Decoder struct {
	in          []byte
	next        int // beyond len(in) once a cut payload has run out
	value, span uint64
	unit        uint64
}

func NewDecoder(payload []byte) Decoder {
	d := Decoder{in: payload, span: rangeTop - 1}
	for range rangeBytes {
		d.shift()
	}
	return d
}

func (d *Decoder) shift() {
	d.value <<= 8
	if d.next < len(d.in) {
		d.value |= uint64(d.in[d.next])
	}
	d.next++
}

// Exhausted reports whether the decoder has needed bytes that the payload lacks.
func (d *Decoder) Exhausted() bool { return d.next > len(d.in) }

// Locate returns the point of [0, total) that the next symbol owns. It fails
// on a corrupt or cut payload. A call of accept must follow.
func (d *Decoder) Locate(total uint64) (point uint64, ok bool) {
	if total == 0 || d.Exhausted() {
		return 0, false
	}
	d.unit = d.span / total
	point = d.value / d.unit
	return point, point < total
}

// Accept moves past the symbol that owns [below, below+weight).
func (d *Decoder) Accept(below, weight uint64) {
	d.value -= d.unit * below
	d.span = d.unit * weight
	if d.next+8 <= len(d.in) {
		n := uint(bits.LeadingZeros64(d.span)-8) & 56
		d.value = d.value<<n | binary.BigEndian.Uint64(d.in[d.next:])>>1>>(63-n)
		d.span <<= n
		d.next += int(n / 8)
		return
	}
	for d.span < rangeFloor {
		d.shift()
		d.span <<= 8
	}
}

func (d *Decoder) Position() Position { return Position{d.next - rangeBytes, d.span} }

// AtEnd reports whether the payload ends here, exactly as an Encoder ends it.
func (d *Decoder) AtEnd() bool { return d.next == len(d.in) && d.value == 0 }
