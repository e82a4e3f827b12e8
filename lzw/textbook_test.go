package lzw

import (
	"bytes"
	"io"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/lzwlab/lzwlab/pkg/textbook"
)

// These tests hold the tuned codec equal to package textbook, whose dictionary freezes when it is full.

func TestCodesAndBitsAreTheTextbooks(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		data := drawData(rt)
		cfg := Config{
			Format: Raw, Full: Freeze, MaxBits: rapid.IntRange(9, 18).Draw(rt, "max-bits"),
			Dictionary: rapid.SampledFrom([]Dictionary{Table, Trie, BinaryTrie}).Draw(rt, "dictionary"),
		}
		cfg.MinBits = rapid.IntRange(9, cfg.MaxBits).Draw(rt, "min-bits")
		settings := textbook.Settings{MinBits: cfg.MinBits, MaxBits: cfg.MaxBits}
		want, err := textbook.Encode(string(data), settings)
		if err != nil {
			rt.Fatal(err)
		}
		packed, _ := encodeCounting(t, data, cfg, rapid.IntRange(1, 9000).Draw(rt, "piece"), nil)
		if !bytes.Equal(packed, textbook.Pack(textbook.ToBits(want, settings))) {
			rt.Fatal("the bits differ")
		}
		var codes []int
		back, _ := decodeCounting(t, bytes.NewReader(packed), cfg, func(s Step) { codes = append(codes, s.Code) })
		text, err := textbook.Decode(codes, settings)
		if !slices.Equal(codes, want) || !bytes.Equal(back, data) || text != string(data) {
			rt.Fatalf("the codes, or what they decode to, differ: %v", err)
		}
	})
}

func TestLZ78PairsAreTheTextbooks(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		data := drawData(rt)
		cfg := Config{Algorithm: LZ78, Full: Freeze, MaxBits: rapid.IntRange(9, 14).Draw(rt, "max-bits")}
		if rapid.Bool().Draw(rt, "records") {
			cfg = Config{Format: Z78, MaxBits: 24}
		}
		settings := textbook.Settings{MaxBits: cfg.MaxBits}
		want, err := textbook.EncodeLZ78(string(data), settings)
		if err != nil {
			rt.Fatal(err)
		}
		var pairs []textbook.Pair
		w, _ := NewWriter(io.Discard, cfg)
		w.KeepCodes()
		w.Observe(func(s Step) {
			pairs = append(pairs, textbook.Pair{Index: s.Code, Symbol: string(data[s.Offset:][s.Len-1 : s.Len])})
		})
		if _, err := w.Write(data); err != nil || w.Close() != nil {
			rt.Fatal(err)
		}
		if text, err := textbook.DecodeLZ78(pairs, settings); err != nil || text != string(data) {
			rt.Fatalf("the textbook does not decode our pairs: %v", err)
		}
		if !slices.Equal(pairs, want) {
			rt.Fatalf("the pairs differ: ours end %v, and the textbook's %v", pairs[len(pairs)-1], want[len(want)-1])
		}
	})
}
