package lzw

// prefixReserve is the number of codes that Replace keeps free for LZAP, which adds
// several entries for one phrase.
const prefixReserve = 16

// A leafQueue lists the entries that Replace may evict, least recently used first.
// They are the leaves of the tree, so no longer entry depends on them.
//
// It is a circular doubly linked list, indexed by node. Node 0 is a single byte and
// is never queued, so it serves as the list's head.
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

// addEntry records a new entry, and queues it if it is a leaf.
func (q *leafQueue) addEntry(n int32, leaf bool) {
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

// markUsed sends an entry that was just coded to the back of the queue.
func (d *refinedDictionary) markUsed(n int32) {
	q := &d.leaves
	q.links[n].used = true
	if q.remove(n) {
		q.insert(n, q.back())
	}
}

// evictUnused frees the codes that the next phrase may need. It keeps the previous
// phrase, since the new entries extend it.
func (d *refinedDictionary) evictUnused() {
	need := 1
	if d.algorithm == LZAP {
		need = prefixReserve
	}
	for d.freeEntries() < need {
		n := d.leaves.front()
		if n == 0 || n == d.prev {
			return
		}
		d.evict(n)
	}
}

// evict removes the leaf n. If that makes another entry a leaf, it joins the queue:
// at the back if it has ever been used, and otherwise at the front.
func (d *refinedDictionary) evict(n int32) {
	q := &d.leaves
	q.remove(n)
	if d.model != nil {
		d.model.remove(d.nodes, n)
	}
	code := d.nodes[n].code
	d.byCode[code] = noNode
	d.freeCodes = append(d.freeCodes, code)

	for n = d.removeLeaf(n); d.nodes[n].fanout == 0 && d.nodes[n].code == noNode; {
		n = d.removeLeaf(n)
	}
	switch {
	case n < 256 || d.nodes[n].fanout > 0:
	case q.links[n].used:
		q.insert(n, q.back())
	default:
		q.insert(n, 0)
	}
}
