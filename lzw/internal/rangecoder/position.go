package rangecoder

import (
	"math"
	"math/bits"
)

// A Position is a place in a payload, which may lie within a bit. It is Bytes whole
// bytes, plus log2(rangeTop/span) bits.
type Position struct {
	Bytes int
	span  uint64
}

// Bits returns the position in bits, rounded down.
func (p Position) Bits() int64 {
	return 8*int64(p.Bytes+rangeBytes) - int64(bits.Len64(p.span-1))
}

// BitsSince returns the distance from q to p in bits. It is only for observers: no
// byte of output depends on floating point.
func (p Position) BitsSince(q Position) float64 {
	return 8*float64(p.Bytes-q.Bytes) + math.Log2(float64(q.span)/float64(p.span))
}

// PositionAt returns the position that is a whole number of bits into a payload.
func PositionAt(bit int64) Position { return Position{int(bit / 8), rangeTop >> (bit % 8)} }
