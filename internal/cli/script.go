package cli

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/lzwlab/lzwlab/internal/console"
	"github.com/lzwlab/lzwlab/internal/textfile"
)

// maxScript is the size of the largest script, in bytes.
const maxScript = 16 << 20

func newScriptCommand() *cobra.Command {
	var code string
	cmd := &cobra.Command{
		Use:   "script {FILE | -e CODE} [ARG]...",
		Short: "Run a Go program or bare statements, with no Go toolchain",
		Long: `Run a file of Go: a whole program, or declarations and statements in any order.
The standard library and the lab's packages are built in, missing imports are
added, and a last expression is printed. A chart lands in an HTML file.

What follows FILE goes to the script, and its exit status is this command's.
A FILE of - is read from standard input.`,
		Example: `  lzwlab script examples/ratio.go book.txt
  lzwlab script -e 'bits.Len(4095)'
  lzwlab script -e 'os.Args[1:]' -- -n 3`,
		GroupID:               "go",
		DisableFlagsInUseLine: true,
		RunE: job(func(cmd *cobra.Command, args []string) (err error) {
			switch {
			case cmd.Flags().Changed("eval"):
				args = append([]string{"-e"}, args...)
			case len(args) == 0:
				return wrongCall(errors.New("name a script, or give code with -e"))
			default:
				if code, err = readScript(args[0]); err != nil {
					return err
				}
			}
			status, err := console.Script(cmd.Context(), code, args)
			if err == nil && status != 0 {
				return exitWith(status)
			}
			return err
		}),
	}
	cmd.Flags().StringVarP(&code, "eval", "e", "", "run `CODE` instead of a file")
	cmd.Flags().SetInterspersed(false)
	return cmd
}

func readScript(path string) (string, error) {
	if path != "-" {
		return textfile.Read(path, maxScript)
	}
	data, err := io.ReadAll(io.LimitReader(os.Stdin, maxScript+1))
	if err != nil {
		return "", err
	}
	if len(data) > maxScript {
		return "", fmt.Errorf("standard input: larger than the limit of %d MiB for a script", maxScript>>20)
	}
	return textfile.Decode(data)
}
