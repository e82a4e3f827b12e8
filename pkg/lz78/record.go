package lz78

import (
	"encoding/binary"
	"fmt"
	"io"
)

// RecordSize is the number of bytes that a pair takes in a .z78 file: a
// big-endian index of three bytes, and then the byte.
const RecordSize = 4

// A record is a Pair in 32 bits, in the order of a .z78 file.
type record uint32

func (p Pair) record() record { return record(p.Index)<<8 | record(p.Byte) }

func (r record) pair() Pair { return Pair{int(r >> 8), byte(r)} }

// AppendRecord appends the .z78 record of p to dst.
func (p Pair) AppendRecord(dst []byte) []byte {
	return binary.BigEndian.AppendUint32(dst, uint32(p.record()))
}

// DecodeRecord is like [Decoder.Append] for the .z78 record at the start of src,
// and also returns the record's pair.
//
// The last record of a file may be an index without a byte, which stands for the
// phrase of that index. If src is shorter still, the error matches io.ErrUnexpectedEOF.
func (d *Decoder) DecodeRecord(dst, src []byte) ([]byte, Pair, error) {
	if len(src) < RecordSize-1 {
		return dst, Pair{}, fmt.Errorf("lz78: %w within an index", io.ErrUnexpectedEOF)
	}
	pair := Pair{Index: int(src[0])<<16 | int(src[1])<<8 | int(src[2])}
	if len(src) >= RecordSize {
		pair.Byte = src[3]
	}
	dst, err := d.Append(dst, pair)
	if len(src) < RecordSize && err == nil {
		dst = dst[:len(dst)-1]
	}
	return dst, pair, err
}
