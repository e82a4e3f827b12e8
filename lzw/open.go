package lzw

import (
	"bytes"
	"sync"
)

// An input is what a Reader's engine works with.
type input struct {
	cfg           Config // resolved
	src           source
	observe       func(Step)  // or nil
	observeBlocks func(Block) // or nil
}

// A readerEngine reads one kind of stream.
type readerEngine interface {
	// next returns more output, valid until the next call, and with it any
	// error that follows: io.EOF at the end.
	next() ([]byte, error)
	// totals returns the counts, apart from Uncompressed.
	totals() Counts
}

// readerEngines hold the tables and buffers that a pool passes on from each
// finished Reader to a new one.
type readerEngines struct {
	in     input
	codes  decoder
	native nativeReader
	z78    z78Reader
}

var readerPool = sync.Pool{New: func() any { return new(readerEngines) }}

// open finds out what kind of stream r has. It returns the engine that reads it, and its settings.
func (e *readerEngines) open(r *Reader) (readerEngine, Config, error) {
	in, cfg := &e.in, r.cfg
	in.cfg, in.observe, in.observeBlocks = cfg, r.observe, r.observeBlocks
	in.src.start(r.src)

	dl := dialectOf(cfg)
	switch cfg.Format {
	case Native:
		switch head := in.src.peek(len(nativeMagic)); {
		case string(head) == nativeMagic:
			found, err := e.native.start(in)
			return &e.native, found, err
		case !bytes.HasPrefix(head, []byte(zMagic)):
			return nil, Config{}, notOurs(&in.src, nativeMagic, "a .lzw or .Z file")
		}
		fallthrough
	case Z:
		if len(in.src.peek(1)) == 0 {
			break // as ncompress does, take no bytes for no data
		}
		var err error
		if cfg, dl, err = readZHeader(&in.src); err != nil {
			return nil, Config{}, err
		}
	case Z78:
		return &e.z78, cfg, e.z78.start(in)
	case TIFF:
		old := dl
		old.lsb, old.early = true, 0
		if isOldTIFF(&in.src, old, dl, cfg.Size) {
			dl, cfg.EarlyChange = old, Off
		}
	}
	e.codes.start(dl, &in.src, r.cfg.Size, r.observe)
	e.codes.unsettled = cfg.Format == Z && cfg.MaxBits == narrowest
	return &e.codes, cfg, nil
}
