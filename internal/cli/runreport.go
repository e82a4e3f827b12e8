package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/lzwlab/lzwlab/internal/echarts"
	"github.com/lzwlab/lzwlab/internal/page"
	"github.com/lzwlab/lzwlab/pkg/chart"
	"github.com/lzwlab/lzwlab/stats"
)

// maxReportedFiles is the most files whose timelines --report draws.
const maxReportedFiles = 8

// A runReport collects the timelines of one run of compress or decompress.
type runReport struct {
	files   []followedFile
	omitted int
}

type followedFile struct {
	*transfer
	points []stats.Point
}

func (r *runReport) watch(t *transfer) (record func()) {
	if len(r.files) == maxReportedFiles {
		return func() { r.omitted++ }
	}
	recorder := new(stats.Recorder)
	t.observe = recorder.Observe
	return func() { r.files = append(r.files, followedFile{t, recorder.Points()}) }
}

func (r *runReport) empty() bool { return len(r.files) == 0 }

func (r *runReport) write(cmd *cobra.Command, w io.Writer) error {
	title := "Decompression of "
	if r.files[0].compressing {
		title = "Compression of "
	}
	if n := len(r.files) + r.omitted; n > 1 {
		title += fmt.Sprint(n, " files")
	} else {
		title += inputName(r.files[0].name)
	}
	views := []any{"Every code was watched, on one core, so this run was slower than one without --report."}
	if r.omitted > 0 {
		views = append(views, fmt.Sprintf("The page shows the first %d files.", maxReportedFiles))
	}
	drawable := false
	for _, f := range r.files {
		c := f.counts
		figures := []any{"uncompressed bytes", c.Uncompressed, "compressed bytes", c.Compressed}
		if len(f.points) > 0 {
			drawable = true
			figures = append(figures, "ratio", float64(c.Uncompressed)/float64(c.Compressed))
		}
		figures = append(figures, "codes", c.Codes, "resets", c.Resets, "time", f.elapsed)
		note := "The default settings"
		if flags := f.cfg.String(); flags != "" {
			note = "Settings: " + flags
		}
		views = append(views, chart.Figures(figures...).Title(inputName(f.name)).Note(note))
	}
	if drawable {
		views = append(views,
			r.chart("Ratio so far", "ratio", func(p stats.Point) float64 { return p.Ratio }),
			r.chart("Dictionary entries", "entries", func(p stats.Point) float64 { return float64(p.Entries) }),
			r.chart("Dictionary memory", "memory (bytes)", func(p stats.Point) float64 { return float64(p.DictionaryBytes) }),
			r.chart("Code width", "width (bits)", func(p stats.Point) float64 { return float64(p.Width) }),
			r.chart("Progress", "time (s)", func(p stats.Point) float64 { return p.Elapsed.Seconds() }))
	}
	library := func() string { return echarts.Script(cmd.Context(), cmd.ErrOrStderr()) }
	return page.WriteViews(w, page.Options{Title: title, Library: library}, views...)
}

// chart draws one measure of every file against its uncompressed bytes.
func (r *runReport) chart(title, label string, measure func(stats.Point) float64) *chart.Chart {
	c := chart.Lines(title, "uncompressed data (bytes)", label)
	for _, f := range r.files {
		xs, ys := make([]int64, len(f.points)), make([]float64, len(f.points))
		for i, p := range f.points {
			xs[i], ys[i] = p.Bytes, measure(p)
		}
		if len(xs) > 0 {
			c.Add(inputName(f.name), xs, ys)
		}
	}
	return c
}
