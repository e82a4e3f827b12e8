package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"github.com/lzwlab/lzwlab/internal/runner"
	"github.com/lzwlab/lzwlab/internal/visible"
)

func newReportCommand() *cobra.Command {
	var j notebookJob
	cmd := &cobra.Command{
		Use:   "report FILE... [-o OUT.html]",
		Short: "Analyse your files in an interactive HTML report",
		Long: `Find the best LZW settings for your files, and show why in one HTML page: the
sweep, the timelines, the cost of every byte, entropy, gzip and zstd.

A folder stands for the files under it. Of a very large file the report takes a
sample, and says so. The page quotes the files, so share it as you would them.`,
		Example: `  lzwlab report book.txt
  lzwlab report logs/ data.csv -o logs.html`,
		GroupID: "notebooks",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("name the files or folders to analyse; for a look at sample data, try 'lzwlab run tour'")
			}
			return nil
		},
		RunE: job(func(cmd *cobra.Command, args []string) error {
			var faults []error
			for _, path := range args {
				if err := checkReadable(path); err != nil {
					faults = append(faults, fmt.Errorf("%s: %w", visible.String(path), err))
				}
			}
			if len(faults) > 0 {
				return errors.Join(faults...)
			}
			source, err := runner.Open("report")
			if err != nil {
				return err
			}
			j.files = args
			return j.run(cmd, source)
		}),
	}
	j.addFlags(cmd, "report.html")
	return cmd
}

// checkReadable finds a mistyped name before any work is done.
func checkReadable(path string) error {
	info, err := os.Stat(path)
	if err == nil && !info.IsDir() && !info.Mode().IsRegular() || err != nil && path == "-" {
		return errors.New("a report needs a file or a folder, not a stream or a device; save the data to a file first")
	}
	file, err := os.Open(path)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return cause.Err
	}
	return file.Close()
}
