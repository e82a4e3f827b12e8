package lzw

import "fmt"

// A codeWriter writes a format that is one run of plain LZW codes.
type codeWriter struct {
	*output
	enc encoder
}

func (w *codeWriter) start(out *output) {
	w.output = out
	w.enc.start(out.cfg, appendHeader(w.enc.out[:0], out.cfg), out.observe)
}

func (w *codeWriter) write(p []byte) error {
	w.enc.encode(p)
	if len(w.enc.out) < chunkSize/2 {
		return nil
	}
	return w.enc.drain(&w.dst)
}

func (w *codeWriter) close() error {
	w.enc.flush()
	return w.enc.drain(&w.dst)
}

func (w *codeWriter) totals() Counts { return w.enc.totals() }

// checkLiterals refuses a byte that GIF's narrower literals cannot stand for.
// The bytes p begin at offset in the input.
func checkLiterals(p []byte, litWidth int, offset int64) error {
	if litWidth == 8 {
		return nil
	}
	for i, b := range p {
		if b>>litWidth != 0 {
			return fmt.Errorf("lzw: input byte %d at offset %d does not fit lit-width %d", b, offset+int64(i), litWidth)
		}
	}
	return nil
}
