package lzw

import (
	"cmp"
	"slices"
)

const (
	// planWindow is the input that Best gathers before it settles its clears,
	// which it then does at the default encoder's next clear.
	planWindow = 2 << 20
	// maxPlanWindow is the most input that it holds while waiting for that.
	maxPlanWindow = 32 << 20
)

// A planWriter writes .Z, GIF, TIFF or PDF under Best. It searches for the
// places of the clear codes, and then for the phrases between them.
//
// It is never worse than the default encoder, which it runs alongside. Each
// window begins and ends where that one clears, and the default's parse is one
// of those searched. Where the default keeps its table for more than
// maxPlanWindow bytes, nothing can tell what that table will yet be worth, so
// the writer follows it, and gains only by looking ahead once it is frozen.
type planWriter struct {
	*output
	packer packer
	search clearSearch
	parser stretchParser

	usual       encoder
	usualClears []int64 // its clears that lie ahead

	held      []byte // the input that has no codes yet,
	base      int64  // and its offset
	pin       bool   // the default's table is empty where the search stands
	following bool

	window, maxWindow int
}

func (w *planWriter) start(out *output) {
	w.output, w.window, w.maxWindow = out, planWindow, maxPlanWindow
	w.packer.start(dialectOf(out.cfg), appendHeader(w.packer.out[:0], out.cfg), out.observe)
	w.packer.trace.memory = &w.parser.table
	w.held, w.base, w.usualClears = w.held[:0], 0, w.usualClears[:0]
	cfg := out.cfg
	cfg.Dictionary = Table
	w.usual.start(cfg, appendHeader(w.usual.out[:0], cfg), func(s Step) {
		if s.Kind == ClearStep && s.Offset > 0 {
			w.usualClears = append(w.usualClears, s.Offset)
		}
	})
	w.startSearch()
}

func (w *planWriter) startSearch() {
	w.search.start(&w.packer.dialect, w.base == 0)
	w.pin, w.following = true, false
}

func (w *planWriter) write(p []byte) error {
	w.usual.encode(p)
	w.usual.drained, w.usual.out = w.usual.drained+int64(len(w.usual.out)), w.usual.out[:0]
	w.held = append(w.held, p...)
	return w.plan(false)
}

func (w *planWriter) close() error {
	if err := w.plan(true); err != nil {
		return err
	}
	var codes []uint16
	switch {
	case w.following:
		codes, _ = w.parser.part(w.ctx, w.held, true)
	case len(w.held) > 0:
		if err := w.settle(w.search.cheapestEnd()); err != nil {
			return err
		}
		codes = w.parser.whole(w.ctx, &w.packer.dialect, w.held)
	}
	if err := w.ctx.Err(); err != nil {
		return err
	}
	last := noCode
	if n := len(codes) - 1; n >= 0 {
		w.pack(codes[:n])
		last = int(codes[n])
	}
	w.packer.finish(last)
	return w.packer.drain(&w.dst)
}

// plan goes as far through the held input as it can. Before the end it stays
// well behind, so that nothing depends on how the input is split among calls.
func (w *planWriter) plan(atEnd bool) (err error) {
	for ; err == nil; err = cmp.Or(err, w.ctx.Err()) {
		// The next step goes up to end, and may need to see a little more.
		end := w.search.offset() + markReach
		if w.following {
			end = followStep
		}
		if end = min(end, len(w.held)); !atEnd && end+clearLag > len(w.held) {
			break
		}
		usualClear := len(w.usualClears) > 0 && w.usualClears[0]-w.base <= int64(end)
		if usualClear {
			end = int(w.usualClears[0] - w.base)
		}
		switch {
		case w.following && (usualClear || end < len(w.held)):
			err = w.follow(end, usualClear)
		case !w.following && w.search.offset() < end:
			err = w.advance(end, usualClear)
		default:
			return nil
		}
	}
	return err
}

const (
	// clearLag is more bytes than the default encoder takes before it reports a clear.
	clearLag = 16
	// followStep is the input that follow takes at a time. No phrase is as long.
	followStep = 1 << 17
)

// advance takes the search one mark on, to end at most.
func (w *planWriter) advance(end int, usualClear bool) (err error) {
	s := &w.search
	s.advance(w.held[:end], w.pin)
	if w.pin = usualClear && s.offset() == end; w.pin {
		w.usualClears = slices.Delete(w.usualClears, 0, 1)
	}
	switch {
	case w.pin && end >= w.window:
		err = w.settle(len(s.marks) - 1)
		w.startSearch()
	case !w.pin && s.offset() >= w.maxWindow:
		err = w.settle(s.pinned.mark)
		w.parser.table.reset(s.dialect)
		w.following = true
	}
	return err
}

// settle writes the input up to the clear at a mark.
func (w *planWriter) settle(mark int) error {
	from := 0
	for _, end := range w.search.clearsUpTo(mark) {
		codes := w.parser.whole(w.ctx, &w.packer.dialect, w.held[from:end])
		if err := w.ctx.Err(); err != nil {
			return err
		}
		w.pack(codes)
		w.packer.reset()
		from = end
	}
	return w.release(from)
}

// follow writes the input up to about end with the default encoder's table.
func (w *planWriter) follow(end int, usualClear bool) error {
	codes, used := w.parser.part(w.ctx, w.held[:end], usualClear)
	if err := w.ctx.Err(); err != nil {
		return err
	}
	w.pack(codes)
	if !usualClear {
		return w.release(used)
	}
	w.packer.reset()
	w.usualClears = slices.Delete(w.usualClears, 0, 1)
	err := w.release(used)
	w.startSearch()
	return err
}

func (w *planWriter) pack(codes []uint16) {
	var batch [batchSize]uint32
	for part := range slices.Chunk(codes, batchSize) {
		for i, code := range part {
			batch[i] = uint32(code)
		}
		w.packer.pack(batch[:len(part)])
	}
	w.packer.counts.noteDictionary(0, w.parser.table.MemorySize())
}

// release lets go of n bytes of input, and writes their codes out.
func (w *planWriter) release(n int) error {
	w.held, w.base = w.held[n:], w.base+int64(n)
	return w.packer.drain(&w.dst)
}

func (w *planWriter) totals() Counts { return w.packer.counts }
