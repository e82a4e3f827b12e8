package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/lzwlab/lzwlab/internal/base/visible"
)

// The exit statuses of every command but script, which passes on the script's own.
const (
	exitFailed    = 1
	exitWrongCall = 2
)

// An exitError ends the command with a status. A nil err means that the cause has been printed.
type exitError struct {
	status int
	err    error
}

func (e *exitError) Error() string {
	if e.err == nil {
		return fmt.Sprintf("exit status %d", e.status)
	}
	return e.err.Error()
}

func (e *exitError) Unwrap() error { return e.err }

// wrongCall marks err as a mistake in the command line.
func wrongCall(err error) error { return &exitError{exitWrongCall, err} }

// exitWith ends the command with a status and prints nothing more.
func exitWith(status int) error { return &exitError{status: status} }

// job wraps run as a command's RunE. An error from run exits with status 1, unless
// it is an exitError. Errors that cobra raises before run starts are usage errors,
// with status 2.
func job(run func(cmd *cobra.Command, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		err := run(cmd, args)
		var exit *exitError
		if err == nil || errors.As(err, &exit) {
			return err
		}
		return &exitError{exitFailed, err}
	}
}

// finish prints err, unless it has been printed already, and returns the exit status.
func finish(cmd *cobra.Command, err error) int {
	if err == nil {
		return 0
	}
	exit := &exitError{exitWrongCall, err}
	errors.As(err, &exit)
	if exit.err != nil {
		printError(cmd, err)
		if exit.status == exitWrongCall {
			cmd.PrintErrf("Run '%s --help' for usage.\n", cmd.CommandPath())
		}
	}
	return exit.status
}

// printError prints an error or a warning. Its text may come from a file, a flag
// or a cell, so control characters in it are shown as escapes.
func printError(cmd *cobra.Command, err error) {
	cmd.PrintErrf("lzwlab: %s\n", visible.Lines(err.Error()))
}
