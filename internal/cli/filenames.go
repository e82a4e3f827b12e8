package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/lzwlab/lzwlab/internal/base/visible"
	"github.com/lzwlab/lzwlab/lzw"
)

// standardStream is the name that stands for standard input or output.
const standardStream = "-"

// A suffix marks the name of a compressed file.
type suffix struct {
	text, restored string
	format         lzw.Format
}

var suffixes = []suffix{{".lzw", "", lzw.Native}, {".Z", "", lzw.Z}, {".z78", "", lzw.Z78}, {".taz", ".tar", lzw.Z}}

// suffixFor returns the suffix that compress gives a format. Bare streams share that of Native.
func suffixFor(format lzw.Format) suffix {
	for _, s := range suffixes {
		if s.format == format {
			return s
		}
	}
	return suffixes[0]
}

// suffixOf returns the suffix of a name, in either letter case.
func suffixOf(name string) (suffix, bool) {
	ext := filepath.Ext(name)
	for _, s := range suffixes {
		if strings.EqualFold(ext, s.text) && ext != filepath.Base(name) {
			return s, true
		}
	}
	return suffix{}, false
}

// findCompressed lets "book.txt" stand for "book.txt.lzw" when only that exists.
func findCompressed(name string) string {
	if _, err := os.Lstat(name); name != standardStream && errors.Is(err, fs.ErrNotExist) {
		for _, s := range suffixes {
			if _, err := os.Stat(name + s.text); err == nil {
				return name + s.text
			}
		}
	}
	return name
}

// readingConfig returns cfg with the format that a file's content cannot show.
// Only its name marks a .z78 file, or a .Z file of no bytes.
func readingConfig(cfg lzw.Config, name string, head []byte) lzw.Config {
	s, _ := suffixOf(name)
	if cfg.Format == lzw.Native && (len(head) == 0 || s.format == lzw.Z78 && head[0] == 0) {
		return lzw.Config{Format: s.format, Size: cfg.Size, MaxOutput: cfg.MaxOutput}
	}
	return cfg
}

// sameFile reports whether two names lead to one regular file, or will once it is made.
func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil || errB == nil {
		return errA == nil && errB == nil && infoA.Mode().IsRegular() && os.SameFile(infoA, infoB)
	}
	dirA, errA := os.Stat(filepath.Dir(a))
	dirB, errB := os.Stat(filepath.Dir(b))
	return errA == nil && errB == nil && os.SameFile(dirA, dirB) && filepath.Base(a) == filepath.Base(b)
}

// isOpenAs reports whether a standard stream is the regular file info.
func isOpenAs(stream any, info fs.FileInfo) bool {
	f, ok := stream.(*os.File)
	if !ok || info == nil || !info.Mode().IsRegular() {
		return false
	}
	own, err := f.Stat()
	return err == nil && os.SameFile(own, info)
}

func inputName(name string) string {
	switch name {
	case standardStream:
		return "standard input"
	case "":
		return `""`
	}
	return visible.String(name)
}

// fileError words err as a fault of the named input, without saying the name twice.
func fileError(name string, err error) error {
	if e, ok := err.(*fs.PathError); ok && (e.Path == name || e.Path == os.Stdin.Name()) { //nolint:errorlint // a wrapped one has its own words
		err = e.Err
	}
	return fmt.Errorf("%s: %w", inputName(name), withoutPackage(withForceHint(err)))
}

func withForceHint(err error) error {
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%w; -f overwrites it", err)
	}
	return err
}

// withoutPackage drops the prefix that says where a library's error came from.
func withoutPackage(err error) error {
	return errors.New(visible.String(strings.TrimPrefix(strings.TrimPrefix(err.Error(), "stats: "), "lzw: ")))
}
