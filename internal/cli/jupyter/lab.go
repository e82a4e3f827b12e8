package jupyter

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"syscall"

	"golang.org/x/term"

	"github.com/lzwlab/lzwlab/notebooks"
)

// CopyNotebooks puts the course in dir, and leaves alone any file already
// there. It returns how many it copied and how many it left.
func CopyNotebooks(dir string) (copied, kept int, err error) {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return 0, 0, err
	}
	for _, n := range notebooks.List() {
		switch err := writeNew(filepath.Join(dir, n.Name+".ipynb"), n.Content()); {
		case errors.Is(err, fs.ErrExist):
			kept++
		case err != nil:
			return copied, kept, err
		default:
			copied++
		}
	}
	return copied, kept, nil
}

func writeNew(path string, content []byte) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if err != nil {
		return err
	}
	_, err = f.Write(content)
	if err = errors.Join(err, f.Close()); err != nil {
		_ = os.Remove(path) // or the next call would keep half a notebook
	}
	return err
}

// Lab returns the command that opens JupyterLab on dir, at the course's first
// notebook. Options are passed on to JupyterLab. Where that is not installed,
// the error says how to install it.
func Lab(dir string, options []string) (*exec.Cmd, error) {
	argv := findLab()
	if argv == nil {
		activate := "python3 -m venv .venv && . .venv/bin/activate"
		if runtime.GOOS == "windows" {
			activate = "py -m venv .venv\n    .venv\\Scripts\\activate"
		}
		return nil, errors.New("JupyterLab is not installed, or not on PATH. Install it with\n\n" +
			"    " + activate + "\n    pip install jupyterlab ipywidgets\n\n" +
			"and run this command again. With no Jupyter at all, `lzwlab run tour -o tour.html` runs a notebook")
	}
	// With a file for an argument, JupyterLab's printed links would not lead to it.
	argv = append(argv, "--LabApp.default_url=/lab/tree/"+notebooks.List()[0].Name+".ipynb")
	abs, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	argv = append(argv, "--ServerApp.root_dir="+abs)
	return exec.Command(argv[0], append(argv[1:], options...)...), nil
}

func findLab() []string {
	if path, err := exec.LookPath("jupyter-lab"); err == nil {
		return []string{path}
	}
	if path, err := exec.LookPath("jupyter"); err == nil && exec.Command(path, "lab", "--version").Run() == nil {
		return []string{path, "lab"}
	}
	// pip may have put the package where Python looks, and its commands off PATH.
	// Python would also look in the current folder, whose files are not to be run.
	const (
		imports = "import sys; sys.path = [p for p in sys.path if p]; from jupyterlab.labapp import main"
		starts  = imports + "; main()"
	)
	for _, name := range []string{"python3", "python", "py"} {
		if path, err := exec.LookPath(name); err == nil && exec.Command(path, "-c", imports).Run() == nil {
			return []string{path, "-c", starts}
		}
	}
	return nil
}

// RunInForeground runs cmd until it ends. Ctrl-C reaches it from the terminal, and it
// asks before it quits; a request to end this process is passed on to it.
func RunInForeground(cmd *exec.Cmd) error {
	signals := make(chan os.Signal, 4)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer signal.Stop(signals)
	if err := cmd.Start(); err != nil {
		return err
	}
	done := make(chan error, 1)
	go func() { done <- cmd.Wait() }()
	for {
		select {
		case err := <-done:
			return err
		case s := <-signals:
			if s != os.Interrupt || !term.IsTerminal(int(os.Stdin.Fd())) {
				_ = cmd.Process.Signal(syscall.SIGTERM) // it may have just ended
			}
		}
	}
}
