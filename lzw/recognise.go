package lzw

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

// otherFormats are what people mistake for ours, by their first bytes.
var otherFormats = []struct{ magic, name string }{
	{nativeMagic, "a .lzw file (format lzw)"},
	{"\x1f\x8b", "a gzip file"},
	{"\x1f\x1e", "a file of Unix pack"},
	{"PK\x03\x04", "a zip archive"},
	{"PK\x05\x06", "a zip archive"},
	{"\x28\xb5\x2f\xfd", "a zstd file"},
	{"\xfd7zXZ\x00", "an xz file"},
	{"BZh", "a bzip2 file"},
	{"GIF8", "a whole GIF file, with its LZW streams inside"},
	{"II*\x00", "a whole TIFF file, with any LZW streams inside"},
	{"MM\x00*", "a whole TIFF file, with any LZW streams inside"},
	{"%PDF", "a whole PDF file, with any LZW streams inside"},
}

// notOurs explains why the input does not begin with magic, as the wanted format does.
func notOurs(in *source, magic, wanted string) error {
	head := in.peek(8)
	switch {
	case in.failure() != nil:
		return in.failure()
	case len(head) == 0:
		return cutShort(0, "the input is empty")
	case bytes.HasPrefix([]byte(magic), head) || bytes.HasPrefix([]byte(zMagic), head):
		return cutShort(int64(len(head)), "it stops within the header")
	}
	for _, other := range otherFormats {
		if bytes.HasPrefix(head, []byte(other.magic)) {
			return &DataError{0, fmt.Sprintf("not %s: this is %s", wanted, other.name), ErrFormat}
		}
	}
	return &DataError{0, fmt.Sprintf("not %s: it begins with % x", wanted, head[:min(len(head), 4)]), ErrFormat}
}

// A verdict is how well some bytes read in a dialect.
type verdict int

const (
	impossible verdict = iota
	unfinished
	whole
)

// try decodes the head of a stream, to tell apart dialects that nothing marks.
func try(dl dialect, head []byte) verdict {
	in := sourceOf(bytes.Clone(head))
	d := new(decoder)
	d.start(dl, &in, 0, nil)
	for {
		switch _, err := d.next(); {
		case err == io.EOF: //nolint:errorlint // never wrapped
			return whole
		case errors.Is(err, io.ErrUnexpectedEOF):
			return unfinished
		case err != nil:
			return impossible
		}
	}
}

// isOldTIFF reports whether a TIFF stream has the bits of a GIF, as early
// versions of libtiff wrote. Its first code is then a clear, low bits first;
// but so may a new stream begin, if it lacks the first clear.
func isOldTIFF(in *source, old, usual dialect) bool {
	if head := in.peek(2); len(head) < 2 || head[0] != 0 || head[1]&1 == 0 {
		return false
	}
	head := in.peek(4 << 10)
	return try(old, head) >= try(usual, head)
}
