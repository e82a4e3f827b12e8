//go:build ignore

// Alike ranks files by how much they resemble the first. Files that share
// phrases compress better together than apart: their distance is near 0 if the
// second adds nothing, and near 1 if they have nothing in common.
//
//	lzwlab script examples/alike.go FILE OTHER...
package main

import (
	"cmp"
	"fmt"
	"log"
	"os"
	"slices"

	"github.com/lzwlab/lzwlab/lzw"
)

type candidate struct {
	name     string
	distance float64
}

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

func packedSize(data []byte) int {
	return len(must(lzw.Compress(data, lzw.Config{Format: lzw.Raw, MaxBits: 20})))
}

// distance is the normalised compression distance.
func distance(a, b []byte) float64 {
	sizeA, sizeB := packedSize(a), packedSize(b)
	return float64(packedSize(slices.Concat(a, b))-min(sizeA, sizeB)) / float64(max(sizeA, sizeB, 1))
}

func main() {
	log.SetFlags(0)
	if len(os.Args) < 3 {
		log.Print("usage: alike.go FILE OTHER...")
		os.Exit(2)
	}
	first := must(os.ReadFile(os.Args[1]))
	var others []candidate
	for _, name := range os.Args[2:] {
		others = append(others, candidate{name, distance(first, must(os.ReadFile(name)))})
	}
	slices.SortStableFunc(others, func(a, b candidate) int { return cmp.Compare(a.distance, b.distance) })
	for _, c := range others {
		fmt.Printf("%.3f  %s\n", c.distance, c.name)
	}
}
