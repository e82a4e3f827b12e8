package lz78_test

import (
	"fmt"
	"log"

	"github.com/lzwlab/lzwlab/pkg/lz78"
)

// The input ends within a phrase, so the last pair repeats the first.
func ExamplePairs() {
	fmt.Println(lz78.Pairs([]byte("abbababaca")))
	// Output: [(0,'a') (0,'b') (2,'a') (3,'b') (1,'c') (0,'a')]
}

func ExampleCompress() {
	packed := lz78.Compress([]byte("abba"))
	data, err := lz78.Decompress(packed)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("% x\n%s\n", packed, data)
	// Output:
	// 00 00 00 61 00 00 00 62 00 00 02 61
	// abba
}

func ExampleDecoder() {
	var d lz78.Decoder
	for _, pair := range lz78.Pairs([]byte("aaaaaa")) {
		phrase, _ := d.Append(nil, pair)
		fmt.Printf("%v %s\n", pair, phrase)
	}
	// Output:
	// (0,'a') a
	// (1,'a') aa
	// (2,'a') aaa
}
