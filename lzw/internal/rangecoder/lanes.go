package rangecoder

import (
	"encoding/binary"
	"math/bits"
)

// ByteModel works on four 16-bit numbers at a time, as the lanes of a 64-bit word
// (SWAR). That avoids loops whose ends the processor cannot predict.
const (
	laneOnes = 0x0001_0001_0001_0001
	laneTops = 0x8000_8000_8000_8000
)

// A laneRow is 16 numbers whose sum is below 2^15. Indexes are taken modulo 16.
type laneRow [32]byte

func (r *laneRow) get(i byte) uint16    { return binary.LittleEndian.Uint16(r[i&15*2:]) }
func (r *laneRow) set(i byte, v uint16) { binary.LittleEndian.PutUint16(r[i&15*2:], v) }
func (r *laneRow) add(i byte, v uint16) { r.set(i, r.get(i)+v) }
func (r *laneRow) word(i int) uint64    { return binary.LittleEndian.Uint64(r[8*i:]) }

func (r *laneRow) sum() uint16 {
	return uint16((r.word(0) + r.word(1) + r.word(2) + r.word(3)) * laneOnes >> 48)
}

func (r *laneRow) halve() {
	for i := range 4 {
		binary.LittleEndian.PutUint64(r[8*i:], r.word(i)>>1&^laneTops)
	}
}

// lanes holds the prefix sums of 16 weights.
type lanes struct {
	sums [4]uint64
}

func (l *lanes) accumulate(a, b, c, d uint64) {
	a *= laneOnes
	b = (b + a>>48) * laneOnes
	c = (c + b>>48) * laneOnes
	d = (d + c>>48) * laneOnes
	l.sums[0], l.sums[1], l.sums[2], l.sums[3] = a, b, c, d
}

// load sets the weights to those in r.
func (l *lanes) load(r *laneRow) { l.accumulate(r.word(0), r.word(1), r.word(2), r.word(3)) }

// mix sets the weights to a + b + base - less.
func (l *lanes) mix(a, b *laneRow, base uint64, less *laneRow) {
	base *= laneOnes
	l.accumulate(
		a.word(0)+b.word(0)+base-less.word(0),
		a.word(1)+b.word(1)+base-less.word(1),
		a.word(2)+b.word(2)+base-less.word(2),
		a.word(3)+b.word(3)+base-less.word(3))
}

// find returns the index of the weight whose interval holds point. point must be below the total.
func (l *lanes) find(point uint64) byte {
	p := point*laneOnes | laneTops // a lane keeps its top bit if its sum is point or less
	s := &l.sums
	return byte(bits.OnesCount64((p-s[0])&laneTops | (p-s[1])&laneTops>>1 | (p-s[2])&laneTops>>2 | (p-s[3])&laneTops>>3))
}

// span returns the sum of the weights before index i, and the weight at i.
func (l *lanes) span(i byte) (below, weight uint64) {
	if i&15 > 0 {
		below = l.sumThrough(i - 1)
	}
	return below, l.sumThrough(i) - below
}

func (l *lanes) sumThrough(i byte) uint64 { return l.sums[i>>2&3] >> (i & 3 * 16) & 0xffff }
