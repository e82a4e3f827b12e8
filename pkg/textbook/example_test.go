package textbook_test

import (
	"fmt"

	"github.com/lzwlab/lzwlab/pkg/textbook"
)

// A text goes all the way to bytes, and back.
func Example() {
	s := textbook.Settings{MinBits: 9, MaxBits: 12}
	codes, _ := textbook.Encode("abbababac", s)
	packed := textbook.Pack(textbook.ToBits(codes, s))
	fmt.Printf("%v\n% x\n", codes, packed)

	codes, _ = textbook.FromBits(textbook.Unpack(packed), s)
	fmt.Println(textbook.Decode(codes, s))
	// Output:
	// [97 98 98 256 259 99]
	// 30 98 8c 50 08 19 8c
	// abbababac <nil>
}

// This is the example of Welch's paper.
func ExampleEncode() {
	fmt.Println(textbook.Encode("ababcbababaaaaaaa", textbook.Settings{Alphabet: "abc", Start: 1}))
	// Output: [1 2 4 3 5 8 1 10 11 1] <nil>
}

// The codes 2 and 3 each arrive before the decoder has defined them.
func ExampleDecode() {
	fmt.Println(textbook.Decode([]int{0, 2, 3}, textbook.Settings{Alphabet: "ab"}))
	// Output: aaaaaa <nil>
}

func ExampleToBits() {
	s := textbook.Settings{Alphabet: "ab"}
	codes, _ := textbook.Encode("abababa", s)
	fmt.Println(codes, textbook.ToBits(codes, s))
	// Output: [0 1 2 4] 00110100
}

func ExampleEncodeLZ78() {
	fmt.Println(textbook.EncodeLZ78("abbaa", textbook.Settings{}))
	// Output: [{0 a} {0 b} {2 a} {0 a}] <nil>
}

func ExampleEncodeSteps() {
	fmt.Println(textbook.EncodeSteps("ababa", textbook.Settings{Alphabet: "ab", Start: 1}))
	// Output:
	// LZW encoding
	// The dictionary starts with 1 = a, 2 = b.
	//
	// Step  Phrase  Symbol  In dictionary?  Output  Bits  New entry
	// 1             a       yes
	// 2     a       b       no              1       2     3 = ab
	// 3     b       a       no              2       2     4 = ba
	// 4     a       b       yes
	// 5     ab      a       no              3       3     5 = aba
	// 6     a       (end)                   1       3
	//
	// Text:  ababa
	// Codes: 1 2 3 1
	// Bits:  10
}

func ExampleDecodeSteps() {
	fmt.Println(textbook.DecodeSteps("[1, 2, 3, 5]", textbook.Settings{Alphabet: "ab", Start: 1}))
	// Output:
	// LZW decoding
	// The dictionary starts with 1 = a, 2 = b.
	//
	// Step  Code  Bits  In dictionary?  Output  New entry
	// 1     1     2     yes             a
	// 2     2     2     yes             b       3 = ab
	// 3     3     3     yes             ab      4 = ba
	// 4     5     3     not yet         aba     5 = aba
	//
	// Text:  abababa
	// Codes: 1 2 3 5
	// Bits:  10
}
