// Package console drives a session from this process's standard streams: a
// script that runs once, or a REPL.
package console

import (
	"fmt"
	"os"
	"strings"
	"sync/atomic"

	"github.com/lzwlab/lzwlab/internal/render/host"
	"github.com/lzwlab/lzwlab/internal/session"
)

// The exit statuses of a process that a signal has ended.
const (
	statusKilled     = 128 + 9  // SIGKILL, as from a lack of memory
	StatusBrokenPipe = 128 + 13 // SIGPIPE: the reader of its output has gone
)

// A printer shows a session's output on the standard streams.
type printer struct {
	stdout  *os.File // which stays the same if a script in this process assigns to os.Stdout
	display func(host.Message)
	failed  atomic.Pointer[error] // the first error of a write to the standard output
}

func newPrinter() *printer {
	p := &printer{stdout: os.Stdout}
	p.display = host.Terminal(p)
	return p
}

func (p *printer) show(o session.Output) {
	switch o.Kind {
	case session.Stdout:
		fmt.Fprint(p, o.Text)
	case session.NextInput:
		fmt.Fprintln(p, strings.TrimSuffix(o.Text, "\n"))
	case session.Stderr:
		fmt.Fprint(os.Stderr, o.Text)
	case session.Update:
		p.display(host.Message{Kind: host.Update, Data: o.Data, ID: o.ID})
	case session.Display, session.Result:
		p.display(host.Message{Data: o.Data, ID: o.ID})
	}
}

// Write writes to the standard output, and remembers the first error.
func (p *printer) Write(b []byte) (int, error) {
	n, err := p.stdout.Write(b)
	if err != nil {
		p.failed.CompareAndSwap(nil, &err)
	}
	return n, err
}

// writeError returns an error if some output could not be written, as on a full disk.
func (p *printer) writeError() error {
	if err := p.failed.Load(); err != nil {
		return *err
	}
	return nil
}

func printFailure(e *session.Error) { fmt.Fprintln(os.Stderr, strings.Join(e.Traceback, "\n")) }
