package cli

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lzwlab/lzwlab/lzw"
)

func newDecompressCommand() *cobra.Command {
	j := new(fileJob)
	cmd := &cobra.Command{
		Use:   "decompress [FILE]...",
		Short: "Decompress .lzw, .Z and .z78 files, and bare LZW streams",
		Long: `Decompress each FILE to its name without the suffix .lzw, .Z or .z78, with its
permissions and time. FILE is kept. With no FILE, or for -, decompress standard
input to standard output.

Formats lzw and z are recognised by their content and z78 by its suffix, and need
no flags. A bare stream needs --format and the settings that it was written with.
For a whole GIF, TIFF or PDF file, see "lzwlab inspect".`,
		Example: `  lzwlab decompress book.txt.lzw
  lzwlab decompress -c notes.tar.Z | tar xf -
  lzwlab decompress --format tiff --size 8192 -o strip.bin strip.lzw`,
		GroupID:           "files",
		ValidArgsFunction: cobra.FixedCompletions([]string{"lzw", "Z", "z78", "taz"}, cobra.ShellCompDirectiveFilterFileExt),
		Args:              checkStrayValues,
		RunE:              job(j.run),
	}
	j.addFlags(cmd)
	addCodecFlags(cmd, &j.cfg, streamFlags...)
	addCodecFlags(cmd, &j.cfg, "size", "max-output", "threads")
	addHiddenCodecFlags(cmd, &j.cfg, writerFlags...)
	return cmd
}

// decompress decodes src into dst, and notes the outcome in t.
func (j *fileJob) decompress(t *transfer, dst io.Writer, src io.Reader) error {
	r, err := lzw.NewReader(src, t.cfg)
	if err != nil {
		return err
	}
	r.Observe(t.observe)
	if t.cfg, err = r.Config(); err != nil {
		return explainFormat(err)
	}
	_, err = r.WriteTo(dst)
	t.counts = r.Counts()
	if errors.Is(err, lzw.ErrNoEndCode) {
		t.warning, err = err, nil
	}
	return explainFormat(err)
}

// checkDecompression refuses a call that could not give usable output.
func (j *fileJob) checkDecompression(fromStdin bool) error {
	if _, err := j.cfg.Resolve(); err != nil {
		return wrongCall(withoutPackage(err))
	}
	if fromStdin && !j.force && isTerminal(j.cmd.InOrStdin()) {
		return errors.New("compressed data is not read from a terminal; name a FILE, redirect the input, or use -f")
	}
	return nil
}

// explainFormat adds what to try next to an error about a file's first bytes.
func explainFormat(err error) error {
	fault, ok := errors.AsType[*lzw.DataError](err)
	switch {
	case !ok || !errors.Is(err, lzw.ErrFormat) || fault.Offset > 0:
		return err
	case strings.Contains(fault.Reason, "streams inside"):
		return fmt.Errorf("%s; 'lzwlab inspect --extract DIR' takes them out", fault.Reason)
	case strings.Contains(fault.Reason, "it begins with"):
		return fmt.Errorf("%s; a stream without a header needs its --format", fault.Reason)
	}
	return errors.New(fault.Reason)
}
