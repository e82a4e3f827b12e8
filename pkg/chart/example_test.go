package chart_test

import (
	"fmt"

	"github.com/lzwlab/lzwlab/lzw"
	"github.com/lzwlab/lzwlab/pkg/chart"
	"github.com/lzwlab/lzwlab/stats"
	"github.com/lzwlab/lzwlab/trie"
)

// In a notebook, display.Show draws a chart. Printed, it is its table.
func ExampleLines() {
	bits := []int{9, 12, 16}
	fmt.Println(chart.Lines("Room in the dictionary", "widest code (bits)", "entries").
		Add("", bits, []int{1 << 9, 1 << 12, 1 << 16}).LogY())
	// Output:
	// Room in the dictionary
	// widest code (bits)  entries
	// 9                   512
	// 12                  4,096
	// 16                  65,536
}

func ExampleSweep() {
	grid := stats.Grid{Format: []lzw.Format{lzw.Raw}, MaxBits: []int{9, 12}, Width: []lzw.Width{lzw.Fixed, lzw.Variable}}
	fmt.Println(chart.Sweep(stats.Sweep(grid, stats.Text("abbababac")), "max_bits", "payload_bits"))
	// Output:
	// Payload against widest code
	// payload (bits) · abbababac, 9 bytes · --format raw
	// widest code (bits)  fixed  variable
	// 9                   54     54
	// 12                  72     54
}

func ExamplePlayer() {
	fmt.Println(chart.Player(stats.TraceOf(stats.Text("aaaaaa"), lzw.Config{Format: lzw.Raw})))
	// Output:
	// LZW, step by step
	// aaaaaa, 6 bytes · --format raw
	// step  phrase  code  bits       new entry
	// 1     a       97    001100001  256 = aa
	// 2     aa      256   100000000  257 = aaa
	// 3     aaa     257   100000001
}

func ExampleBitOrders() {
	fmt.Println(chart.BitOrders(stats.TraceOf(stats.Text("abbababac"), lzw.Config{Format: lzw.Raw})))
	// Output:
	// The same codes in both bit orders
	// abbababac, 9 bytes · --format raw
	// Codes: 97 98 98 256 259 99
	// Most significant bit first: 30 98 8c 50 08 19 8c
	// Least significant bit first: 61 c4 88 01 38 70 0c
}

func ExampleTrieChange() {
	var t trie.Bytes
	t.Insert([]byte("team"), 1)
	fmt.Println(chart.TrieChange(&t, func() { t.Insert([]byte("ten"), 2) }))
	// Output:
	// Insert “ten”
	// The edge “team” was split into “te” and “am”. A new edge, “n”, leads to a new node.
	// Before: 1 key, 2 nodes, depth 1
	// path    edge  code  change
	// (root)
	// team    team  1     split
	// After: 2 keys, 4 nodes, depth 2
	// path    edge  code  change
	// (root)
	// te      te          new
	// team    am    1     split
	// ten     n     2     new
}

func ExampleChart_Save() {
	c := chart.Bars("Codes", "bits", "codes").Add("", []int{9, 12}, []int{512, 4096})
	fmt.Println(c.Save("codes.jpg")) // codes.pdf would suit LaTeX, and codes.png a README
	// Output:
	// chart: cannot save "codes.jpg": the name must end in .png, .svg, .pdf or .html
}
