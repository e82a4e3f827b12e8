package lzw

import (
	"context"
	"io"
)

// chunkSize is about how many bytes an encoder takes, or a decoder returns, at once.
const chunkSize = 64 << 10

// An output holds the settings, the destination and the observer that a writerEngine uses.
type output struct {
	cfg       Config // resolved
	dst       sink
	ctx       context.Context
	observe   func(Step) // or nil
	keepCodes bool
}

// A writerEngine writes one kind of stream.
type writerEngine interface {
	start(out *output)
	write(p []byte) error
	close() error
	// totals returns the counts, apart from Uncompressed and Compressed.
	totals() Counts
}

// A sink is a destination that counts its bytes.
type sink struct {
	w       io.Writer
	written int64
}

func (s *sink) write(p []byte) error {
	if len(p) == 0 {
		return nil
	}
	n, err := s.w.Write(p)
	s.written += int64(min(max(n, 0), len(p)))
	if err == nil && n < len(p) {
		return io.ErrShortWrite
	}
	return err
}
