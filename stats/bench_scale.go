package stats

import (
	"cmp"
	"context"
	"io"
	"math"
	"slices"

	"github.com/lzwlab/lzwlab/lzw"
)

// Sizes returns first, the numbers between that start with 1, 2 or 5 and go
// on with zeros, and last: even steps on a logarithmic axis.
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

// Scale measures the start of the input at each size, with each Config or else
// the default. Sizes beyond the input give one run on all of it.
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
	return b.run(jobsOf(cfgs, heads...))
}

// Exponents fits time = c × size^k to the runs of [Scale], and gives k for
// each compressor and way. It is 1 where time is linear and 2 where quadratic.
// Only the top two decades of size count, since fixed costs rule small inputs.
//
// The columns are file, settings, compress_exponent and decompress_exponent.
func (rs Runs) Exponents() *Table {
	t := &Table{Title: "How time grows with size", Note: "1 is linear, 2 quadratic.", Err: rs.Err(), Columns: []Column{
		fileColumn, settingsColumn, {"compress_exponent", "Compression", "exponent"}, {"decompress_exponent", "Decompression", "exponent"},
	}}
	for _, group := range rs.groups(func(r Run) string { return r.Label() + "\x00" + r.Input }) {
		largest := slices.MaxFunc(group, func(a, b Run) int { return cmp.Compare(a.InputBytes, b.InputBytes) })
		group = group.keep(func(r Run) bool { return r.InputBytes*100 >= largest.InputBytes })
		t.Add(largest.Input, largest.Label(),
			group.exponent(func(r Run) Timing { return r.Compress }), group.exponent(func(r Run) Timing { return r.Decompress }))
	}
	return t
}

// exponent returns the least-squares slope of log time against log size.
func (rs Runs) exponent(way func(Run) Timing) float64 {
	var n, sumX, sumY, sumXX, sumXY float64
	for _, r := range rs {
		if r.InputBytes > 0 && way(r).Median > 0 {
			x, y := math.Log(float64(r.InputBytes)/float64(rs[0].InputBytes)), math.Log(way(r).Median.Seconds())
			n, sumX, sumY, sumXX, sumXY = n+1, sumX+x, sumY+y, sumXX+x*x, sumXY+x*y
		}
	}
	return (n*sumXY - sumX*sumY) / (n*sumXX - sumX*sumX)
}

// BreakEven finds, for each Config or else the default, how much of the input
// it takes for compression to pay: the start of that length shrinks, and one
// byte less does not. The search halves the input until it no longer shrinks,
// then bisects. The length is missing if the whole input does not shrink.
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
		t.Add(s.Label(), given(length))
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
