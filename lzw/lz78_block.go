package lzw

// An lz78Coder codes the blocks of Native in LZ78.
type lz78Coder struct {
	enc pairWriter
	dec pairReader
	in  source
}

func (c *lz78Coder) encode(b *block) error {
	c.enc.begin(b.cfg, b.payload[:0], b.observe)
	if err := b.feed(c.enc.encode); err != nil {
		return err
	}
	c.enc.flush()
	b.payload, b.counts = c.enc.out, c.enc.totals()
	return nil
}

func (c *lz78Coder) decode(b *block) (err error) {
	r := &c.dec
	c.in = sourceOf(b.payload)
	r.begin(b.cfg, &c.in, b.observe)
	b.data, err = r.decode(b.data[:0], b.size)
	b.counts = r.totals()
	switch {
	case err != nil:
		return err
	case len(b.data) < b.size:
		return truncated(c.in.offset(), "a block's pairs hold %d of its %d bytes", len(b.data), b.size)
	case len(b.data) > b.size || len(c.in.unread()) > 0 || r.spare() != 0:
		b.data = b.data[:b.size]
		return corrupt(c.in.offset(), "a block's pairs go on past its %d bytes", b.size)
	}
	return nil
}
