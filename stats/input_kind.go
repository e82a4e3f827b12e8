package stats

import (
	"bytes"
	"strings"

	"github.com/lzwlab/lzwlab/internal/base/textfile"
)

// A fileKind is a type of file that its first bytes give away.
type fileKind struct {
	magic, name string
	compressed  bool   // its content is always compressed
	unpack      string // the command that gives the content back, if there is a usual one
	picture     bool   // it is a picture that may be uncompressed
}

var fileKinds = []fileKind{
	{magic: "\x1f\x9d", name: ".Z file", compressed: true, unpack: "lzwlab decompress"},
	{magic: "\x89LZW", name: ".lzw file", compressed: true, unpack: "lzwlab decompress"},
	{magic: "\x1f\x8b\x08", name: "gzip file", compressed: true, unpack: "gzip -d"},
	{magic: "\x28\xb5\x2f\xfd", name: "zstd file", compressed: true, unpack: "zstd -d"},
	{magic: "\xfd7zXZ\x00", name: "xz file", compressed: true, unpack: "xz -d"},
	{magic: "BZh", name: "bzip2 file", compressed: true, unpack: "bzip2 -d"},
	{magic: "7z\xbc\xaf\x27\x1c", name: "7z archive", compressed: true},
	{magic: "PK\x03\x04", name: "ZIP archive", compressed: true},
	{magic: "\x89PNG\r\n\x1a\n", name: "PNG picture", compressed: true},
	{magic: "\xff\xd8\xff", name: "JPEG picture", compressed: true},
	{magic: "GIF8", name: "GIF picture", compressed: true},
	{magic: "II*\x00", name: "TIFF picture", picture: true},
	{magic: "MM\x00*", name: "TIFF picture", picture: true},
	{magic: "II+\x00", name: "BigTIFF picture", picture: true},
	{magic: "MM\x00+", name: "BigTIFF picture", picture: true},
	{magic: "BM", name: "BMP picture", picture: true},
}

// kindOf returns the type of a file from its start. For any other data, the
// result has only a name: "binary", or "text" with its encoding unless that is UTF-8.
func kindOf(data []byte) fileKind {
	e := textfile.Guess(data)
	for _, kind := range fileKinds {
		// A text may well start with the letters that some files do.
		onlyLetters := !strings.ContainsFunc(kind.magic, func(r rune) bool { return r < '0' || r > 'z' })
		if bytes.HasPrefix(data, []byte(kind.magic)) && (!onlyLetters || !e.IsText()) {
			return kind
		}
	}
	switch {
	case e.Name() != "":
		return fileKind{name: "text (" + e.Name() + ")"}
	case e.IsText():
		return fileKind{name: "text"}
	}
	return fileKind{name: "binary"}
}

// encodingNote says which encoding phrases are shown in, unless it is UTF-8.
func encodingNote(e textfile.Encoding) string {
	if e.Name() == "" {
		return ""
	}
	return "The text is shown as " + e.Name() + "; sizes count the file's own bytes."
}
