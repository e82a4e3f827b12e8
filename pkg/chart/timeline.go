package chart

import (
	"fmt"
	"slices"

	"github.com/lzwlab/lzwlab/stats"
)

// maxResets is the most resets of a timeline that are marked.
const maxResets = 40

// Growth draws the entries of the dictionary as the input is compressed.
func Growth(timelines ...*stats.Timeline) *Chart {
	return Timeline("entries", timelines...).Title("Dictionary growth")
}

// Timeline draws a column of [stats.Timeline.Table] as the input is compressed,
// with a line for each timeline: "ratio", "recent_ratio", "entries",
// "dictionary_bytes", "width" and so on. "progress" is drawn against time. Dots
// mark resets, where there are few. Ratios of very different sizes get a
// logarithmic scale.
func Timeline(column string, timelines ...*stats.Timeline) *Chart {
	return timelineChart(column, timelines, "compress")
}

// DecoderTimeline is like [Timeline], for decompression.
func DecoderTimeline(column string, timelines ...*stats.Timeline) *Chart {
	return timelineChart(column, timelines, "decompress")
}

// RoundTrip is like [Timeline], with compression and decompression together.
func RoundTrip(column string, timelines ...*stats.Timeline) *Chart {
	return timelineChart(column, timelines, "compress", "decompress")
}

func timelineChart(column string, timelines []*stats.Timeline, ways ...string) *Chart {
	c, x := Lines("", "", ""), "bytes"
	if column == "progress" {
		x = "elapsed_ms"
	} else if sizesDifferWidely(timelines) {
		x = "progress"
	}
	columns := new(stats.Timeline).Table().Select(x, column)
	if columns.Err != nil {
		return c.fail(columns.Err)
	}
	c.x.adopt(columns.Columns[:1])
	c.y.adopt(columns.Columns[1:])
	if c.title = capital(c.y.name); len(ways) == 1 {
		c.title += ", during " + ways[0] + "ion"
	} else {
		c.title += ", both ways"
	}
	hasResets := false
	each(c, timelines, func(t *stats.Timeline) stats.Subject { return t.Subject }, func(t *stats.Timeline, s series) {
		for variant, way := range ways {
			s, table := s, t.Table().Where("way", way)
			if len(ways) > 1 {
				if s.name, s.variant = join(": ", s.name, way), variant; len(timelines) == 1 {
					s.group = variant
				}
			}
			xs, ys, resets := table.Floats(x), table.Floats(column), table.Floats("resets")
			for i := range xs {
				p := point{x: xs[i], y: ys[i]}
				if i > 0 && resets[i] > resets[i-1] && resets[len(resets)-1] <= maxResets && len(timelines) <= maxBest && column != "progress" {
					p.marked, p.detail, hasResets = true, fmt.Sprintf("reset %.0f", resets[i]), true
				}
				s.points = append(s.points, p)
			}
			s.stepped = column == "width" || column == "resets"
			c.add(s)
		}
	})
	if hasResets {
		c.note = join(" · ", c.note, "dots mark resets")
	}
	if column == "ratio" || column == "recent_ratio" {
		c.Level("no gain", 1).fitScale()
	}
	return c
}

// sizesDifferWidely reports whether a short input would vanish beside a long one on an axis of bytes.
func sizesDifferWidely(timelines []*stats.Timeline) bool {
	var sizes []int64
	for _, t := range timelines {
		if t != nil && t.Err == nil && t.InputBytes > 0 {
			sizes = append(sizes, t.InputBytes)
		}
	}
	return len(sizes) > 0 && slices.Max(sizes) > 20*slices.Min(sizes)
}
