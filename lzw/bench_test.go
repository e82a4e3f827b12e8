package lzw

import (
	"bytes"
	stdlzw "compress/lzw"
	"io"
	"testing"

	peerlzw "github.com/klauspost/compress/lzw"

	"github.com/lzwlab/lzwlab/internal/testing/testenv"
)

// These benchmarks are for profiling a change. The published comparison is scripts/compare.

var benchConfigs = map[string]Config{"gif": {Format: GIF}, "tiff": {Format: TIFF}, "z": {Format: Z}, "native": {Threads: 1}}

// benchFiles returns the corpus's files over 100 KB.
func benchFiles(b *testing.B) (files [][]byte) {
	for _, name := range corpusFiles {
		if data := testenv.Read(b, "corpus/"+name); len(data) > 100_000 {
			files = append(files, data)
		}
	}
	return files
}

// benchEach times work on each of inputs, which stand for the uncompressed files.
func benchEach(b *testing.B, name string, files, inputs [][]byte, work func([]byte) error) {
	b.Run(name, func(b *testing.B) {
		b.SetBytes(int64(len(bytes.Join(files, nil))))
		b.ReportAllocs()
		for b.Loop() {
			for _, input := range inputs {
				if err := work(input); err != nil {
					b.Fatal(err)
				}
			}
		}
	})
}

func BenchmarkEncode(b *testing.B) {
	files := benchFiles(b)
	run := func(name string, open func() io.WriteCloser) {
		benchEach(b, name, files, files, func(data []byte) error {
			w := open()
			if _, err := w.Write(data); err != nil {
				return err
			}
			return w.Close()
		})
	}
	for name, cfg := range benchConfigs {
		run(name, func() io.WriteCloser { w, _ := NewWriter(io.Discard, cfg); return w })
	}
	run("stdlib", func() io.WriteCloser { return stdlzw.NewWriter(io.Discard, stdlzw.LSB, 8) })
	run("klauspost", func() io.WriteCloser { return peerlzw.NewWriter(io.Discard, peerlzw.LSB, 8) })
}

func BenchmarkDecode(b *testing.B) {
	files := benchFiles(b)
	run := func(name string, cfg Config, open func(io.Reader) io.Reader) {
		var streams [][]byte
		for _, data := range files {
			streams = append(streams, mustCompress(b, data, cfg))
		}
		benchEach(b, name, files, streams, func(packed []byte) error {
			_, err := io.Copy(io.Discard, open(bytes.NewReader(packed)))
			return err
		})
	}
	for name, cfg := range benchConfigs {
		run(name, cfg, func(src io.Reader) io.Reader { r, _ := NewReader(src, cfg); return r })
	}
	run("stdlib", Config{Format: GIF}, func(src io.Reader) io.Reader { return stdlzw.NewReader(src, stdlzw.LSB, 8) })
	run("klauspost", Config{Format: GIF}, func(src io.Reader) io.Reader { return peerlzw.NewReader(src, peerlzw.LSB, 8) })
}
