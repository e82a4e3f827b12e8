package lzw

import (
	"bytes"
	"errors"
	"io"
)

// A trialResult is how well some bytes read in a dialect.
type trialResult int

const (
	impossible trialResult = iota
	unfinished
	whole
)

// trialDecode decodes the head of a stream, to tell apart dialects that nothing marks.
// It stops after size bytes of output, if that is not 0, and also returns how
// many bytes of head made sense.
func trialDecode(dl dialect, head []byte, size int64) (v trialResult, reach int64) {
	in := sourceOf(bytes.Clone(head))
	d := new(decoder)
	d.start(dl, &in, size, nil)
	var err error
	for err == nil {
		_, err = d.next()
	}
	switch {
	case err == io.EOF && (size == 0 || d.wanted <= 0): //nolint:errorlint // never wrapped
		v = whole
	case errors.Is(err, io.ErrUnexpectedEOF):
		v = unfinished
	}
	return v, in.offset()
}

// chanceBytes is how many more bytes a wrong reading may well get through than
// the right one. About every second code of it is impossible.
const chanceBytes = 16

// isOldTIFF reports whether a TIFF stream has the bits of a GIF, as early
// versions of libtiff wrote. Its first code is then a clear, low bits first;
// but so may a new stream begin, if it lacks the first clear.
func isOldTIFF(in *source, old, usual dialect, size int64) bool {
	if head := in.peek(2); len(head) < 2 || head[0] != 0 || head[1]&1 == 0 {
		return false
	}
	head := in.peek(4 << 10)
	asOld, oldReach := trialDecode(old, head, size)
	asUsual, usualReach := trialDecode(usual, head, size)
	// One old stream in some hundreds seems to hold an end code among its first bytes.
	return oldReach > usualReach+chanceBytes || asOld >= asUsual && oldReach+chanceBytes >= usualReach
}
