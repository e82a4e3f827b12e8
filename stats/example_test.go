package stats_test

import (
	"fmt"
	"os"

	"github.com/lzwlab/lzwlab/lzw"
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

func ExampleSteps() {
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

func ExampleFollow() {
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
