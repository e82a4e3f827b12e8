package check_test

import (
	"fmt"

	"github.com/lzwlab/lzwlab/pkg/check"
)

func ExampleDecoder() {
	decode := func(codes []int) (text string) {
		dictionary := map[int]string{}
		for b := range 256 {
			dictionary[b] = string([]byte{byte(b)})
		}
		previous := ""
		for _, code := range codes {
			phrase := dictionary[code]
			if previous != "" {
				dictionary[len(dictionary)] = previous + phrase[:1]
			}
			text, previous = text+phrase, phrase
		}
		return text
	}
	for _, fault := range check.Decoder(decode).Faults {
		fmt.Printf("%s on %q\n", fault.Cause, fault.Input)
	}
	// Output: undefined-code on "aaa"
}
