package predictor

import "io"

// A Writer undoes a predictor on the bytes that pass through it. It holds only
// two rows in memory.
type Writer struct {
	p          Predictor
	dst        io.Writer
	row, above []byte // the row being collected, and the pixels of the row before it
	err        error
}

// NewWriter returns a Writer that takes differences and writes pixels to dst.
func (p Predictor) NewWriter(dst io.Writer) (*Writer, error) {
	if err := p.Check(); err != nil {
		return nil, err
	}
	return &Writer{p: p, dst: dst}, nil
}

// Write takes more differences. After an error, every call returns that error.
func (w *Writer) Write(differences []byte) (n int, err error) {
	if w.p.Method == None {
		return w.dst.Write(differences)
	}
	size := w.p.StoredRowSize()
	for n < len(differences) && w.err == nil {
		take := min(size-len(w.row), len(differences)-n)
		w.row = append(w.row, differences[n:n+take]...)
		n += take
		if len(w.row) == size {
			w.err = w.writeRow()
		}
	}
	return n, w.err
}

// Close writes the last row if it was short. It does not close the destination.
func (w *Writer) Close() error {
	if w.err == nil && len(w.row) > 0 {
		w.err = w.writeRow()
	}
	return w.err
}

func (w *Writer) writeRow() error {
	pixels := w.row
	switch {
	case w.p.isPNG():
		pixels = w.row[1:]
		if err := w.p.unfilter(w.row[0], pixels, w.above); err != nil {
			return err
		}
		w.above = append(w.above[:0], pixels...)
	case w.p.Method == Horizontal:
		w.p.addLeft(pixels)
	case len(pixels) < w.p.RowSize():
		return errShortRow
	default:
		pixels = w.p.floatPixels(w.row)
	}
	w.row = w.row[:0]
	_, err := w.dst.Write(pixels)
	return err
}
