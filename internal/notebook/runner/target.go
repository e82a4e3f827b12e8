package runner

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/lzwlab/lzwlab/internal/base/atomicfile"
	"github.com/lzwlab/lzwlab/internal/notebook/page"
)

// StandardOutput is the path of a page that goes to the standard output.
const StandardOutput = "-"

// A Target is where an executed notebook is to be saved.
type Target struct {
	Path   string
	Chosen bool // by the user, who then means to replace any file of that name
}

// IsNotebook reports whether the target is an .ipynb file rather than a page.
func (t Target) IsNotebook() bool { return strings.EqualFold(filepath.Ext(t.Path), ".ipynb") }

// CheckName refuses a name that says neither page nor notebook.
func (t Target) CheckName() error {
	switch strings.ToLower(filepath.Ext(t.Path)) {
	case ".html", ".htm", ".ipynb":
		return nil
	}
	if t.Path == StandardOutput || t.Path == os.DevNull {
		return nil
	}
	return fmt.Errorf("the output %q must end in .html or .ipynb", t.Path)
}

// Check finds, before the run, that the target cannot be written, or that writing would lose a
// file: one of the inputs, a file in a folder among them, or one that merely has the default name.
// A page that an earlier run left is no loss, unless it is itself named as an input.
func (t Target) Check(inputs []string) error {
	if t.Path == StandardOutput {
		return nil
	}
	if old, err := os.Stat(t.Path); err == nil && old.Mode().IsRegular() {
		precious := old.Size() > 0 && !isOurPage(t.Path)
		for _, input := range inputs {
			info, err := os.Stat(input)
			if err == nil && (os.SameFile(info, old) || precious && info.IsDir() && isUnder(t.Path, info)) {
				return fmt.Errorf("%s is an input, and is never overwritten; name another output with -o", t.Path)
			}
		}
		if precious && !t.Chosen {
			return fmt.Errorf("%s exists, and lzwlab did not write it; name the output with -o", t.Path)
		}
	}
	trial, err := atomicfile.Create(t.Path, atomicfile.Options{Overwrite: true})
	if err != nil {
		return err
	}
	trial.Discard()
	return nil
}

func isOurPage(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	start := make([]byte, len(page.Signature))
	_, err = io.ReadFull(file, start)
	return err == nil && string(start) == page.Signature
}

// isUnder reports whether the file at path lies in the folder, at any depth.
func isUnder(path string, folder os.FileInfo) bool {
	path, err := filepath.EvalSymlinks(path)
	if err == nil {
		path, err = filepath.Abs(path)
	}
	for err == nil && path != filepath.Dir(path) {
		path = filepath.Dir(path)
		if info, err := os.Stat(path); err == nil && os.SameFile(info, folder) {
			return true
		}
	}
	return false
}
