package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lzwlab/lzwlab/internal/base/atomicfile"
	"github.com/lzwlab/lzwlab/internal/base/visible"
	"github.com/lzwlab/lzwlab/internal/formats/inspect"
	"github.com/lzwlab/lzwlab/lzw"
)

// An extraction writes the streams that inspect finds into a folder.
type extraction struct {
	dir   string
	force bool

	first   string
	written int
	partial int // streams of which only a part could be decoded
}

// save writes a stream of the named file, and the bytes that decode gives for it.
// Of a damaged stream, those are the bytes before the fault.
func (x *extraction) save(input string, s *inspect.Stream, decode func(io.Writer)) error {
	if err := os.MkdirAll(x.dir, 0o777); err != nil {
		return err
	}
	tidyOnSignal()
	stem := "stream"
	if input != standardStream {
		stem = strings.TrimSuffix(filepath.Base(input), filepath.Ext(input))
	}
	path := filepath.Join(x.dir, fmt.Sprintf("%s-%03d", stem, s.Number))
	names := []string{path + ".lzw", path + ".bin"}
	if s.Predictor != nil {
		names = append(names, path+".pixels")
	}
	var files []*atomicfile.File
	for _, name := range names {
		if sameFile(name, input) {
			return errSameFile
		}
		f, err := atomicfile.Create(name, atomicfile.Options{Overwrite: x.force, Derived: true})
		if err != nil {
			return err
		}
		defer f.Discard()
		files = append(files, f)
	}
	if _, err := io.Copy(files[0], s.Packed()); err != nil {
		return err
	}
	decode(files[1])
	if _, damaged := errors.AsType[*lzw.DataError](s.Err); s.Err != nil && !damaged {
		return s.Err // the file could not be read or written
	}
	if s.Err != nil && s.UncompressedBytes == 0 {
		files = files[:1]
	} else if s.Err != nil {
		x.partial++
	}
	if len(files) > 2 {
		if err := s.WritePixels(files[2]); err != nil {
			return err
		}
	}
	for _, f := range files {
		if err := f.Commit(); err != nil {
			return err
		}
		x.written++
	}
	x.first = cmp.Or(x.first, names[0])
	return nil
}

func (x *extraction) announce(cmd *cobra.Command) {
	if x.written == 1 {
		cmd.PrintErrf("Wrote %s\n", visible.String(x.first))
	} else if x.written > 1 {
		cmd.PrintErrf("Wrote %s and %d more\n", visible.String(x.first), x.written-1)
	}
	if x.partial > 0 {
		cmd.PrintErrln("The .bin file of a damaged stream holds only the bytes before the fault.")
	}
}
