package sample_test

import (
	"fmt"

	"github.com/lzwlab/lzwlab/pkg/sample"
)

func ExampleProse() {
	fmt.Printf("%s\n", sample.Prose(25, 1))
	// Output: Fenette ran on the clock.
}

func ExampleMake() {
	data, err := sample.Make("photo-bitmap", 50_000, 1)
	fmt.Printf("%s, %d bytes, %v\n", data[:2], len(data), err)
	// Output: BM, 50000 bytes, <nil>
}
