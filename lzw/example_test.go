package lzw_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"strings"

	"github.com/lzwlab/lzwlab/lzw"
)

func Example() {
	data := bytes.Repeat([]byte("to be or not to be, "), 100)
	packed, err := lzw.Compress(data, lzw.Config{})
	if err != nil {
		log.Fatal(err)
	}
	back, err := lzw.Decompress(packed, lzw.Config{})
	fmt.Println(len(data), len(packed), bytes.Equal(back, data), err)
	// Output: 2000 338 true <nil>
}

func ExampleNewWriter() {
	var file bytes.Buffer
	w, err := lzw.NewWriter(&file, lzw.Config{Format: lzw.Z})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Fprintln(w, "what gzip and uncompress can read")
	if err := w.Close(); err != nil {
		log.Fatal(err)
	}

	r, err := lzw.NewReader(&file, lzw.Config{}) // .Z is recognised by its magic
	if err != nil {
		log.Fatal(err)
	}
	if _, err := io.Copy(os.Stdout, r); err != nil {
		log.Fatal(err)
	}
	// Output: what gzip and uncompress can read
}

func ExampleWriter_Observe() {
	const text = "abbababac"
	w, err := lzw.NewWriter(io.Discard, lzw.Config{Format: lzw.Raw})
	if err != nil {
		log.Fatal(err)
	}
	w.Observe(func(s lzw.Step) {
		fmt.Printf("%s is %d", text[s.Offset:][:s.Len], s.Code)
		for _, e := range s.Added {
			fmt.Printf("; learn %s as %d", text[e.Offset:][:e.Len], e.Code)
		}
		fmt.Println()
	})
	if _, err := io.Copy(w, strings.NewReader(text)); err != nil || w.Close() != nil {
		log.Fatal(err)
	}
	// Output:
	// a is 97; learn ab as 256
	// b is 98; learn bb as 257
	// b is 98; learn ba as 258
	// ab is 256; learn aba as 259
	// aba is 259; learn abac as 260
	// c is 99
}

// Many PDF writers leave out the end code. The data is whole all the same.
func ExampleDecompress_noEndCode() {
	stream := []byte{0x80, 0x0B, 0x60, 0x50, 0x22, 0x0C, 0x0C, 0x85}
	data, err := lzw.Decompress(stream, lzw.Config{Format: lzw.PDF})
	fmt.Println(string(data), errors.Is(err, lzw.ErrNoEndCode))
	// Output: -----A---B true
}
