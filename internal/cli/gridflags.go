package cli

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lzwlab/lzwlab/lzw"
	"github.com/lzwlab/lzwlab/stats"
)

// addGridFlags gives cmd the codec's flags, each taking a list that goes into grid.
func addGridFlags(cmd *cobra.Command, grid *stats.Grid) {
	addListFlag(cmd, "format", &grid.Format, func(c lzw.Config) lzw.Format { return c.Format })
	addListFlag(cmd, "algorithm", &grid.Algorithm, func(c lzw.Config) lzw.Algorithm { return c.Algorithm })
	addListFlag(cmd, "max-bits", &grid.MaxBits, func(c lzw.Config) int { return c.MaxBits })
	addListFlag(cmd, "min-bits", &grid.MinBits, func(c lzw.Config) int { return c.MinBits })
	addListFlag(cmd, "width", &grid.Width, func(c lzw.Config) lzw.Width { return c.Width })
	addListFlag(cmd, "full", &grid.Full, func(c lzw.Config) lzw.Full { return c.Full })
	addListFlag(cmd, "dictionary", &grid.Dictionary, func(c lzw.Config) lzw.Dictionary { return c.Dictionary })
	addListFlag(cmd, "coding", &grid.Coding, func(c lzw.Config) lzw.Coding { return c.Coding })
	addListFlag(cmd, "lookahead", &grid.Lookahead, func(c lzw.Config) bool { return c.Lookahead })
	addListFlag(cmd, "best", &grid.Best, func(c lzw.Config) bool { return c.Best })
	addListFlag(cmd, "lit-width", &grid.LitWidth, func(c lzw.Config) int { return c.LitWidth })
	addListFlag(cmd, "early-change", &grid.EarlyChange, func(c lzw.Config) lzw.Switch { return c.EarlyChange })
	addListFlag(cmd, "block-size", &grid.BlockSize, func(c lzw.Config) int { return c.BlockSize })
	addListFlag(cmd, "threads", &grid.Threads, func(c lzw.Config) int { return c.Threads })
	cmd.Flags().Lookup("threads").Usage = "code `N` blocks of format lzw at once (default 1)"
}

// addListFlag gives cmd one of the codec's flags. Each use of it adds to list.
func addListFlag[T any](cmd *cobra.Command, name string, list *[]T, field func(lzw.Config) T) {
	f := lookupCodecFlag(name)
	add := func(item string) error {
		var cfg lzw.Config
		if err := f.set(&cfg, item); err != nil {
			return err
		}
		*list = append(*list, field(cfg))
		return nil
	}
	f.addTo(cmd, func(text string) error {
		for item := range strings.SplitSeq(text, ",") {
			item = strings.TrimSpace(item)
			from, to, _ := strings.Cut(item, "-")
			first, firstErr := strconv.Atoi(from)
			last, lastErr := strconv.Atoi(to)
			if firstErr != nil || lastErr != nil {
				if err := add(item); err != nil {
					return err
				}
				continue
			}
			// The ends are checked first, since they may be any distance apart.
			if err := cmp.Or(f.set(new(lzw.Config), from), f.set(new(lzw.Config), to)); err != nil {
				return err
			}
			if first > last {
				return fmt.Errorf("the range %s runs backwards", item)
			}
			for _, n := range stats.Range(first, last) {
				if err := add(strconv.Itoa(n)); err != nil {
					return err
				}
			}
		}
		return nil
	})
}
