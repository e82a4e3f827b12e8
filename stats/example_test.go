package stats_test

import (
	"bytes"
	"fmt"
	"os"
	"slices"

	"github.com/lzwlab/lzwlab/lzw"
	"github.com/lzwlab/lzwlab/pkg/sample"
	"github.com/lzwlab/lzwlab/stats"
)

func ExampleMeasure() {
	run := stats.Measure(stats.Text("abbababac"), lzw.Config{Format: lzw.Raw})
	fmt.Printf("%d codes in %d bits: a ratio of %.2f, and the error %v\n", run.Codes, run.PayloadBits, run.Ratio(), run.Err)
	// Output: 6 codes in 54 bits: a ratio of 1.29, and the error <nil>
}

func ExampleSweep() {
	grid := stats.Grid{MaxBits: stats.Range(9, 18), Width: []lzw.Width{lzw.Fixed}}
	runs := stats.Sweep(grid, stats.Sample("lorem", 50_000))
	fmt.Println(len(runs), "runs; the best is", runs.Best().Label())
	// Output: 10 runs; the best is --max-bits 14 --width fixed
}

func ExampleBench() {
	runs := stats.Bench{Untimed: true}.Compare(stats.Text("abbababac"), lzw.Config{Width: lzw.Fixed}, lzw.Config{})
	if err := runs.Table().Select("width", "codes", "payload_bits").WriteCSV(os.Stdout); err != nil {
		fmt.Println(err)
	}
	// Output:
	// width,codes,payload_bits
	// fixed,6,72
	// variable,6,54
}

func ExampleTraceOf() {
	fmt.Println(stats.TraceOf(stats.Text("abbababac"), lzw.Config{}).Table().Select("phrase", "code", "added", "remark"))
	// Output:
	// Encoder: abbababac
	// phrase  code  added       remark
	// a         97  256 = ab
	// b         98  257 = bb
	// b         98  258 = ba
	// ab       256  259 = aba
	// aba      259  260 = abac  used before the decoder has defined it
	// c         99
}

func ExampleTimelineOf() {
	points := stats.TimelineOf(stats.Sample("prose", 100_000), lzw.Config{Full: lzw.Freeze}).Compress
	first, last := points[0], points[len(points)-1]
	fmt.Printf("from %d to %d bits, and a ratio from %.1f to %.1f\n", first.Width, last.Width, first.Ratio, last.Ratio)
	// Output: from 9 to 12 bits, and a ratio from 0.9 to 2.2
}

func ExampleNewTable() {
	t := stats.NewTable("Entropy by kind", "kind", "bits")
	for _, kind := range []string{"zeros", "noise"} {
		t.Add(kind, stats.EntropyOf(stats.Sample(kind, 1_000_000))[0].Order[0])
	}
	fmt.Println(t.Sort("-bits"))
	// Output:
	// Entropy by kind
	// kind    bits
	// noise  8.000
	// zeros  0.000
}

func ExampleWith() {
	// A run-length coder, which writes each run as its length and its byte.
	compress := func(data []byte) (packed []byte) {
		for _, b := range data {
			if n := len(packed); n > 0 && packed[n-1] == b && packed[n-2] < 255 {
				packed[n-2]++
			} else {
				packed = append(packed, 1, b)
			}
		}
		return packed
	}
	decompress := func(packed []byte) (data []byte) {
		for run := range slices.Chunk(packed, 2) {
			data = append(data, bytes.Repeat(run[1:], int(run[0]))...)
		}
		return data
	}
	runs := stats.With(stats.Funcs("run-length", compress, decompress)).Compare(stats.Sample("zeros", 10_000))
	fmt.Println(runs.Table().Select("algorithm", "output_bytes"))
	// Output:
	// algorithm   output_bytes
	// lzw                  205
	// run-length            80
}

func ExamplePredictorOf() {
	p := stats.PredictorOf(stats.Bytes("scan", sample.Scan(true, true, 1)))
	fmt.Printf("%d bits: a ratio of %.1f with LZW alone, and %.1f with the predictor\n", p.Bits, p.Plain.Ratio(), p.Predicted.Ratio())
	// Output: 16 bits: a ratio of 0.8 with LZW alone, and 1.1 with the predictor
}
