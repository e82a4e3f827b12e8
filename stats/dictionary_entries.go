package stats

import (
	"slices"

	"github.com/lzwlab/lzwlab/lzw"
)

// entries is a copy of a codec's dictionary, rebuilt from its steps.
type entries struct {
	byCode []entry
	// retire, if set, is called for each entry that a reset or a replacement removes.
	retire func(e entry, replaced bool)
}

// An entry is one code of the dictionary. Its length is 0 if the code is unused,
// or stands for a single byte.
type entry struct {
	lzw.Entry
	uses int
	bits float64 // that those uses took
}

// follow updates the dictionary for one phrase, and returns the entry of its code.
// The result early is true for the code that is used before it is defined.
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

// learntAt returns the offset at which an entry was added, or -1 for a single byte.
func learntAt(e lzw.Entry) int64 {
	if e.Len == 0 {
		return -1
	}
	return e.Offset
}
