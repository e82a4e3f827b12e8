package lzw

import "github.com/lzwlab/lzwlab/lzw/internal/buffer"

// A nativeWriter splits its input into blocks, and writes each with its header.
type nativeWriter struct {
	*output
	pipeline
	headerChain
	filling *block
	header  [blockHeaderSize]byte
}

func (w *nativeWriter) start(out *output) {
	w.output = out
	w.pipeline.start(out.cfg.Threads)
	w.limitThreads(out.cfg.blockMemory())
	if out.observe != nil {
		w.threads = 1
	}
	if w.filling != nil {
		w.release(w.filling)
	}
	w.filling = w.newBlock(out.ctx)
}

func (w *nativeWriter) write(p []byte) error {
	for len(p) > 0 {
		// A full block is submitted only when more input comes, since until then it
		// may be the last.
		if len(w.filling.data) == w.cfg.BlockSize {
			if err := w.submit(false); err != nil {
				return err
			}
		}
		b := w.filling
		n := min(len(p), w.cfg.BlockSize-len(b.data))
		if need := len(b.data) + n; need > cap(b.data) {
			b.data = buffer.Lengthen(b.data, min(4*need, w.cfg.BlockSize))[:len(b.data)]
		}
		b.data, p = append(b.data, p[:n]...), p[n:]
	}
	return nil
}

func (w *nativeWriter) close() error { return w.submit(true) }

// submit starts coding the block that was being filled, and writes finished blocks
// until the queue has room.
func (w *nativeWriter) submit(last bool) error {
	b := w.filling
	w.filling, b.cfg, b.last, b.keepCodes = nil, w.cfg, last, w.keepCodes
	w.run(b, (*coders).encodeBlock)
	for len(w.queue) > 0 && (last || w.full()) {
		b := w.oldest()
		err := w.writeBlock(b)
		w.release(b)
		if err != nil {
			return err
		}
	}
	w.filling = w.newBlock(w.ctx)
	return nil
}

func (w *nativeWriter) writeBlock(b *block) error {
	if b.err != nil {
		return b.err
	}
	if w.counts.Blocks == 0 {
		if err := w.dst.write(w.streamHeader(w.header[:], w.cfg)); err != nil {
			return err
		}
	}
	if w.observe != nil {
		// Only now is the block's method known, so the block is coded again with the observer.
		b.observe = w.blockObserver(w.observe, w.dst.written+blockHeaderSize)
		if b.stored {
			b.observeStored()
		} else if err := w.own.encodeBlock(b); err != nil {
			return err
		}
	}
	w.count(b)
	if err := w.dst.write(w.blockHeader(w.header[:], b)); err != nil {
		return err
	}
	return w.dst.write(b.body())
}

func (w *nativeWriter) totals() Counts { return w.counts }
