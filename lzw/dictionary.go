package lzw

import "github.com/lzwlab/lzwlab/trie"

// A dictionary finds the longest matches for the encoder. It is called once
// for a batch of phrases, so the interface costs nothing for each byte.
type dictionary interface {
	// reset empties the dictionary, which then gives out the codes from first
	// to below limit, and begins a phrase with the byte b.
	reset(first, limit int, b byte)
	// parse goes on with the phrase in hand. Where a match ends, it stores the
	// code, learns the phrase with the next byte if a code is free, and begins
	// a phrase with that byte. It returns when src is used up or codes, which
	// is not empty, is full.
	parse(src []byte, codes []uint32) (used, n int)
	// pending returns the code of the phrase in hand.
	pending() int
	// bytes returns the memory in use.
	bytes() int
}

// A shelf keeps an encoder's dictionaries from one stream to the next.
type shelf struct {
	direct directTable
	narrow hashTable[uint32, uint16]
	wide   hashTable[uint64, uint32]
	bytes  trie.Bytes
	bits   trie.Bits
	tries  trieDictionary
}

// pick returns a dictionary of that kind for the codes below limit.
func (s *shelf) pick(kind Dictionary, limit int) dictionary {
	switch {
	case kind == Trie:
		s.tries.trie = &s.bytes
		return &s.tries
	case kind == BinaryTrie:
		s.tries.trie = &s.bits
		return &s.tries
	case limit <= maxDirectCodes:
		return &s.direct
	case limit <= 1<<16:
		return &s.narrow
	}
	return &s.wide
}
