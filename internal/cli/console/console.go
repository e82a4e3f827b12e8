// Package console drives a session from this process's standard streams: a
// script that runs once, or a REPL.
package console

import (
	"fmt"
	"os"
	"strings"

	"github.com/lzwlab/lzwlab/internal/render/host"
	"github.com/lzwlab/lzwlab/internal/session"
)

// newPrinter returns a function that shows a session's output on the terminal.
func newPrinter() func(session.Output) {
	show := host.Terminal(os.Stdout)
	return func(o session.Output) {
		switch o.Kind {
		case session.Stdout:
			fmt.Print(o.Text)
		case session.Stderr:
			fmt.Fprint(os.Stderr, o.Text)
		case session.Update:
			show(host.Message{Kind: host.Update, Data: o.Data, ID: o.ID})
		case session.Display, session.Result:
			show(host.Message{Data: o.Data, ID: o.ID})
		}
	}
}

func printFailure(e *session.Error) { fmt.Fprintln(os.Stderr, strings.Join(e.Traceback, "\n")) }
