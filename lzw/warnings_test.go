package lzw

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

// readWithWarnings decodes a .lzw or .Z file at once and byte by byte, which must agree.
func readWithWarnings(t *testing.T, file []byte) (data []byte, warnings string, err error) {
	t.Helper()
	for i, src := range []io.Reader{bytes.NewReader(file), iotest.OneByteReader(bytes.NewReader(file))} {
		r, _ := NewReader(src, Config{})
		got, gotErr := io.ReadAll(r)
		said := strings.Join(r.Warnings(), "\n")
		if i > 0 && (!bytes.Equal(got, data) || said != warnings || (gotErr == nil) != (err == nil)) {
			t.Fatalf("at once: %d bytes, %q, %v; byte by byte: %d bytes, %q, %v", len(data), warnings, err, len(got), said, gotErr)
		}
		data, warnings, err = got, said, gotErr
	}
	return data, warnings, err
}

// eachZEnding calls test with .Z files that end at every bit of a byte, in codes of several widths.
func eachZEnding(t *testing.T, test func(data, file []byte)) {
	text := wordSoup(30_000)
	for _, size := range []int{40, 2000, 9000, 29_000} {
		for n := size; n < size+40; n += 3 {
			test(text[:n], mustCompress(t, text[:n], Config{Format: Z}))
		}
	}
}

func TestZPaddedWithZeros(t *testing.T) {
	eachZEnding(t, func(data, file []byte) {
		for _, zeros := range []int{0, 1, 2, 7, 8, 512 - len(file)%512 + 512} {
			got, warnings, err := readWithWarnings(t, slices.Concat(file, make([]byte, zeros)))
			if err != nil || !bytes.Equal(bytes.TrimRight(got, "\x00"), data) {
				t.Fatalf("%d bytes and %d zeros: got %d bytes, %v", len(data), zeros, len(got), err)
			}
			// One or two codes of zeros could be data.
			if zeros == 0 && warnings != "" || zeros >= 7 && !strings.Contains(warnings, "ends in zeros") {
				t.Fatalf("%d bytes and %d zeros: the warnings are %q", len(data), zeros, warnings)
			}
		}
	})
}

func TestPaddedZIsWhatGzipGives(t *testing.T) {
	file := mustCompress(t, wordSoup(30_000), Config{Format: Z})
	for zeros := 500; zeros < 508; zeros++ {
		padded := slices.Concat(file, make([]byte, zeros))
		wantData(t, padded, Config{}, runTool(t, padded, "gzip", "-dc"))
	}
}

func TestZWithAFinalNewline(t *testing.T) {
	eachZEnding(t, func(data, file []byte) {
		for _, newline := range []string{"\n", "\r\n"} {
			got, warnings, err := readWithWarnings(t, slices.Concat(file, []byte(newline)))
			if err != nil || !bytes.HasPrefix(got, data) || len(got) > len(data) && !strings.Contains(warnings, "read as a code") {
				t.Fatalf("%d bytes and %q: got %d bytes, %q, %v", len(data), newline, len(got), warnings, err)
			}
		}
	})
}

func TestZerosThatAreDataGiveNoWarning(t *testing.T) {
	// The frozen dictionary has no phrase of zeros, so each is a code of its own.
	frozen := slices.Concat(wordSoup(9000), make([]byte, 100))
	for _, data := range [][]byte{{0}, {0, 0}, {'a', 0, 0, 0}, make([]byte, 5000), frozen} {
		got, warnings, err := readWithWarnings(t, mustCompress(t, data, Config{Format: Z, MaxBits: 10, Full: Freeze}))
		if err != nil || warnings != "" || !bytes.Equal(got, data) {
			t.Errorf("%d bytes: got %d bytes, %q, %v", len(data), len(got), warnings, err)
		}
	}
}

func TestCutZIsNotTakenForPadding(t *testing.T) {
	data := slices.Concat(noise(900, 256), wordSoup(900))
	var steps []Step
	file, _ := encodeCounting(t, data, Config{Format: Z}, len(data), collectSteps(&steps))
	for _, s := range steps {
		size := (s.BitOffset+7)/8 + 1 // at least a byte of this code
		if 8*size >= s.BitOffset+int64(s.Width) || file[size-1] == 0 || file[size-1] == '\n' {
			continue
		}
		if got, err := Decompress(file[:size], Config{}); !errors.Is(err, io.ErrUnexpectedEOF) || !bytes.Equal(got, data[:s.Offset]) {
			t.Fatalf("cut to %d bytes: got %d bytes, %v", size, len(got), err)
		}
	}
}

func TestPaddedNative(t *testing.T) {
	data, file, _ := threeBlocks(t)
	for _, padding := range []string{"", "\x00", "\n", "\r\n", strings.Repeat("\x00", 3*sourceSize)} {
		got, warnings, err := readWithWarnings(t, slices.Concat(file, []byte(padding)))
		if err != nil || !bytes.Equal(got, data) || strings.Contains(warnings, "ignored") != (padding != "") {
			t.Errorf("%d bytes of padding: got %d bytes, %q, %v", len(padding), len(got), warnings, err)
		}
	}
	wantOutcome(t, slices.Concat(file, make([]byte, 2*sourceSize), file), Config{}, data, ErrCorrupt)
}

func TestNineBitZWarnsOnlyWhenCodesStayNarrow(t *testing.T) {
	data := wordSoup(3000)
	wide := mustCompress(t, data, Config{Format: Z, MaxBits: 9, Full: Freeze})
	for name, test := range map[string]struct {
		file  []byte
		warns bool
	}{
		"codes that stay at 9 bits": {zStream(0x89).literals(9, data).bytes, true},
		"codes that widen":          {wide, false},
		"a clear before it is full": {mustCompress(t, data, Config{Format: Z, MaxBits: 9}), false},
	} {
		got, warnings, err := readWithWarnings(t, test.file)
		if err != nil || !bytes.Equal(got, data) || strings.Contains(warnings, "may be wrong") != test.warns {
			t.Errorf("%s: got %d bytes, %q, %v", name, len(got), warnings, err)
		}
	}
	// A cut must not make the reader choose the other form.
	for size := len(wide) - 10; size < len(wide); size++ {
		if got, _, _ := readWithWarnings(t, wide[:size]); !bytes.HasPrefix(data, got) {
			t.Errorf("cut to %d bytes, it decodes to wrong bytes", size)
		}
	}
}
