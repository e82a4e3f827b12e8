package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lzwlab/lzwlab/internal/base/atomicfile"
	"github.com/lzwlab/lzwlab/internal/base/visible"
	"github.com/lzwlab/lzwlab/internal/formats/inspect"
)

// An extraction writes the streams that inspect finds into a folder.
type extraction struct {
	dir   string
	force bool

	first   string
	written int
}

// save writes a stream of the named file, and what decode makes of it. Of a
// damaged stream only the codes are written, since the rest would look whole.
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
	var files [2]*atomicfile.File
	for i, name := range []string{path + ".lzw", path + ".bin"} {
		if sameFile(name, input) {
			return errSameFile
		}
		f, err := atomicfile.Create(name, atomicfile.Options{Overwrite: x.force, Derived: true})
		if err != nil {
			return err
		}
		defer f.Discard()
		files[i] = f
	}
	if _, err := io.Copy(files[0], s.Packed()); err != nil {
		return err
	}
	if decode(files[1]); s.Err != nil {
		files[1] = nil
	}
	for _, f := range files {
		if f != nil {
			if err := f.Commit(); err != nil {
				return err
			}
			x.written++
		}
	}
	if x.first == "" {
		x.first = path + ".lzw"
	}
	return nil
}

func (x *extraction) announce(cmd *cobra.Command) {
	if x.written == 1 {
		cmd.PrintErrf("Wrote %s\n", visible.String(x.first))
	} else if x.written > 1 {
		cmd.PrintErrf("Wrote %s and %d more\n", visible.String(x.first), x.written-1)
	}
}
