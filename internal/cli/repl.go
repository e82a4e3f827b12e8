package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/lzwlab/lzwlab/internal/cli/console"
)

func newREPLCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "repl",
		Short: "Type Go and see the results, with the lab's packages built in",
		Long: `Read Go from the terminal and run each statement as it is finished.

Tab completes, NAME? shows documentation, the arrows and Ctrl-R bring back earlier
lines, Ctrl-C interrupts, and Ctrl-D leaves. A chart lands in an HTML file.`,
		GroupID: "go",
		Args:    cobra.NoArgs,
		RunE: job(func(cmd *cobra.Command, _ []string) error {
			err := console.REPL(cmd.Context())
			if errors.Is(err, console.ErrBrokenPipe) {
				return exitWith(console.StatusBrokenPipe) // silently, as any program in a pipeline does
			}
			return err
		}),
	}
}
