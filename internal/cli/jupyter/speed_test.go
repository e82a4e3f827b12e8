package jupyter_test

import (
	"encoding/json"
	"strconv"
	"strings"
	"testing"
)

// latency returns milliseconds by kernel and by what was timed.
func latency(t testing.TB, rounds, cells int) (figures map[string]map[string]float64) {
	h := installed(t)
	h.require("ipykernel")
	out := h.script("latency.py", strconv.Itoa(rounds), strconv.Itoa(cells))
	if err := json.NewDecoder(strings.NewReader(out[max(0, strings.Index(out, "{")):])).Decode(&figures); err != nil {
		t.Fatalf("%v in %s", err, out)
	}
	return figures
}

// BenchmarkKernels times our kernel and IPython's in turn, through Jupyter's own client.
func BenchmarkKernels(b *testing.B) {
	figures := latency(b, 5, 2000)
	for _, kernel := range []string{"lzwlab", "python3"} {
		b.Run(kernel, func(b *testing.B) {
			b.ReportMetric(0, "ns/op")
			for name, ms := range figures[kernel] {
				b.ReportMetric(ms, name+"-ms")
			}
		})
	}
}
