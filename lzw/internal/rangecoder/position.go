package rangecoder

import (
	"math"
	"math/bits"
)

// A Position is a place in a payload, which under Range coding may lie
// within a bit. It is so many whole bytes, and as many bits more as it takes
// halvings to get from rangeTop to span.
type Position struct {
	Bytes int
	span  uint64
}

// Bits rounds the position down to a bit.
func (p Position) Bits() int64 {
	return 8*int64(p.Bytes+rangeBytes) - int64(bits.Len64(p.span-1))
}

// BitsSince serves observers alone: no byte of output depends on floating point.
func (p Position) BitsSince(q Position) float64 {
	return 8*float64(p.Bytes-q.Bytes) + math.Log2(float64(q.span)/float64(p.span))
}

// PositionAt returns the position that is a whole number of bits into a payload.
func PositionAt(bit int64) Position { return Position{int(bit / 8), rangeTop >> (bit % 8)} }
