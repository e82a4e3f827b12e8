package lzw

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"reflect"
	"slices"
	"testing"
	"testing/iotest"

	"pgregory.net/rapid"

	"github.com/lzwlab/lzwlab/pkg/lz78"
)

// packLZ78 follows docs/lz78.md with a map, and shares nothing with the codec.
func packLZ78(data []byte, c Config) []byte {
	w, dict := new(bitWriter), map[string]int{"": 0}
	var checkpoint, best int64 = 10000, 0
	for at := 0; at < len(data); {
		end := at
		for end < len(data)-1 && dict[string(data[at:end+1])] != 0 {
			end++
		}
		width := max(bits.Len(uint(len(dict)-1)), c.MinBits)
		if c.Width == Fixed {
			width = c.MaxBits
		}
		w.put(width, dict[string(data[at:end])]).put(8, int(data[end]))
		phrase := string(data[at : end+1])
		at = end + 1
		switch in := int64(at); {
		case len(dict) < 1<<c.MaxBits:
			dict[phrase] = len(dict)
		case c.Full == Reset:
			dict = map[string]int{"": 0}
		case c.Full == Adaptive && in >= checkpoint:
			ratio := in * 256 / int64(w.n/8)
			if ratio < best {
				dict, ratio = map[string]int{"": 0}, 0
			}
			checkpoint, best = in+10000, ratio
		}
	}
	return w.bytes
}

func TestLZ78PayloadIsAsSpecified(t *testing.T) {
	var c lz78Coder
	rapid.Check(t, func(rt *rapid.T) {
		cfg := Config{
			Algorithm: LZ78, MaxBits: rapid.IntRange(9, 13).Draw(rt, "max"),
			Width: Width(rapid.IntRange(0, 1).Draw(rt, "width")), Full: rapid.SampledFrom([]Full{Freeze, Reset, Adaptive}).Draw(rt, "full"),
		}
		cfg.MinBits = rapid.IntRange(9, cfg.MaxBits).Draw(rt, "min")
		data := drawData(rt)
		b := &block{cfg: cfg, data: slices.Clone(data), size: len(data), ctx: t.Context()}
		if err := c.encode(b); err != nil || !bytes.Equal(b.payload, packLZ78(data, cfg)) {
			rt.Fatalf("the payload differs from the specification's: %v", err)
		}
		if err := c.decode(b); err != nil || !bytes.Equal(b.data, data) {
			rt.Fatalf("the data does not come back: %v", err)
		}
	})
}

func TestLZ78StepsAndCountsAgree(t *testing.T) {
	data := slices.Concat(wordSoup(40_000), noise(40_000, 4), []byte("aaa"))
	for _, cfg := range []Config{
		{Format: Z78}, {Algorithm: LZ78}, {Algorithm: LZ78, MaxBits: 9, Full: Adaptive},
		{Algorithm: LZ78, MaxBits: 10, Full: Freeze, BlockSize: 9000}, {Algorithm: LZ78, MaxBits: 24},
	} {
		var steps [2][]Step
		record := func(side int) func(Step) {
			return func(s Step) {
				s.Added, s.DictionaryBytes = slices.Clone(s.Added), 0
				steps[side] = append(steps[side], s)
			}
		}
		packed, written := encodeCounting(t, data, cfg, 777, record(0))
		wantSame(t, packed, mustCompress(t, data, cfg))
		back, read := decodeCounting(t, iotest.OneByteReader(bytes.NewReader(packed)), cfg, record(1))
		wantSame(t, back, data)
		written.DictionaryBytes, read.DictionaryBytes = 0, 0
		if written != read || !reflect.DeepEqual(steps[0], steps[1]) {
			t.Errorf("%v: the Writer (%+v) and the Reader (%+v) disagree", cfg, written, read)
		}
		var offset, payload, resets int64
		phrases := map[int][]byte{}
		for _, s := range steps[0] {
			phrase := data[s.Offset:][:s.Len]
			if s.Offset != offset || !bytes.Equal(phrase[:s.Len-1], phrases[s.Code]) {
				t.Fatalf("%v: step %+v does not extend its phrase %q", cfg, s, phrases[s.Code])
			}
			for _, e := range s.Added {
				phrases[e.Code] = data[e.Offset:][:e.Len]
			}
			if s.Reset {
				resets++
			}
			offset, payload = offset+int64(s.Len), payload+int64(s.Width)
		}
		if written.Codes != int64(len(steps[0])) || written.PayloadBits != payload || written.Resets != resets {
			t.Errorf("%v: counts %+v, but %d steps of %d bits with %d resets", cfg, written, len(steps[0]), payload, resets)
		}
	}
}

func TestZ78IsThatOfPackageLZ78(t *testing.T) {
	for _, data := range [][]byte{nil, {0}, []byte("aaaaaaa"), changing(200_000)} {
		wantSame(t, mustCompress(t, data, Config{Format: Z78}), lz78.Compress(data))
	}
}

func TestZ78Endings(t *testing.T) {
	const ab = "\x00\x00\x00a" + "\x00\x00\x01b"
	cfg := Config{Format: Z78}
	wantOutcome(t, []byte(ab+"\x00\x00\x02"), cfg, []byte("aabab"), nil)
	wantOutcome(t, []byte(ab+"\x00"), cfg, []byte("aab"), io.ErrUnexpectedEOF)
	wantOutcome(t, []byte(ab+"\x00\x00\x03c"), cfg, []byte("aab"), ErrCorrupt)
	wantOutcome(t, []byte("\x1f\x8b\x08\x00"), cfg, nil, ErrFormat)
	wantOutcome(t, []byte(ab+"junk"), Config{Format: Z78, Size: 3}, []byte("aab"), nil)
	wantOutcome(t, []byte(ab), Config{Format: Z78, MaxOutput: 3}, []byte("aab"), nil)
	wantOutcome(t, []byte(ab), Config{Format: Z78, MaxOutput: 1}, []byte("a"), ErrOutputLimit)
}

func TestLZ78RefusesWhatItCannotDo(t *testing.T) {
	for _, cfg := range []Config{
		{Format: Z78, Full: Reset}, {Format: Z78, MaxBits: 12}, {Format: Raw, Algorithm: LZ78},
		{Algorithm: LZ78, Coding: Range}, {Algorithm: LZ78, Lookahead: true}, {Algorithm: LZ78, Full: Replace},
	} {
		if _, err := cfg.Resolve(); err == nil {
			t.Errorf("%v is accepted", cfg)
		}
	}
}

// The examples of docs/lz78.md.
func TestLZ78Vectors(t *testing.T) {
	data := []byte("abbaa")
	if got := fmt.Sprintf("%x", mustCompress(t, data, Config{Format: Z78})); got != "00000061000000620000026100000061" {
		t.Errorf("records: %s", got)
	}
	if got := fmt.Sprintf("%x", packLZ78(data, Config{MinBits: 9, MaxBits: 12})); got != "00308018804c200610" {
		t.Errorf("packed: %s", got)
	}
}

// FuzzLZ78 reaches the block coder directly, which checksums would shield, and
// holds the two readers of .z78 equal.
func FuzzLZ78(f *testing.F) {
	f.Add(lz78.Compress([]byte("abbababaca")), uint16(10))
	f.Add(packLZ78(wordSoup(3000), Config{MinBits: 9, MaxBits: 9, Full: Reset}), uint16(3000))
	f.Fuzz(func(t *testing.T, input []byte, size uint16) {
		got, err := Decompress(input, Config{Format: Z78})
		if want, wantErr := lz78.Decompress(input); !bytes.Equal(got, want) || (err == nil) != (wantErr == nil) {
			t.Errorf("got %q, %v; package lz78 gives %q, %v", got, err, want, wantErr)
		}
		b := &block{cfg: Config{Algorithm: LZ78, MinBits: 9, MaxBits: 9, Full: Reset}, payload: slices.Clone(input), size: int(size)}
		err = new(lz78Coder).decode(b)
		if _, isData := errors.AsType[*DataError](err); len(b.data) > b.size || !isData && (err != nil || len(b.data) < b.size) {
			t.Errorf("a block of %d bytes gave %d, %v", b.size, len(b.data), err)
		}
	})
}
