package stats

import (
	"context"
	"io"
	"math"
	"slices"

	"github.com/lzwlab/lzwlab/lzw"
)

// Sizes returns sizes from first to last that are about evenly spaced on a
// logarithmic axis. Those between the two ends are 1, 2 or 5 times a power of ten.
func Sizes(first, last int) []int {
	first, last = min(first, last), max(first, last)
	sizes := []int{first}
	for power := 1; power <= min(last, math.MaxInt/10); power *= 10 {
		for _, n := range []int{power, 2 * power, 5 * power} {
			if n > first && n < last {
				sizes = append(sizes, n)
			}
		}
	}
	return slices.Compact(append(sizes, last))
}

// Scale measures the first bytes of the input at each size, with each Config or
// else the default. Sizes larger than the input give a single run on all of it.
func Scale(in Input, sizes []int, cfgs ...lzw.Config) Runs { return Bench{}.Scale(in, sizes, cfgs...) }

// Scale is like the function of that name.
func (b Bench) Scale(in Input, sizes []int, cfgs ...lzw.Config) Runs {
	var heads []Input
	for _, size := range sizes {
		head := in.Head(size)
		if !slices.ContainsFunc(heads, func(h Input) bool { return len(h.Data) == len(head.Data) }) {
			heads = append(heads, head)
		}
	}
	return b.compareEach(cfgs, heads...)
}

// BreakEven finds how long the input must be before compression makes it smaller,
// for each Config or else the default. The first bytes of that length shrink, and
// one byte fewer do not. It halves the input until it no longer shrinks, and then
// does a binary search. The length is missing if the whole input does not shrink.
//
// The columns are settings and break_even_bytes.
func BreakEven(in Input, cfgs ...lzw.Config) *Table {
	t := &Table{Title: "Where compression starts to pay: " + in.Name, Note: in.Note,
		Columns: []Column{settingsColumn, {"break_even_bytes", "Breaks even at", "bytes"}}}
	for _, j := range jobsOf(cfgs, in) {
		s := subject(in, j.cfg)
		var length int
		if !s.do(oneShare, func(ctx context.Context) (err error) {
			length, err = breakEven(ctx, labCodec{cfg: s.Config}, in.Data)
			return err
		}) {
			t.Err = s.Err
			break
		}
		t.Add(s.Label(), ifNonZero(length))
	}
	return t
}

func breakEven(ctx context.Context, c codec, data []byte) (length int, err error) {
	shrinks := func(n int) bool {
		if err != nil {
			return false
		}
		var counts lzw.Counts
		counts, err = c.compress(ctx, io.Discard, data[:n])
		return counts.Compressed < int64(n)
	}
	high := len(data)
	if !shrinks(high) {
		return 0, err
	}
	for shrinks(high / 2) {
		high /= 2
	}
	for low := high / 2; high-low > 1; {
		if middle := low + (high-low)/2; shrinks(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return high, err
}

var settingsColumn = Column{"settings", "Settings", ""}
