package codecfile

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/lzwlab/lzwlab/internal/base/visible"
	"github.com/lzwlab/lzwlab/internal/formats/container"
)

// describe says what kind of file starts with sample. It returns "" for a file
// that it does not know, and for one that its magic number alone describes,
// since package lzw names those.
func describe(sample []byte) string {
	if kind := container.Detect(sample); kind != "" {
		return fmt.Sprintf("a whole %s file; 'lzwlab inspect --extract DIR' takes out its LZW streams", kind)
	}
	for _, describer := range []func([]byte) string{describeZip, describeARC, describeOthers, describeText} {
		if what := describer(sample); what != "" {
			return what
		}
	}
	return ""
}

// describeZip recognises a zip archive with a member whose method is Shrink.
func describeZip(sample []byte) string {
	const headerSize, shrink = 30, 1
	for len(sample) >= headerSize && bytes.HasPrefix(sample, []byte("PK\x03\x04")) {
		number := func(at int) int { return int(binary.LittleEndian.Uint16(sample[at:])) }
		nameEnd := min(headerSize+number(26), len(sample))
		if number(8) == shrink {
			return fmt.Sprintf("a zip archive whose member %s uses Shrink, a variant of LZW that lzwlab does not read; unzip does", quote(sample[headerSize:nameEnd]))
		}
		next := int64(nameEnd+number(28)) + int64(binary.LittleEndian.Uint32(sample[18:]))
		sample = sample[min(next, int64(len(sample))):]
	}
	return ""
}

// describeARC recognises an ARC archive, and says if a member uses LZW.
func describeARC(sample []byte) (what string) {
	const headerSize, lastMethod = 29, 11
	for len(sample) >= headerSize && sample[0] == 0x1a && sample[1] >= 1 && sample[1] <= lastMethod {
		method := sample[1]
		name, _, ended := bytes.Cut(sample[2:15], []byte{0})
		if !ended || len(name) == 0 || !visible.IsText(name) {
			break
		}
		if method >= 5 && method <= 9 { // four kinds of "crunched", and "squashed"
			return fmt.Sprintf("an ARC archive whose member %s uses a variant of LZW that lzwlab does not read; arc and nomarch do", quote(name))
		}
		what = "an ARC archive"
		next := headerSize + int64(binary.LittleEndian.Uint32(sample[15:]))
		if method == 1 { // the oldest header has no field for the original size
			next -= 4
		}
		sample = sample[min(next, int64(len(sample))):]
	}
	return what
}

func describeOthers(sample []byte) string {
	has := func(at int, magic string) bool {
		return len(sample) > at && bytes.HasPrefix(sample[at:], []byte(magic))
	}
	switch {
	case has(20, "\xdc\xa7\xc4\xfd"):
		return "a ZOO archive, whose variant of LZW lzwlab does not read"
	case has(257, "ustar"):
		return "a tar archive, which is not compressed"
	case isZlib(sample):
		return "a zlib stream, which uses Deflate and not LZW"
	}
	return ""
}

// isZlib decodes the start of the sample, since a zlib header is only two bytes.
func isZlib(sample []byte) bool {
	r, err := zlib.NewReader(bytes.NewReader(sample))
	if err != nil {
		return false
	}
	n, err := io.CopyN(io.Discard, r, 64<<10)
	return err == nil || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) && n > 0 && !visible.IsText(sample)
}

func describeText(sample []byte) string {
	sample = sample[:min(len(sample), 8<<10)]
	// This decoder follows a byte-order mark, and otherwise changes nothing.
	text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), sample)
	if err != nil || !visible.IsText(text) || bytes.HasPrefix(sample, []byte("BZh")) {
		return ""
	}
	text = bytes.TrimSpace(text)
	line, _, _ := bytes.Cut(text, []byte("\n"))
	start := "that starts with " + quote(bytes.TrimSpace(line))
	switch lower := bytes.ToLower(text[:min(len(text), 1024)]); {
	case strings.HasPrefix(http.DetectContentType(text), "text/html"), bytes.HasPrefix(text, []byte("<")) && bytes.Contains(lower, []byte("<html")):
		return "an HTML page; the download probably gave a login or error page instead of the file"
	case len(text) > 0 && len(bytes.Trim(text, "0123456789 \t\r\n,;[]()<>")) == 0:
		return "a list of numbers in plain text, " + start + "; " + checkAdvice
	}
	return "plain text " + start + "; it may have been decompressed already; " + checkAdvice
}

// quote shows the start of some text from the file.
func quote(text []byte) string { return `"` + visible.Clip(visible.Bytes(text), 40) + `"` }
