package lzw

import (
	"math"
	"slices"
)

const (
	// beamWidth is the number of parses that the search for clears runs side by side.
	beamWidth = 12
	// markCodes is the distance between the places where a clear is tried, in
	// codes from an empty table. Three such steps still fit in codes of 9 bits,
	// which is best for noise.
	markCodes = 84
	// markReach is more bytes than markCodes codes can stand for.
	markReach = markCodes * markCodes
)

// A mark is a place where a clear may stand, with the cheapest known way there.
type mark struct {
	offset int   // in the input that is held
	from   int   // the mark of the clear before
	bits   int64 // up to and with this clear
}

// A trial is the longest-match parse that begins at one mark.
type trial struct {
	table trialTable
	mark  int
	code  int   // of the phrase in hand
	codes int64 // with that phrase
	bits  int64 // of the whole way, if a clear came next
}

// A clearSearch looks for the cheapest places for clear codes. It is a shortest
// path from mark to mark, whose edges come from a fixed number of trials that
// move through the input together. So it takes linear time.
type clearSearch struct {
	*dialect
	marks  []mark
	trials []*trial // oldest first
	spare  []*trial
	pinned *trial // the default encoder's parse, which is never dropped
	atHead bool   // the first mark is the start of the stream
}

// start begins a search at a place where the default encoder has an empty table.
func (s *clearSearch) start(d *dialect, atHead bool) {
	s.spare = append(s.spare, s.trials...)
	s.dialect, s.marks, s.trials, s.pinned, s.atHead = d, append(s.marks[:0], mark{}), s.trials[:0], nil, atHead
}

// offset returns how far the search has come.
func (s *clearSearch) offset() int { return s.marks[len(s.marks)-1].offset }

// advance sets one more mark in held, at its end or before. pin says that the
// default encoder has an empty table at the last mark.
func (s *clearSearch) advance(held []byte, pin bool) {
	from := s.offset()
	fresh := s.newTrial()
	code, used, ended := fresh.table.extend(int(held[from]), held[from+1:], markCodes-1)
	fresh.code, fresh.codes = code, int64(ended)+1
	step := held[from : from+1+used]
	for _, t := range s.trials {
		t.code, _, ended = t.table.extend(t.code, step, math.MaxInt)
		t.codes += int64(ended)
	}
	if s.trials = append(s.trials, fresh); pin {
		s.pinned = fresh
	}

	next := mark{offset: from + len(step), bits: math.MaxInt64 / 2}
	for i := len(s.trials) - 1; i >= 0; i-- {
		t := s.trials[i]
		if s.overfull(t.codes) {
			s.drop(i)
			continue
		}
		t.bits = s.marks[t.mark].bits + s.clearedBits(t.codes)
		if t.bits <= next.bits && s.mayClear(t) {
			next.bits, next.from = t.bits, t.mark
		}
	}
	s.marks = append(s.marks, next)
	if len(s.trials) >= beamWidth {
		s.drop(s.leastNeeded())
	}
}

func (s *clearSearch) newTrial() *trial {
	if len(s.spare) == 0 {
		s.spare = append(s.spare, new(trial))
	}
	t := s.spare[len(s.spare)-1]
	s.spare, t.mark = s.spare[:len(s.spare)-1], len(s.marks)-1
	t.table.reset(s.dialect)
	return t
}

func (s *clearSearch) drop(i int) {
	s.spare = append(s.spare, s.trials[i])
	s.trials = slices.Delete(s.trials, i, i+1)
}

// mayClear keeps a clear out of the first run of a .Z file's codes, where
// libarchive miscounts the filler.
func (s *clearSearch) mayClear(t *trial) bool {
	return !s.grouped || !s.atHead || t.mark > 0 || t.codes >= int64(min(256, s.limit-s.first+1))
}

// leastNeeded returns the trial to drop. Of the two that began closest together
// for their age, and so will fare most alike, it is the one that is behind.
func (s *clearSearch) leastNeeded() int {
	var pair int
	var gap, age int64 = 1, 0
	for i, older := range s.trials[:len(s.trials)-1] {
		g, a := int64(s.trials[i+1].mark-older.mark), int64(len(s.marks)-s.trials[i+1].mark)
		if g*age < gap*a {
			pair, gap, age = i, g, a
		}
	}
	if older, younger := s.trials[pair], s.trials[pair+1]; older == s.pinned || younger != s.pinned && younger.bits >= older.bits {
		return pair + 1
	}
	return pair
}

// cheapestEnd returns the mark of the last clear, if the input ends here.
func (s *clearSearch) cheapestEnd() int {
	bits := func(t *trial) int64 { return s.marks[t.mark].bits + s.endedBits(t.codes) }
	best := s.pinned
	for _, t := range s.trials {
		if bits(t) < bits(best) {
			best = t
		}
	}
	return best.mark
}

// clearsUpTo returns the offsets of the clears on the way to a mark, and of
// the mark itself unless it is the first.
func (s *clearSearch) clearsUpTo(m int) (offsets []int) {
	for ; m > 0; m = s.marks[m].from {
		offsets = append(offsets, s.marks[m].offset)
	}
	slices.Reverse(offsets)
	return offsets
}

// overfull reports whether strict readers want a clear before so many codes.
func (d *dialect) overfull(codes int64) bool {
	return d.full == Reset && codes > int64(d.limit-d.first+1)
}

// codeBits returns the bits of so many codes after a reset.
func (d *dialect) codeBits(codes int64) (bits int64) {
	for count := int64(0); count < codes; {
		width, run := d.widthAt(count)
		n := min(int64(run), codes-count)
		bits, count = bits+n*int64(width), count+n
	}
	return bits
}

// clearedBits returns the bits of so many codes and the clear after them.
func (d *dialect) clearedBits(codes int64) int64 {
	return d.codeBits(codes + 1 + int64(d.filler(codes+1)))
}

// endedBits returns the bits of so many codes and what packer.finish adds.
func (d *dialect) endedBits(codes int64) int64 {
	switch {
	case d.end == noCode:
		return d.codeBits(codes)
	case d.overfull(codes + 1):
		return d.clearedBits(codes) + d.codeBits(1)
	}
	return d.codeBits(codes + 1)
}
