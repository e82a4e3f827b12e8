package lzw

const (
	// lookaheadDepth is how many shorter matches are weighed against the
	// longest. More gain little, and a bound keeps parsing linear.
	lookaheadDepth = 4

	// overshootAllowance is how many nodes, for each byte coded, the searches
	// of LZMW may visit beyond the entry they settle on. Only input made for
	// the purpose runs out, and then gets shorter matches instead of slow ones.
	overshootAllowance = 32
)

// A phraseParser chooses the phrases of a refined block. The decoder follows
// any choice, so none of this is part of the format.
type phraseParser struct {
	book      *phraseBook
	lookahead bool
	allowance int64
}

// next returns the node of the phrase that src, which is not empty, begins with.
func (p *phraseParser) next(src []byte) int32 {
	n, length := p.longest(src)
	if p.lookahead && length > 1 && length < len(src) {
		n = p.farthest(src, n, length)
	}
	p.allowance += overshootAllowance * int64(p.book.nodes[n].length)
	return n
}

// longest returns the longest entry that src begins with.
func (p *phraseParser) longest(src []byte) (entry int32, length int) {
	d := p.book
	n := int32(src[0])
	entry, length = n, 1
	i := 1
	for ; i < len(src); i++ {
		if n = d.child(n, src[i]); n == noNode {
			break
		}
		if d.nodes[n].code != noNode {
			entry, length = n, i+1
		} else if p.allowance < 0 {
			break
		}
	}
	p.allowance -= int64(i - length)
	return entry, length
}

// farthest returns, of the longest match n and the next shorter ones, the one
// after which a second phrase ends farthest on. The longer wins a tie.
func (p *phraseParser) farthest(src []byte, n int32, length int) int32 {
	nodes := p.book.nodes
	best, farthest := n, 0
	for tries := 0; n != noNode && tries <= lookaheadDepth; n, length = nodes[n].parent, length-1 {
		if nodes[n].code == noNode {
			continue
		}
		if _, second := p.longest(src[length:]); length+second > farthest {
			best, farthest = n, length+second
		}
		tries++
	}
	return best
}
