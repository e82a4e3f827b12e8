package lzw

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

// A rangeEncoder narrows the interval [low, low+span), of which out holds the
// leading bytes.
type rangeEncoder struct {
	out       []byte
	low, span uint64
}

func newRangeEncoder(dst []byte) rangeEncoder {
	return rangeEncoder{out: dst, span: rangeTop - 1}
}

// encode codes the symbol that owns [below, below+weight) of total.
func (e *rangeEncoder) encode(below, weight, total uint64) {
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

func (e *rangeEncoder) shift() {
	e.out = append(e.out, byte(e.low/rangeFloor))
	e.low = e.low % rangeFloor << 8
}

// finish writes all of low, so that a decoder never has to read past the end,
// and can tell a cut payload before it yields a wrong symbol.
func (e *rangeEncoder) finish() []byte {
	for range rangeBytes {
		e.shift()
	}
	return e.out
}

func (e *rangeEncoder) position() bitPosition { return bitPosition{len(e.out), e.span} }

// A rangeDecoder follows a rangeEncoder.
type rangeDecoder struct {
	in          []byte
	next        int // beyond len(in) once a cut payload has run out
	value, span uint64
	unit        uint64
}

func newRangeDecoder(payload []byte) rangeDecoder {
	d := rangeDecoder{in: payload, span: rangeTop - 1}
	for range rangeBytes {
		d.shift()
	}
	return d
}

func (d *rangeDecoder) shift() {
	d.value <<= 8
	if d.next < len(d.in) {
		d.value |= uint64(d.in[d.next])
	}
	d.next++
}

// starved reports whether the decoder has needed bytes that the payload lacks.
func (d *rangeDecoder) starved() bool { return d.next > len(d.in) }

// locate returns the point of [0, total) that the next symbol owns. It fails
// on a corrupt or cut payload. A call of accept must follow.
func (d *rangeDecoder) locate(total uint64) (point uint64, ok bool) {
	if total == 0 || d.starved() {
		return 0, false
	}
	d.unit = d.span / total
	point = d.value / d.unit
	return point, point < total
}

// accept moves past the symbol that owns [below, below+weight).
func (d *rangeDecoder) accept(below, weight uint64) {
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

func (d *rangeDecoder) position() bitPosition { return bitPosition{d.next - rangeBytes, d.span} }

// A flagModel learns how often a yes-or-no symbol is yes. Its zero value
// stands for even odds.
type flagModel struct {
	lean int32 // the weight of no, less half of flagTotal
	seen uint8 // flags so far, up to flagMemory
}

const (
	flagTotal  = 1 << 16
	flagMemory = 255
)

func (m *flagModel) no() uint64 { return uint64(flagTotal/2 + m.lean) }

// update moves the weight towards the symbol, by less as more have been seen.
// Rounding towards zero keeps it within 1 and flagTotal-1.
func (m *flagModel) update(yes bool) {
	if m.seen < flagMemory {
		m.seen++
	}
	if shift := bits.Len8(m.seen); yes {
		m.lean -= (flagTotal/2 + m.lean) >> shift
	} else {
		m.lean += (flagTotal/2 - m.lean) >> shift
	}
}

func (m *flagModel) encode(e *rangeEncoder, yes bool) {
	if no := m.no(); yes {
		e.encode(no, flagTotal-no, flagTotal)
	} else {
		e.encode(0, no, flagTotal)
	}
	m.update(yes)
}

// decode leaves it to the next locate to find a corrupt or cut payload.
func (m *flagModel) decode(d *rangeDecoder) (yes bool) {
	no := m.no()
	d.unit = d.span / flagTotal
	if yes = d.value >= d.unit*no; yes {
		d.accept(no, flagTotal-no)
	} else {
		d.accept(0, no)
	}
	m.update(yes)
	return yes
}
