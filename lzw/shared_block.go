package lzw

import "context"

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
