package cli

import (
	"github.com/spf13/cobra"

	"github.com/lzwlab/lzwlab/kernel"
)

func newKernelCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "kernel CONNECTION_FILE",
		Short: "Serve as a Jupyter kernel (what Jupyter starts)",
		Long: `Serve as a Jupyter kernel for Go, at the address and with the key that the
connection file gives. Jupyter runs this itself after "lzwlab install".`,
		GroupID: "go",
		// Some clients, such as jupyter-run, add arguments of their own to a kernel's.
		Args:               cobra.MinimumNArgs(1),
		FParseErrWhitelist: cobra.FParseErrWhitelist{UnknownFlags: true},
		RunE: job(func(cmd *cobra.Command, args []string) error {
			return kernel.Serve(cmd.Context(), args[0])
		}),
	}
}
