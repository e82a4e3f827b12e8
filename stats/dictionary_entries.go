package stats

import (
	"slices"

	"github.com/lzwlab/lzwlab/lzw"
)

// entries mirrors a codec's dictionary from its steps.
type entries struct {
	byCode []entry
	// retire, if set, is called for each entry that a reset or a replacement removes.
	retire func(e entry, replaced bool)
}

// An entry with no length is a root, or a code that is free.
type entry struct {
	lzw.Entry
	uses int
	bits float64 // that those uses took
}

// follow applies a phrase's step, and returns the entry that its code stands
// for. Early reports that this very step had to define it first.
func (d *entries) follow(s lzw.Step) (used lzw.Entry, early bool) {
	if s.Reset {
		d.clear()
	}
	early = slices.ContainsFunc(s.Added, func(e lzw.Entry) bool {
		return e.Code == s.Code && e.Offset < s.Offset && e.Len == s.Len
	})
	if early {
		d.add(s.Added)
	}
	if s.Code < len(d.byCode) {
		e := &d.byCode[s.Code]
		e.uses++
		e.bits += s.Cost
		used = e.Entry
	}
	if !early {
		d.add(s.Added)
	}
	return used, early
}

func (d *entries) add(added []lzw.Entry) {
	for _, e := range added {
		if missing := e.Code + 1 - len(d.byCode); missing > 0 {
			d.byCode = append(d.byCode, make([]entry, missing)...)
		}
		if old := d.byCode[e.Code]; old.Len > 0 && d.retire != nil {
			d.retire(old, true)
		}
		d.byCode[e.Code] = entry{Entry: e}
	}
}

func (d *entries) clear() {
	for _, e := range d.byCode {
		if e.Len > 0 && d.retire != nil {
			d.retire(e, false)
		}
	}
	d.byCode = d.byCode[:0]
}

// learntAt returns where an entry was learnt, or -1 for a root.
func learntAt(e lzw.Entry) int64 {
	if e.Len == 0 {
		return -1
	}
	return e.Offset
}
