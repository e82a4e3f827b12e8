package lzw

import (
	"errors"
	"io"

	"github.com/lzwlab/lzwlab/pkg/lz78"
)

// A pairReader reads what a pairWriter wrote.
type pairReader struct {
	pairState
	dec   lz78.Decoder
	in    *source
	acc   uint64 // its low nbits bits have been read from in, and not yet used
	nbits int
}

func (r *pairReader) begin(c Config, in *source, observe func(Step)) {
	r.initState(c, &r.dec, observe)
	r.dec.Limit, r.in, r.nbits = r.limit, in, 0
}

// spare returns the bits that have been read and not used.
func (r *pairReader) spare() uint64 { return r.acc & (1<<r.nbits - 1) }

// decode appends phrases to dst until it has at least size bytes, or the buffered input runs out.
func (r *pairReader) decode(dst []byte, size int) ([]byte, error) {
	for in := r.in; len(dst) < size; {
		need := r.pairBits()
		for ; r.nbits < need; r.nbits += 8 {
			if in.pos == len(in.buf) {
				return dst, nil
			}
			r.acc = r.acc<<8 | uint64(in.buf[in.pos])
			in.pos++
		}
		both := r.spare() >> (r.nbits - need)
		r.nbits -= need
		pair, before := lz78.Pair{Index: int(both >> 8), Byte: byte(both)}, len(dst)
		var err error
		if dst, err = r.dec.Append(dst, pair); err != nil {
			return dst, r.undefinedIndex(pair)
		}
		r.advance(pair, len(dst)-before)
	}
	return dst, nil
}

func (r *pairReader) undefinedIndex(pair lz78.Pair) error {
	return corrupt(r.counts.PayloadBits/8, "a pair has the index %d, and the last defined is %d", pair.Index, r.entries-1)
}

// A z78Reader is the engine that reads Z78.
type z78Reader struct {
	pairReader
	bound int64 // no pair is read once there are this many bytes
	buf   []byte
}

// firstZ78Index begins every stream, since only the empty phrase is defined at first.
const firstZ78Index = "\x00\x00\x00"

func (r *z78Reader) start(in *input) error {
	r.begin(in.cfg, &in.src, in.observe)
	r.bound = in.cfg.outputBound()
	if head := in.src.peek(len(firstZ78Index)); len(head) > 0 && string(head) != firstZ78Index {
		return wrongFormat(&in.src, firstZ78Index, "a .z78 file")
	}
	return nil
}

func (r *z78Reader) next() (_ []byte, err error) {
	r.buf = r.buf[:0]
	size := int(min(max(r.bound-r.offset, 1), chunkSize))
	// Wait for input only while there is no output to return.
	for err == nil && len(r.buf) < size && (len(r.buf) == 0 || len(r.in.unread()) >= lz78.RecordSize) {
		err = r.readRecord()
	}
	return r.buf, err
}

// readRecord appends the phrase of the next record to r.buf.
func (r *z78Reader) readRecord() error {
	record, before := r.in.take(lz78.RecordSize), len(r.buf)
	last := len(record) < lz78.RecordSize
	if len(record) == 0 || last && r.in.failure() != nil {
		return r.in.err
	}
	buf, pair, err := r.dec.DecodeRecord(r.buf, record)
	switch r.buf = buf; {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return truncated(r.in.offset(), "it stops within an index")
	case err != nil:
		return r.undefinedIndex(pair)
	case last:
		r.count(pair.Index, 8*len(record), len(buf)-before, false)
		return io.EOF
	}
	r.advance(pair, len(buf)-before)
	return nil
}
