package lzw

import (
	"math/bits"
	"math/rand/v2"
)

const (
	hashMultiplier = 0x9E3779B1 // 2^32 over the golden ratio
	minHashBits    = 15
	// probeStride is a multiple of 256, so that probing keeps the low byte of
	// a slot's index. Two bytes after one phrase thus never meet in a slot,
	// and a slot need not record its byte.
	probeStride = 37 << 8
)

// A hashTable is the Table of wide codes. A code is a C, and a slot is an S of
// twice that size.
//
// A phrase's slot comes from a hash of its bytes, not from its parent's code.
// The processor can then load the slots of the next few bytes at once, without
// waiting to learn each code from the load before.
type hashTable[S uint32 | uint64, C uint16 | uint32] struct {
	pairs *[1 << 16]C // the codes of two-byte phrases, or 0
	slots []S         // for longer ones, the parent's code above the phrase's own, or 0
	shift uint32      // takes a hash to a slot
	seed  uint32      // is random, so that no input can be made to collide

	keys   []uint32 // by code, its parent's code above its last byte
	hashes []uint32 // by code, while the table grows

	first, next, limit int
	room               int    // the table grows when next reaches this
	code, hash         uint32 // of the phrase in hand
}

// codeBits returns the size of a C in bits.
func codeBits[C uint16 | uint32]() uint { return uint(bits.OnesCount32(uint32(^C(0)))) }

func (t *hashTable[S, C]) reset(first, limit int, b byte) {
	if t.pairs == nil {
		t.pairs, t.seed = new([1 << 16]C), rand.Uint32()
	}
	clear(t.pairs[:])
	t.first, t.next, t.limit, t.code = first, first, limit, uint32(b)
	t.makeSlots(minHashBits)
}

// entriesFor returns how many entries 2^n slots may hold. A table that fits in
// the cache is kept an eighth full, which makes probing rare; a larger one, half.
func entriesFor(n int) int {
	if n < 20 {
		return 1 << n / 8
	}
	return 1 << n / 2
}

// makeSlots replaces the slots by 2^n empty ones.
func (t *hashTable[S, C]) makeSlots(n int) {
	clear(t.slots)
	t.slots, t.shift, t.room = resize(t.slots, 1<<n), uint32(32-n), min(t.limit, entriesFor(n))
	t.keys = lengthen(t.keys, t.room)
}

// grow moves the entries to a larger table. It goes in the order of their
// codes, so that each one's hash follows from its parent's.
func (t *hashTable[S, C]) grow() {
	n := 32 - int(t.shift) + 1
	if entriesFor(n) < t.limit {
		n++
	}
	t.makeSlots(n)
	t.hashes = resize(t.hashes, t.next)
	mask := uint32(len(t.slots) - 1)
	for code := t.first; code < t.next; code++ {
		key := t.keys[code]
		parent, b := key>>8, key&0xFF
		if parent < 256 {
			t.hashes[code] = (key ^ t.seed) * hashMultiplier
			continue
		}
		hash := t.hashes[parent]
		slot := hash>>t.shift ^ b
		for t.slots[slot] != 0 {
			slot = (slot + probeStride) & mask
		}
		t.slots[slot], t.hashes[code] = S(parent)<<codeBits[C]()|S(code), roll(hash, b)
	}
}

func roll(hash, b uint32) uint32 { return (bits.RotateLeft32(hash, 13) + b) * hashMultiplier }

func (t *hashTable[S, C]) parse(src []byte, codes []uint32) (used, n int) {
	for used < len(src) && n < len(codes) {
		batch := codes[n:]
		if t.next == t.room && t.room < t.limit {
			t.grow()
		}
		if t.next < t.room {
			batch = batch[:min(len(batch), t.room-t.next)]
		}
		u, k := t.match(src[used:], batch)
		used, n = used+u, n+k
	}
	return used, n
}

// match is parse for as many phrases as the table has room for.
func (t *hashTable[S, C]) match(src []byte, codes []uint32) (used, n int) {
	slots, pairs, code, hash := t.slots, t.pairs, t.code, t.hash
	for i := 0; i < len(src); {
		b := uint32(src[i])
		if code < 256 {
			i++
			pair := code<<8 | b
			if longer := pairs[uint16(pair)]; longer != 0 {
				code, hash = uint32(longer), (pair^t.seed)*hashMultiplier
				continue
			}
			if t.next < t.room {
				pairs[uint16(pair)] = C(t.next)
			}
		} else {
			for {
				i++
				slot := hash>>(t.shift&31) ^ b
				hash = roll(hash, b)
				s := slots[slot]
				for s>>codeBits[C]() != S(code) {
					if s == 0 {
						if t.next < t.room {
							slots[slot] = S(code)<<codeBits[C]() | S(t.next)
						}
						goto ended
					}
					slot = (slot + probeStride) & uint32(len(slots)-1)
					s = slots[slot]
				}
				code = uint32(C(s))
				if i >= len(src) {
					t.code, t.hash = code, hash
					return i, n
				}
				b = uint32(src[i])
			}
		}
	ended:
		if t.next < t.room {
			t.keys[t.next] = code<<8 | b
			t.next++
		}
		codes[n], code = code, b
		if n++; n == len(codes) {
			t.code = code
			return i, n
		}
	}
	t.code, t.hash = code, hash
	return len(src), n
}

func (t *hashTable[S, C]) pending() int { return int(t.code) }

func (t *hashTable[S, C]) bytes() int {
	return int(codeBits[C]()/8)*(len(t.pairs)+2*len(t.slots)) + 4*(t.next-t.first)
}
