package lzw

// prefixReserve is the number of codes that Replace keeps free for LZAP, which
// learns several entries from one phrase.
const prefixReserve = 16

// A leafQueue orders the entries that Replace may forget, the first to go at
// the front. They are the leaves of the tree, so no longer entry needs them.
//
// It is a ring of links by node. Node 0, which as a root is never queued,
// stands for the ring's ends.
type leafQueue struct{ links []leafLink }

type leafLink struct {
	before, after int32
	queued        bool
	used          bool // the entry has been coded
}

func (q *leafQueue) reset() { q.links = append(q.links[:0], make([]leafLink, 256)...) }

// front returns 0 if the queue is empty.
func (q *leafQueue) front() int32 { return q.links[0].after }
func (q *leafQueue) back() int32  { return q.links[0].before }

// admit takes note of a new entry.
func (q *leafQueue) admit(n int32, leaf bool) {
	for int(n) >= len(q.links) {
		q.links = append(q.links, leafLink{})
	}
	q.links[n] = leafLink{}
	if leaf {
		q.insert(n, q.back())
	}
}

// insert puts n behind the node before, or at the front if that is 0.
func (q *leafQueue) insert(n, before int32) {
	link, after := &q.links[n], q.links[before].after
	link.before, link.after, link.queued = before, after, true
	q.links[before].after, q.links[after].before = n, n
}

// remove takes n out of the queue, and reports whether it was in it.
func (q *leafQueue) remove(n int32) bool {
	if int(n) >= len(q.links) || !q.links[n].queued {
		return false
	}
	link := &q.links[n]
	q.links[link.before].after, q.links[link.after].before = link.after, link.before
	link.queued = false
	return true
}

// noteUse sends an entry that was just coded to the back of the queue.
func (d *phraseBook) noteUse(n int32) {
	q := &d.leaves
	q.links[n].used = true
	if q.remove(n) {
		q.insert(n, q.back())
	}
}

// forgetUnused frees the codes that the next phrase may need. It spares the
// last phrase, from which the new entries grow.
func (d *phraseBook) forgetUnused() {
	need := 1
	if d.algorithm == LZAP {
		need = prefixReserve
	}
	for d.room() < need {
		n := d.leaves.front()
		if n == 0 || n == d.prev {
			return
		}
		d.forget(n)
	}
}

// forget removes the leaf n. An entry that this leaves childless joins the
// queue: at the back if it has ever been of use, else at the front.
func (d *phraseBook) forget(n int32) {
	q := &d.leaves
	q.remove(n)
	if d.model != nil {
		d.model.remove(d.nodes, n)
	}
	code := d.nodes[n].code
	d.byCode[code] = noNode
	d.freeCodes = append(d.freeCodes, code)

	for n = d.cut(n); d.nodes[n].fanout == 0 && d.nodes[n].code == noNode; {
		n = d.cut(n)
	}
	switch {
	case n < 256 || d.nodes[n].fanout > 0:
	case q.links[n].used:
		q.insert(n, q.back())
	default:
		q.insert(n, 0)
	}
}
