package check

import "slices"

// maxShrinkTrials bounds the search for a smaller input, since each trial may start two processes.
const maxShrinkTrials = 16

// shrink returns the trial of a smaller input that also fails, by leaving out ever
// smaller pieces. The trial t has shown that the input fails.
func (c *checker) shrink(t *trial, input []byte) *trial {
	budget := len(c.trials) + maxShrinkTrials
	hadUndefinedCode := usesUndefinedCode(input)
	for size := len(input) / 2; size >= 1; size = min(size/2, len(input)/2) {
		for end := len(input); end >= size && len(input) > size; end -= size {
			if c.timeouts > 0 || len(c.trials) >= budget {
				return t
			}
			smaller := slices.Concat(input[:end-size], input[end:])
			if usesUndefinedCode(smaller) && !hadUndefinedCode { // That might fail for another reason.
				continue
			}
			if failed := c.failing(smaller); failed != nil {
				t, input = failed, smaller
			}
		}
		if size == 3 {
			size = 4 // so that pieces of two bytes are tried
		}
	}
	return t
}

// shrinkPrefix returns the trial of a short prefix of the input that also fails, by
// binary search. The first passing bytes are known to be harmless.
func (c *checker) shrinkPrefix(t *trial, input []byte, passing int) *trial {
	failing := len(input)
	for trials := 0; failing-passing > 1 && trials < maxShrinkTrials && c.timeouts == 0; trials++ {
		middle := (passing + failing) / 2
		if failed := c.failing(input[:middle]); failed != nil {
			t, failing = failed, middle
		} else {
			passing = middle
		}
	}
	return t
}
