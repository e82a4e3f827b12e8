package lzw

const (
	// maxDirectCodes is the largest dictionary for which a slot for every
	// phrase and byte is faster than hashing. It takes 2 MiB.
	maxDirectCodes = 1 << 12
	// rowSkew shifts each row by a cache line, or the same code in every row
	// would compete for one set of the cache.
	rowSkew = 32
)

// A directTable is the Table of narrow codes: a lookup is one load.
type directTable struct {
	slots  []uint16 // at byte*stride+code, the code of that phrase and byte, or 0
	used   []uint32 // by code, the slot that holds it, so that a reset clears only those
	stride uint32

	first, next uint32
	code        uint32 // of the phrase in hand
}

func (t *directTable) reset(first, limit int, b byte) {
	slots := t.slots
	for _, slot := range t.used[t.first:t.next] {
		slots[slot] = 0
	}
	t.stride = uint32(limit+rowSkew-1)&^(rowSkew-1) + rowSkew
	t.slots, t.used = resize(slots, 256*int(t.stride)), resize(t.used, limit)
	t.first, t.next, t.code = uint32(first), uint32(first), uint32(b)
}

func (t *directTable) parse(src []byte, codes []uint32) (used, n int) {
	slots, stride, code := t.slots, t.stride, t.code
	for i, b := range src {
		slot := uint32(b)*stride + code
		if longer := slots[slot]; longer != 0 {
			code = uint32(longer)
			continue
		}
		codes[n], code = code, uint32(b)
		if next := t.next; int(next) < len(t.used) {
			slots[slot], t.used[next] = uint16(next), slot
			t.next++
		}
		if n++; n == len(codes) {
			t.code = code
			return i + 1, n
		}
	}
	t.code = code
	return len(src), n
}

func (t *directTable) pending() int { return int(t.code) }

func (t *directTable) bytes() int { return 2*len(t.slots) + 4*int(t.next-t.first) }
