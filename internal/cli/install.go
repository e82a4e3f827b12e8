package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/lzwlab/lzwlab/internal/cli/jupyter"
)

func newInstallCommand() *cobra.Command {
	var prefix string
	cmd := &cobra.Command{
		Use:   "install",
		Short: "Register the Go kernel with Jupyter",
		Long: `Register this binary with Jupyter as the kernel "lzwlab", in the user's Jupyter
data folder (JUPYTER_DATA_DIR, if that is set). Run it again after moving the binary.
"jupyter kernelspec remove lzwlab" undoes it.`,
		Example: `  lzwlab install
  lzwlab install --prefix "$VIRTUAL_ENV"`,
		GroupID:           "notebooks",
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: job(func(cmd *cobra.Command, _ []string) error {
			return installKernel(cmd.OutOrStdout(), prefix)
		}),
	}
	cmd.Flags().StringVar(&prefix, "prefix", "", "register under `DIR`/share/jupyter, as for a virtual environment")
	_ = cmd.MarkFlagDirname("prefix")
	return cmd
}

func installKernel(w io.Writer, prefix string) error {
	binary, err := jupyter.Executable()
	if err != nil {
		return err
	}
	dir, err := jupyter.Install(binary, prefix)
	if err != nil {
		return fmt.Errorf("cannot register the kernel: %w", err)
	}
	_, err = fmt.Fprintf(w, "Registered the kernel %s in %s\n", jupyter.KernelName, dir)
	return err
}
