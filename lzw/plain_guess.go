package lzw

import (
	"bytes"
	"errors"
	"io"
)

// A trialResult says how well some bytes decode in a dialect.
type trialResult int

const (
	impossible trialResult = iota
	unfinished
	complete
)

// trialDecode decodes the start of a stream, in order to tell apart dialects that
// no header distinguishes. It stops after size bytes of output, unless size is 0.
// reach is the number of bytes of head that were valid.
func trialDecode(dl dialect, head []byte, size int64) (v trialResult, reach int64) {
	in := sourceOf(bytes.Clone(head))
	d := new(decoder)
	d.start(dl, &in, size, nil)
	var err error
	for err == nil {
		_, err = d.next()
	}
	switch {
	case err == io.EOF && (size == 0 || d.remaining <= 0): //nolint:errorlint // never wrapped
		v = complete
	case errors.Is(err, io.ErrUnexpectedEOF):
		v = unfinished
	}
	return v, in.offset()
}

// chanceBytes is how many bytes the wrong dialect may decode by chance. About every
// second code in the wrong dialect is impossible.
const chanceBytes = 16

// isOldTIFF reports whether a TIFF stream packs its bits as GIF does, as early
// versions of libtiff wrote them. Such a stream starts with a clear code, low bit
// first. A new-style stream that lacks its first clear code can start with the same
// bits, so both dialects are tried.
func isOldTIFF(in *source, oldStyle, newStyle dialect, size int64) bool {
	if head := in.peek(2); len(head) < 2 || head[0] != 0 || head[1]&1 == 0 {
		return false
	}
	head := in.peek(4 << 10)
	asOld, oldReach := trialDecode(oldStyle, head, size)
	asNew, newReach := trialDecode(newStyle, head, size)
	// About one old stream in a few hundred, read as new, seems to have an early end code.
	return oldReach > newReach+chanceBytes || asOld >= asNew && oldReach+chanceBytes >= newReach
}
