package console

import (
	"cmp"
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"

	"golang.org/x/term"

	"github.com/lzwlab/lzwlab/internal/session"
)

// Script runs cells in order, as one program whose os.Args are args, and returns
// its exit status. Errors call it args[0]. If it fails, the cause has been printed.
func Script(ctx context.Context, cells, args []string) (status int, err error) {
	signals := make(chan os.Signal, 4)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer close(signals)
	defer signal.Stop(signals)

	out := newPrinter()
	s, err := session.Start(session.Options{
		Args:       args,
		Script:     true,
		Background: out.show,
		Terminal:   &session.Terminal{Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr},
	})
	if err != nil {
		return 0, err
	}
	defer s.Close()
	go forward(signals, s)

	for _, code := range cells {
		if err = s.Execute(ctx, session.Cell{Name: args[0], Code: code}, session.Handler{Output: out.show}); err != nil {
			break
		}
	}
	failure, ok := errors.AsType[*session.Error](err)
	if !ok {
		return 0, cmp.Or(err, out.writeError())
	}
	if failure.Name != session.Exit || failure.StateLost && failure.Status == statusKilled {
		printFailure(failure)
	}
	return failure.Status, nil
}

// forward passes signals to the script, except for Ctrl-C on a terminal, which has already reached it.
func forward(signals <-chan os.Signal, s *session.Session) {
	onTerminal := isTerminal(os.Stdin) || isTerminal(os.Stderr)
	for sig := range signals {
		if (sig != os.Interrupt || !onTerminal) && s.Signal(sig) != nil {
			s.Close()
		}
	}
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }
