// Package slices stands in for the standard package. The type parameters of
// each function are in the same order as there. The functions that take only ordered
// types are not here, because the binary has an instance of them for each kind.
package slices

import (
	"cmp"
	"iter"
	"slices"
	"sort"

	"github.com/lzwlab/lzwlab/internal/engine/generic/compiled"
)

// All yields the indexes and elements of s.
func All[S ~[]E, E any](s S) iter.Seq2[int, E] {
	return func(yield func(int, E) bool) {
		for i := 0; i < len(s) && yield(i, s[i]); {
			i++
		}
	}
}

// Backward is [All] from the end.
func Backward[S ~[]E, E any](s S) iter.Seq2[int, E] {
	return func(yield func(int, E) bool) {
		for n := len(s); n > 0 && yield(n-1, s[n-1]); {
			n--
		}
	}
}

// Values yields the elements of s.
func Values[S ~[]E, E any](s S) iter.Seq[E] {
	return func(yield func(E) bool) {
		for i := 0; i < len(s) && yield(s[i]); {
			i++
		}
	}
}

// Chunk yields s in pieces of n elements, with no spare capacity.
func Chunk[S ~[]E, E any](s S, n int) iter.Seq[S] {
	if n < 1 {
		panic("cannot be less than 1")
	}
	return func(yield func(S) bool) {
		for rest := s; len(rest) > 0; {
			size := min(n, len(rest))
			if !yield(rest[:size:size]) {
				break
			}
			rest = rest[size:]
		}
	}
}

// AppendSeq appends what seq yields to s.
func AppendSeq[S ~[]E, E any](s S, seq iter.Seq[E]) S {
	seq(func(e E) bool {
		s = append(s, e)
		return true
	})
	return s
}

// Collect returns what seq yields.
func Collect[E any](seq iter.Seq[E]) []E { return AppendSeq[[]E](nil, seq) }

// Sorted returns what seq yields, sorted.
func Sorted[E cmp.Ordered](seq iter.Seq[E]) []E {
	all := Collect(seq)
	slices.Sort(all)
	return all
}

// SortedFunc is [Sorted] with a comparison.
func SortedFunc[E any](seq iter.Seq[E], compare func(E, E) int) []E {
	all := Collect(seq)
	SortFunc(all, compare)
	return all
}

// SortedStableFunc is [SortedFunc], but keeps equal elements in order.
func SortedStableFunc[E any](seq iter.Seq[E], compare func(E, E) int) []E {
	all := Collect(seq)
	SortStableFunc(all, compare)
	return all
}

// SortFunc sorts s. Package sort has the same algorithm, so equal elements end in the same order.
func SortFunc[S ~[]E, E any](s S, compare func(a, b E) int) {
	if len(s) > 1 && !compiled.SortFunc(s, compare, false) {
		sort.Slice(s, func(i, j int) bool { return compare(s[i], s[j]) < 0 })
	}
}

// SortStableFunc is [SortFunc], but keeps equal elements in order.
func SortStableFunc[S ~[]E, E any](s S, compare func(a, b E) int) {
	if len(s) > 1 && !compiled.SortFunc(s, compare, true) {
		sort.SliceStable(s, func(i, j int) bool { return compare(s[i], s[j]) < 0 })
	}
}

// IsSortedFunc is [slices.IsSorted] with a comparison.
func IsSortedFunc[S ~[]E, E any](s S, compare func(a, b E) int) bool {
	unchecked := len(s) - 1
	for unchecked > 0 && compare(s[unchecked], s[unchecked-1]) >= 0 {
		unchecked--
	}
	return unchecked <= 0
}

// BinarySearchFunc is [slices.BinarySearch] with a comparison.
func BinarySearchFunc[S ~[]E, E, T any](s S, target T, compare func(E, T) int) (int, bool) {
	at := sort.Search(len(s), func(i int) bool { return compare(s[i], target) >= 0 })
	return at, at < len(s) && compare(s[at], target) == 0
}

func needElements(function string, n int) {
	if n == 0 {
		panic("slices." + function + ": empty list")
	}
}

// MinFunc returns the first of the least elements.
func MinFunc[S ~[]E, E any](s S, compare func(a, b E) int) E {
	needElements("MinFunc", len(s))
	least := s[0]
	for _, e := range s[1:] {
		if compare(e, least) < 0 {
			least = e
		}
	}
	return least
}

// MaxFunc returns the first of the greatest elements.
func MaxFunc[S ~[]E, E any](s S, compare func(a, b E) int) E {
	needElements("MaxFunc", len(s))
	greatest := s[0]
	for _, e := range s[1:] {
		if compare(e, greatest) > 0 {
			greatest = e
		}
	}
	return greatest
}

// Equal reports whether two slices hold the same elements.
func Equal[S ~[]E, E comparable](a, b S) bool {
	if len(a) != len(b) {
		return false
	}
	for i := range a {
		if a[i] != b[i] {
			return false
		}
	}
	return true
}

// EqualFunc is [Equal] with a comparison.
func EqualFunc[S1 ~[]E1, S2 ~[]E2, E1, E2 any](a S1, b S2, equal func(E1, E2) bool) bool {
	same := len(a) == len(b)
	for i := 0; same && i < len(a); i++ {
		same = equal(a[i], b[i])
	}
	return same
}

// CompareFunc is [slices.Compare] with a comparison.
func CompareFunc[S1 ~[]E1, S2 ~[]E2, E1, E2 any](a S1, b S2, compare func(E1, E2) int) int {
	for i := range min(len(a), len(b)) {
		if order := compare(a[i], b[i]); order != 0 {
			return order
		}
	}
	return cmp.Compare(len(a), len(b))
}

// Index returns where wanted first is in s, or -1.
func Index[S ~[]E, E comparable](s S, wanted E) int {
	for at, e := range s {
		if e == wanted {
			return at
		}
	}
	return -1
}

// IndexFunc returns the index of the first element that wanted picks, or -1.
func IndexFunc[S ~[]E, E any](s S, wanted func(E) bool) int {
	for at, e := range s {
		if wanted(e) {
			return at
		}
	}
	return -1
}

// Contains reports whether s holds wanted.
func Contains[S ~[]E, E comparable](s S, wanted E) bool { return Index(s, wanted) != -1 }

// ContainsFunc reports whether wanted picks an element of s.
func ContainsFunc[S ~[]E, E any](s S, wanted func(E) bool) bool { return IndexFunc(s, wanted) != -1 }

// Insert puts values into s at an index.
func Insert[S ~[]E, E any](s S, at int, values ...E) S {
	_ = s[at:]
	return Replace(s, at, at, values...)
}

// Replace puts values in place of s[from:to], within s if they fit.
func Replace[S ~[]E, E any](s S, from, to int, values ...E) S {
	_ = s[from:to]
	end := from + len(values)
	if end+len(s)-to > cap(s) {
		return append(s[:from], append(Clone(values), s[to:]...)...)
	}
	values = Clone(values) // they may be part of s
	replaced := append(s[:end], s[to:]...)
	copy(replaced[from:], values)
	return shorten(replaced, s)
}

// shorten zeroes the elements of whole that its prefix s has left behind, and returns s.
func shorten[S ~[]E, E any](s, whole S) S {
	if len(s) < len(whole) {
		clear(whole[len(s):])
	}
	return s
}

// Delete removes s[from:to].
func Delete[S ~[]E, E any](s S, from, to int) S {
	_ = s[from:to:len(s)]
	return shorten(append(s[:from], s[to:]...), s)
}

// DeleteFunc removes the elements that unwanted picks.
func DeleteFunc[S ~[]E, E any](s S, unwanted func(E) bool) S {
	kept := s[:0]
	for _, e := range s {
		if !unwanted(e) {
			kept = append(kept, e)
		}
	}
	return shorten(kept, s)
}

// Compact keeps one of each run of equal elements.
func Compact[S ~[]E, E comparable](s S) S { return CompactFunc(s, func(a, b E) bool { return a == b }) }

// CompactFunc is [Compact] with a comparison, which is given each element and then the one before it.
func CompactFunc[S ~[]E, E any](s S, equal func(E, E) bool) S {
	kept := s[:0]
	var previous E
	for i, e := range s {
		if i == 0 || !equal(e, previous) {
			kept = append(kept, e)
		}
		previous = e
	}
	return shorten(kept, s)
}

// Clone returns a shallow copy of s, which is nil if s is.
func Clone[S ~[]E, E any](s S) (clone S) {
	if s != nil {
		clone = append(make(S, 0), s...)
	}
	return clone
}

// Clip returns s with no spare capacity.
func Clip[S ~[]E, E any](s S) S {
	n := len(s)
	return s[:n:n]
}

// Grow returns s with room for n more elements.
func Grow[S ~[]E, E any](s S, n int) S {
	if n < 0 {
		panic("cannot be negative")
	}
	lacking := len(s) + n - cap(s)
	if lacking <= 0 {
		return s
	}
	grown := append(s[:cap(s)], make(S, lacking)...)
	return grown[:len(s)]
}

// Concat returns a new slice of the elements of all the parts.
func Concat[S ~[]E, E any](parts ...S) S {
	total := 0
	for _, part := range parts {
		total += len(part)
	}
	joined := Grow(S(nil), total)
	for _, part := range parts {
		joined = append(joined, part...)
	}
	return joined
}

// Repeat returns a new slice of count copies of s.
func Repeat[S ~[]E, E any](s S, count int) S {
	if count < 0 {
		panic("cannot be negative")
	}
	if count > 0 && len(s)*count/count != len(s) {
		panic("the result of (len(x) * count) overflows")
	}
	repeated := make(S, len(s)*count)
	for filled := copy(repeated, s); filled < len(repeated); filled *= 2 {
		copy(repeated[filled:], repeated[:filled])
	}
	return repeated
}

// Reverse reverses s in place.
func Reverse[S ~[]E, E any](s S) {
	last := len(s) - 1
	for i := range len(s) / 2 {
		s[i], s[last-i] = s[last-i], s[i]
	}
}
