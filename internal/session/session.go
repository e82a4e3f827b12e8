// Package session runs cells of Go in an interpreter that lives in a child
// process, so that its caller outlives anything that a cell does. The kernel,
// the notebook runner, scripts and the REPL all drive a [Session].
//
// The child is this same program, started again: main and TestMain call
// [ServeIfChild] before anything else.
package session

import (
	"context"
	"errors"
)

// A Session holds the declarations and values of the cells run so far. Its
// methods may be called from any goroutine, and take turns.
type Session struct{}

var errUnfinished = errors.New("session: not written yet")

// ServeIfChild serves a session and exits, if Start began this process.
// Otherwise it returns at once.
func ServeIfChild() {}

// Start begins a session. It does not wait for the interpreter to be ready.
func Start(opts Options) (*Session, error) { return &Session{}, nil }

// Execute runs a cell and returns when all its output has been delivered.
// Cancelling ctx interrupts the cell. A cell that fails gives an [*Error],
// after which the session is still usable.
func (s *Session) Execute(ctx context.Context, cell Cell, h Handler) error { return errUnfinished }

// Complete lists the ways to go on typing at the byte offset cursor of code.
func (s *Session) Complete(ctx context.Context, code string, cursor int) (Completion, error) {
	return Completion{}, errUnfinished
}

// Inspect describes the name at the byte offset cursor of code, or else the
// function whose arguments are being typed there.
func (s *Session) Inspect(ctx context.Context, code string, cursor int) (Inspection, error) {
	return Inspection{}, errUnfinished
}

// IsComplete reports whether code is ready to run and, if it needs more lines,
// how to indent the next.
func IsComplete(code string) (status Completeness, indent string) { return Complete, "" }

// Close ends the session and every process that it started, even while a cell
// runs.
func (s *Session) Close() error { return nil }
