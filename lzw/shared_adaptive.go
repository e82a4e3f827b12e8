package lzw

import "math"

// checkGap is the number of input bytes between two looks at the ratio.
const checkGap = 10000

// A ratioWatch decides when Adaptive clears a full dictionary. Its rule is that
// of Unix compress, to the rounding, so that our .Z files are the same size.
type ratioWatch struct {
	checkpoint int64 // look at the first end of a phrase from here on
	ratio      int64 // at the last look, in 256ths
}

// fell reports whether the ratio of the whole stream has fallen since the last look.
func (w *ratioWatch) fell(in, out int64) bool {
	w.checkpoint = in + checkGap
	ratio := int64(math.MaxInt32)
	if in < 1<<23 {
		ratio = in << 8 / out
	} else if out >= 256 {
		ratio = in / (out >> 8)
	}
	if ratio < w.ratio {
		w.ratio = 0
		return true
	}
	w.ratio = ratio
	return false
}
