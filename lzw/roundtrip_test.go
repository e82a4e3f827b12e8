package lzw

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"slices"
	"testing"
	"testing/iotest"

	"pgregory.net/rapid"
)

// TestMain seeds the property tests, unless -rapid.seed says otherwise.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1984"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

// plainConfigs returns settings that between them reach every path of plain LZW.
func plainConfigs() []Config {
	configs := []Config{
		{Format: GIF}, {Format: GIF, Full: Freeze}, {Format: GIF, Full: Adaptive}, {Format: TIFF},
		{Format: PDF}, {Format: PDF, EarlyChange: Off}, {Format: Raw, EarlyChange: On},
		{Format: Raw, MinBits: 11}, {MinBits: 13, MaxBits: 14}, {BlockSize: 5000}, {BlockSize: 1024, Threads: 3},
	}
	for _, bits := range []int{9, 10, 12, 13, 16, 17, 24} {
		for _, full := range []Full{Freeze, Reset, Adaptive} {
			configs = append(configs, Config{MaxBits: bits, Full: full})
			if full != Adaptive {
				configs = append(configs, Config{Format: Raw, MaxBits: bits, Full: full, Width: Width(bits % 2)})
			}
			if bits <= 16 {
				configs = append(configs, Config{Format: Z, MaxBits: bits, Full: full})
			}
		}
	}
	return configs
}

// drawData draws runs, repeats and noise over alphabets of several sizes.
func drawData(t *rapid.T) []byte {
	var data []byte
	for range rapid.IntRange(0, 5).Draw(t, "parts") {
		part := noise(rapid.IntRange(1, 6000).Draw(t, "length"), rapid.SampledFrom([]int{1, 2, 5, 256}).Draw(t, "alphabet"))
		data = append(data, bytes.Repeat(part, rapid.IntRange(1, 3).Draw(t, "repeats"))...)
	}
	return data
}

func TestRoundTrips(t *testing.T) {
	size := 400_000
	if testing.Short() {
		size = 60_000
	}
	inputs := [][]byte{nil, {0}, []byte("aaaaaa"), []byte("\n\nª\n\nª"), changing(size)}
	for _, cfg := range plainConfigs() {
		t.Run(cfg.String(), func(t *testing.T) {
			for _, data := range inputs {
				packed, written := encodeCounting(t, data, cfg, len(data), nil)
				back, read := decodeCounting(t, bytes.NewReader(packed), cfg, nil)
				wantSame(t, back, data)
				if written.Compressed != int64(len(packed)) || written.Uncompressed != int64(len(data)) {
					t.Errorf("%d bytes to %d, counted as %+v", len(data), len(packed), written)
				}
				written.DictionaryBytes, read.DictionaryBytes = 0, 0
				if written != read {
					t.Errorf("the Writer counts %+v, and the Reader %+v", written, read)
				}
			}
		})
	}
}

func TestOutputIsTheSameHoweverItIsMade(t *testing.T) {
	data := changing(90_000)
	for _, cfg := range plainConfigs() {
		if testing.Short() && cfg.MaxBits > 9 {
			continue
		}
		t.Run(cfg.String(), func(t *testing.T) {
			want := mustCompress(t, data, cfg)
			for i, piece := range []int{1, 777, 10_001} {
				other := cfg
				other.Dictionary, other.Threads = Dictionary(i), i+1
				got, _ := encodeCounting(t, data, other, piece, nil)
				wantSame(t, got, want)
			}
			watched, _ := encodeCounting(t, data, cfg, len(data), func(Step) {})
			wantSame(t, watched, want)
			back, _ := decodeCounting(t, iotest.DataErrReader(iotest.OneByteReader(bytes.NewReader(want))), cfg, nil)
			wantSame(t, back, data)
		})
	}
}

// Every length around a change of width or a reset ends a stream in its own way.
func TestEveryEnding(t *testing.T) {
	data := noise(4200, 256)
	for _, cfg := range []Config{{Format: Raw, MaxBits: 10}, {Format: Z, MaxBits: 9}, {Format: Z, MaxBits: 9, Full: Freeze}, {Format: Z, MaxBits: 10, Full: Reset}, {Format: GIF}, {Format: TIFF}} {
		for _, around := range []int{10, 256, 770, 1800, 3950} {
			for n := max(around-40, 0); n < around+40; n++ {
				wantData(t, mustCompress(t, data[:n], cfg), cfg, data[:n])
			}
		}
	}
}

func TestWideDictionariesFillUp(t *testing.T) {
	if testing.Short() {
		t.Skip("fills a million entries")
	}
	data := slices.Concat(noise(3<<20, 256), wordSoup(1<<20))
	for _, full := range []Full{Freeze, Reset} {
		cfg := Config{Format: Raw, MaxBits: 20, Full: full}
		packed, counts := encodeCounting(t, data, cfg, len(data), nil)
		if counts.Entries != 1<<20 {
			t.Errorf("%v: %d entries", full, counts.Entries)
		}
		wantData(t, packed, cfg, data)
		cfg.Dictionary = Trie
		wantSame(t, mustCompress(t, data, cfg), packed)
	}
}

func TestPublishedVectors(t *testing.T) {
	for _, test := range []struct {
		cfg       Config
		text, hex string
	}{
		{Config{Format: Raw}, "abbababac", "30988c5008198c"},
		{Config{Format: Raw, Width: Fixed}, "abbababac", "061062062100103063"},
		{Config{Format: Raw, Width: Fixed}, "az", "06107a"},
		{Config{Format: Raw, Width: Fixed}, "aaaaaa", "0611001010"},
		{Config{Format: Raw, Width: Fixed}, "a\xffa\xffa", "0610ff100061"},
		{Config{Format: Raw}, "", ""},
		{Config{Format: Z}, "", "1f9d90"},
		{Config{Format: PDF}, "-----A---B", "800b6050220c0c8501"}, // ISO 32000, 7.4.4
		{Config{Format: PDF, EarlyChange: Off}, "-----A---B", "800b6050220c0c8501"},
	} {
		packed := mustCompress(t, []byte(test.text), test.cfg)
		if got := fmt.Sprintf("%x", packed); got != test.hex {
			t.Errorf("%q with %q: got %s, want %s", test.text, test.cfg, got, test.hex)
		}
		wantData(t, packed, test.cfg, []byte(test.text))
	}
}
