package lzw

import (
	"context"
	"errors"
	"hash/crc32"
	"io"
)

// A block is one independent part of a Native stream, on its way in or out.
// Its slices keep their room from one use to the next.
type block struct {
	cfg       Config // how it is coded
	size      int    // of its data
	data      []byte
	payload   []byte // the coded data, unless the block is stored
	stored    bool
	last      bool
	keepCodes bool // do not store it only because it grows

	dataCheck, payloadCheck uint32

	offset  int64  // of its header in the compressed stream, when reading
	history []byte // the plain decoder's buffer, of which data is then a part

	ctx     context.Context
	observe func(Step) // nil, or takes steps whose offsets count from the data's and the payload's start
	counts  Counts     // Codes, PayloadBits, Resets, Entries and DictionaryBytes

	err  error
	done chan struct{} // receives once, when a goroutine has coded the block
}

// feed gives the block's data to encode piece by piece, unless its context ends first.
func (b *block) feed(encode func([]byte)) error {
	for at := 0; at < len(b.data); at += chunkSize {
		if err := b.ctx.Err(); err != nil {
			return err
		}
		encode(b.data[at:min(at+chunkSize, len(b.data))])
	}
	return nil
}

// A blockCoder is one method of coding a block. It keeps its memory between
// blocks, and serves one goroutine at a time. Both ways it follows b.cfg, sets
// b.counts, and reports to b.observe.
type blockCoder interface {
	// encode sets b.payload from b.data, which is not empty. It fails only with
	// the error of b.ctx.
	encode(b *block) error
	// decode sets b.data to the b.size bytes that b.payload holds, making room
	// as they come, since the size may be false. The payload may be cut short
	// or hold anything: it then returns a *DataError whose offset counts from
	// the payload's start, and leaves in b.data what the bytes at hand prove.
	decode(b *block) error
}

// coders holds one coder of each kind, for one goroutine.
type coders struct {
	plain   plainCoder
	lz78    lz78Coder
	refined refinedCoder
}

// pick returns the coder of a method.
func (c *coders) pick(method Config) blockCoder {
	switch {
	case method.Algorithm == LZ78:
		return &c.lz78
	case method.refined():
		return &c.refined
	}
	return &c.plain
}

func checksum(previous uint32, p []byte) uint32 {
	// The table is made on first use, and shared.
	return crc32.Update(previous, crc32.MakeTable(crc32.Castagnoli), p)
}

// encodeBlock codes a block, or stores it if it would not shrink.
func (c *coders) encodeBlock(b *block) error {
	b.size, b.payload, b.dataCheck = len(b.data), b.payload[:0], checksum(0, b.data)
	if b.size > 0 {
		if err := c.encodeBest(b); err != nil {
			return err
		}
	}
	b.stored = len(b.payload) >= b.size
	if b.keepCodes {
		b.stored = b.size == 0 || len(b.payload) > maxPayload(b.size)
	}
	if b.stored {
		b.counts, b.payloadCheck = Counts{}, b.dataCheck
		return nil
	}
	b.payloadCheck = checksum(0, b.payload)
	return nil
}

// decodeBlock checks and decodes a block. After an error, b.data holds only
// bytes that can be trusted. A block that was cut has its error already.
func (c *coders) decodeBlock(b *block) error {
	start := b.offset + blockHeaderSize
	if b.err == nil && checksum(0, b.payload) != b.payloadCheck {
		b.data = b.data[:0]
		return corrupt(start, "the %d bytes of a block fail their checksum", len(b.payload))
	}
	var err error
	if b.stored {
		b.data = append(b.data[:0], b.payload...)
	} else {
		err = c.pick(b.cfg).decode(b)
	}
	fault, isFault := errors.AsType[*DataError](err)
	switch {
	case b.err != nil:
		return b.err
	case isFault:
		err = &DataError{start + fault.Offset, fault.Reason, ErrCorrupt}
	case err == nil && (len(b.data) != b.size || checksum(0, b.data) != b.dataCheck):
		err = corrupt(start, "a block decodes to bytes that fail their checksum")
	}
	if err != nil {
		b.data = b.data[:0]
	}
	return err
}

// A plainCoder codes blocks in plain LZW. Without a clear code, its payload is the Raw stream.
type plainCoder struct {
	enc encoder
	dec decoder
	in  source
}

func (p *plainCoder) encode(b *block) error {
	// Room for noise at once leaves no garbage, and what is not used is not touched.
	p.enc.start(b.cfg, resize(b.payload, len(b.data)/2*3+4*batchSize)[:0], b.observe)
	if err := b.feed(p.enc.encode); err != nil {
		return err
	}
	p.enc.flush()
	b.payload, b.counts = p.enc.out, p.enc.totals()
	return nil
}

func (p *plainCoder) decode(b *block) error {
	d := &p.dec
	p.in = sourceOf(b.payload)
	// Room for the usual ratios at once saves growing it step by step.
	d.buf = resize(b.history, literals+min(b.size, 8*min(len(b.payload), b.size))+2*stride)
	d.start(dialectOf(b.cfg), &p.in, int64(b.size), b.observe)
	d.max = literals + b.size
	var err error
	for err == nil {
		err = d.advance(d.max)
	}
	b.history, b.data, b.counts = d.buf, d.buf[literals:min(d.w, d.max)], d.totals()
	switch {
	case err != io.EOF: //nolint:errorlint // never wrapped
		return err
	case d.wanted != 0 || b.counts.Compressed != int64(len(b.payload)):
		return corrupt(p.in.offset(), "a block's codes do not hold its %d bytes", b.size)
	}
	return nil
}
