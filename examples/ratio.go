//go:build ignore

// Ratio finds the code width that compresses each file best.
//
//	lzwlab script examples/ratio.go [-upto BITS] FILE...
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"text/tabwriter"

	"github.com/lzwlab/lzwlab/lzw"
)

var upto = flag.Int("upto", 16, "the widest code to try, in `bits`")

// best returns the width that packs data smallest, and that size.
func best(data []byte) (width, size int, err error) {
	for bits := 9; bits <= *upto; bits++ {
		packed, err := lzw.Compress(data, lzw.Config{MaxBits: bits})
		if err != nil {
			return 0, 0, err
		}
		if width == 0 || len(packed) < size {
			width, size = bits, len(packed)
		}
	}
	return width, size, nil
}

func main() {
	log.SetFlags(0)
	flag.Parse()
	if flag.NArg() == 0 || *upto < 9 {
		log.Print("usage: ratio.go [-upto BITS] FILE...")
		os.Exit(2)
	}
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "file\tbytes\tmax-bits\tpacked\tratio")
	for _, name := range flag.Args() {
		data, err := os.ReadFile(name)
		if err != nil {
			log.Fatal(err)
		}
		width, size, err := best(data)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Fprintf(table, "%s\t%d\t%d\t%d\t%.2f\n", name, len(data), width, size, float64(len(data))/float64(size))
	}
	table.Flush()
}
