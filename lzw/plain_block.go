package lzw

import (
	"io"

	"github.com/lzwlab/lzwlab/lzw/internal/buffer"
)

// A plainCoder codes blocks in plain LZW. Without a clear code, its payload is the Raw stream.
type plainCoder struct {
	enc encoder
	dec decoder
	in  source
}

func (p *plainCoder) encode(b *block) error {
	// Room for noise at once leaves no garbage, and what is not used is not touched.
	p.enc.start(b.cfg, buffer.Resize(b.payload, len(b.data)/2*3+4*batchSize)[:0], b.observe)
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
	d.buf = buffer.Resize(b.history, literals+min(b.size, 8*min(len(b.payload), b.size))+2*stride)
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
