package lzw

import "github.com/lzwlab/lzwlab/lzw/internal/rangecoder"

// A stepLog keeps the Counts of a refined block, and tells an observer its steps.
type stepLog struct {
	book    *phraseBook
	observe func(Step) // or nil
	counts  Counts

	at    rangecoder.Position // where the last step ended
	reset bool                // since the last phrase
	step  Step                // the last one, if held is set and the observer has yet to see it
	held  bool
}

// makeRoom applies Reset or Replace before a phrase.
func (l *stepLog) makeRoom() {
	switch d := l.book; {
	case d.policy == Replace:
		l.counts.noteDictionary(d.entries(), 0)
		d.forgetUnused()
	case d.policy == Reset && d.room() == 0:
		l.empty()
	}
}

func (l *stepLog) empty() {
	l.flush()
	l.counts.noteDictionary(l.book.entries(), l.book.bytesUsed())
	l.counts.Resets++
	l.book.clear()
	l.reset = true
}

// clear empties the book, for a clear code that ends at end.
func (l *stepLog) clear(offset int, end rangecoder.Position) {
	if l.empty(); l.observe != nil {
		l.hold(Step{Kind: ClearStep, Code: bookClear, Offset: int64(offset)}, end)
		l.flush()
	}
}

// phrase holds the step of node n, whose code ends at end.
func (l *stepLog) phrase(n int32, offset int, end rangecoder.Position) {
	node := &l.book.nodes[n]
	l.hold(Step{Kind: PhraseStep, Code: int(node.code), Offset: int64(offset), Len: int(node.length), Reset: l.reset}, end)
	l.reset = false
}

func (l *stepLog) hold(s Step, end rangecoder.Position) {
	s.BitOffset, s.Width, s.Cost = l.at.Bits(), int(end.Bits()-l.at.Bits()), end.BitsSince(l.at)
	s.Entries, s.DictionaryBytes = l.book.entries(), l.book.bytesUsed()
	l.step, l.held, l.at = s, true, end
}

// amend flushes the encoder's step once the next phrase has begun, since the
// entry that LZW makes then belongs to it.
func (l *stepLog) amend() {
	if l.book.learnt {
		l.step.Entries, l.step.DictionaryBytes = l.book.entries(), l.book.bytesUsed()
	}
	l.flush()
}

func (l *stepLog) flush() {
	if d := l.book; l.held {
		l.step.Added, d.added, l.held = d.added, d.added[:0], false
		l.observe(l.step)
	}
}

func (l *stepLog) finish(end rangecoder.Position) Counts {
	l.flush()
	l.counts.noteDictionary(l.book.entries(), l.book.bytesUsed())
	l.counts.PayloadBits = end.Bits()
	return l.counts
}
