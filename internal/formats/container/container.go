// Package container finds the LZW streams inside GIF, TIFF and PDF files.
//
// It reads only as much of each format as leads to the streams and their
// settings. The image and PDF libraries for Go decode those streams on the way
// and do not hand them out. A damaged file gives the streams that can be found,
// and notes that say what is wrong.
package container

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/lzwlab/lzwlab/lzw"
)

// The limits past which Parse refuses a file.
const (
	// MaxFileSize is the size of the largest file, which must fit in memory.
	MaxFileSize = 1 << 30
	// MaxStreams is the most streams, TIFF directories or PDF objects in one file.
	MaxStreams = 1 << 20
)

// A Kind names a container's format.
type Kind string

// The kinds of container.
const (
	GIF  Kind = "GIF"
	TIFF Kind = "TIFF"
	PDF  Kind = "PDF"
)

// A File lists what a container holds.
type File struct {
	Kind    Kind
	Streams []Stream
	// Notes tell of damage, of LZW that could not be reached, and of what the
	// file uses in place of LZW.
	Notes []string
}

// A Stream is one LZW stream.
type Stream struct {
	Name   string // its place in the file's own terms: "frame 1", "page 1 strip 3", "object 12"
	Offset int64  // of its first byte in the file
	// Data holds the codes alone, free of sub-blocks and outer filters. It may
	// share memory with the file.
	Data []byte
	// Config decodes Data. Its Size is set where the container gives one.
	Config lzw.Config
	// Notes say what the decoded bytes are, and what was undone to reach Data.
	Notes []string
	// Err, if not nil, says why the stream cannot be read.
	Err error
}

// HeadSize is how many of a file's first bytes Detect needs.
const HeadSize = 1024

// Detect returns the kind of a file that starts with head, or "" for any other file.
func Detect(head []byte) Kind {
	has := func(magics ...string) bool {
		return slices.ContainsFunc(magics, func(m string) bool { return bytes.HasPrefix(head, []byte(m)) })
	}
	switch {
	case has("GIF87a", "GIF89a"):
		return GIF
	case has("II*\x00", "MM\x00*", "II+\x00", "MM\x00+"):
		return TIFF
	}
	// PDF readers allow some text, such as a mail header, before the version.
	// Binary data there means an archive that happens to hold a PDF.
	before, _, found := bytes.Cut(head[:min(len(head), HeadSize)], []byte("%PDF-"))
	if found && !bytes.ContainsFunc(before, func(r rune) bool { return r < '\t' || r > '\r' && r < ' ' }) {
		return PDF
	}
	return ""
}

// Parse finds the LZW streams in a whole file. A file without any is no error.
func Parse(data []byte) (*File, error) {
	f := &File{Kind: Detect(data)}
	var err error
	switch {
	case f.Kind == "":
		return nil, errors.New("not a GIF, TIFF or PDF file")
	case len(data) > MaxFileSize:
		err = fmt.Errorf("it is larger than the limit of %d MiB", MaxFileSize>>20)
	case f.Kind == GIF:
		err = f.parseGIF(data)
	case f.Kind == TIFF:
		err = f.parseTIFF(data)
	default:
		err = f.parsePDF(data)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the %s file: %w", f.Kind, err)
	}
	return f, nil
}

func tooMany(what string) error {
	return fmt.Errorf("it has more than the limit of %d %s", MaxStreams, what)
}

func (f *File) add(s Stream) error {
	if len(f.Streams) == MaxStreams {
		return tooMany("streams")
	}
	f.Streams = append(f.Streams, s)
	return nil
}

const maxNotes = 20

// note adds a note, unless the file has that one, or plenty.
func (f *File) note(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if len(f.Notes) == maxNotes {
		text = "and more"
	}
	if len(f.Notes) <= maxNotes && !slices.Contains(f.Notes, text) {
		f.Notes = append(f.Notes, text)
	}
}

const noteCut = "the file ends inside this stream"
