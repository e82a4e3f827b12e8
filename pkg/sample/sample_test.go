package sample

import (
	"bytes"
	"debug/elf"
	"encoding/csv"
	"image"
	"image/color"
	"image/gif"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/image/tiff"

	"github.com/lzwlab/lzwlab/internal/testing/testenv"
	"github.com/lzwlab/lzwlab/lzw"
	"github.com/lzwlab/lzwlab/pkg/picture"
)

func mustMake(t *testing.T, kind string, size int, seed int64) []byte {
	t.Helper()
	data, err := Make(kind, size, seed)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestSizesAndSeeds(t *testing.T) {
	for _, kind := range Kinds() {
		for _, size := range []int{0, 1, 5, 53, 67, 101, 4099} {
			if data := mustMake(t, strings.ToUpper(kind), size, 1); len(data) != size {
				t.Errorf("%s: %d bytes for %d", kind, len(data), size)
			}
		}
		data := mustMake(t, kind, 5000, 1)
		if !bytes.Equal(data, mustMake(t, kind, 5000, 1)) {
			t.Errorf("%s differs with the same seed", kind)
		}
		if blank := kind == "zeros" || kind == "black-bitmap"; bytes.Equal(data, mustMake(t, kind, 5000, -2)) != blank {
			t.Errorf("%s ignores its seed", kind)
		}
	}
}

func TestBadRequests(t *testing.T) {
	if _, err := Make("verse", 1, 1); err == nil || !strings.Contains(err.Error(), "lorem, prose") {
		t.Errorf("got %v", err)
	}
	for _, size := range []int{-1, MaxSize + 1} {
		if _, err := Make("zeros", size, 1); err == nil {
			t.Errorf("size %d is taken", size)
		}
	}
	if n := len(slices.Concat(Changing(-3, 1), PNG(-1, 1), BlackBitmap(-1))); n > 0 || !Photo(-1, 5, 1).Bounds().Empty() {
		t.Errorf("negative sizes give %d bytes", n)
	}
}

// The ranges are around those of real files of each kind.
func TestKindsCompressLikeTheRealThing(t *testing.T) {
	for kind, want := range map[string][2]float64{
		"lorem": {3.3, 5}, "prose": {2.1, 2.7}, "emoji": {2.5, 4}, "csv": {3, 5}, "executable": {1.5, 2.3},
		"black-bitmap": {100, 500}, "photo-bitmap": {1.05, 1.5}, "noise": {0.6, 0.8},
		"png": {0.6, 0.95}, // its bytes come from compress/flate, which leaves more to gain in Go 1.27
	} {
		data := mustMake(t, kind, 200_000, 3)
		packed, err := lzw.Compress(data, lzw.Config{Format: lzw.Raw, MaxBits: 16})
		if ratio := float64(len(data)) / float64(len(packed)); err != nil || ratio < want[0] || ratio > want[1] {
			t.Errorf("%s has the ratio %.2f, want %v; %v", kind, ratio, want, err)
		}
	}
}

func TestTextIsWellFormed(t *testing.T) {
	for size := range 300 {
		if !utf8.Valid(Emoji(size, 1)) {
			t.Fatalf("%d bytes of emoji are not UTF-8", size)
		}
	}
	table := CSV(50_000, 1)
	if _, err := csv.NewReader(bytes.NewReader(table[:bytes.LastIndexByte(table, '\n')])).ReadAll(); err != nil {
		t.Error(err)
	}
	for line := range strings.Lines(string(Prose(300_000, 1))) {
		if len(line) > 73 || strings.ContainsAny(line, `<>|()\`) || strings.Contains(line, "  ") || strings.Contains(line, " a a") ||
			slices.ContainsFunc(strings.Fields(line), func(w string) bool { return len(w) > 2 && strings.Trim(w, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == "" }) {
			t.Fatalf("the line %q", line)
		}
	}
}

func TestFilesAreValid(t *testing.T) {
	for _, kind := range []string{"black-bitmap", "photo-bitmap", "png"} {
		for _, size := range []int{200, 30_001} {
			if p := picture.Decode(kind, mustMake(t, kind, size, 1)); p.Err != nil {
				t.Errorf("%d bytes: %v", size, p.Err)
			}
		}
	}
	if f, err := elf.NewFile(bytes.NewReader(Executable(5000, 1))); err != nil || f.Machine != elf.EM_X86_64 {
		t.Errorf("the executable: %v", err)
	}
	if n := picture.New("icon", Icon(64)).Colours(); n != 2 {
		t.Errorf("the icon has %d colours", n)
	}
}

func TestTIFFAndGIFHoldOnePicture(t *testing.T) {
	a, err := gif.Decode(bytes.NewReader(GIF(1)))
	if err != nil {
		t.Fatal(err)
	}
	b, err := tiff.Decode(bytes.NewReader(TIFF(1)))
	if err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(a.(*image.Paletted).Pix, b.(*image.Paletted).Pix) || color.RGBAModel.Convert(a.At(9, 9)) != color.RGBAModel.Convert(b.At(9, 9)) {
		t.Error("the pictures differ")
	}
}

func TestQPDFAcceptsThePDF(t *testing.T) {
	path := filepath.Join(t.TempDir(), "sample.pdf")
	if err := os.WriteFile(path, PDF(1), 0o666); err != nil {
		t.Fatal(err)
	}
	if out, err := exec.Command(testenv.Tool(t, "qpdf"), "--check", path).CombinedOutput(); err != nil {
		t.Errorf("%v: %s", err, out)
	}
}

func BenchmarkMake(b *testing.B) {
	const size = 4 << 20
	for _, k := range kinds {
		b.Run(k.name, func(b *testing.B) {
			b.SetBytes(size)
			for b.Loop() {
				k.make(size, 1)
			}
		})
	}
}
