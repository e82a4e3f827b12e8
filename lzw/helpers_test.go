package lzw

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"github.com/lzwlab/lzwlab/internal/testing/testenv"
)

// corpusFiles are the test data's files, by their names under corpus/.
var corpusFiles = []string{
	"casmurro.txt", "canterbury/alice29.txt", "canterbury/asyoulik.txt", "canterbury/cp.html",
	"canterbury/fields.c", "canterbury/grammar.lsp", "canterbury/kennedy.xls", "canterbury/lcet10.txt",
	"canterbury/plrabn12.txt", "canterbury/ptt5", "canterbury/sum", "canterbury/xargs.1",
}

// noise returns n seeded bytes below alphabet.
func noise(n, alphabet int) []byte {
	rng := rand.New(rand.NewPCG(uint64(n), uint64(alphabet)))
	data := make([]byte, n)
	for i := range data {
		data[i] = byte(rng.IntN(alphabet))
	}
	return data
}

// wordSoup returns n seeded bytes that compress about as text does.
func wordSoup(n int) []byte {
	words := strings.Fields("the a of dictionary phrase code width grows learns every longest match ação größer and then resets while reading bytes")
	rng := rand.New(rand.NewPCG(1, 2))
	var data []byte
	for len(data) < n {
		data = append(append(data, words[rng.IntN(1+rng.IntN(len(words)))]...), " \n,"[rng.IntN(20)/18*(1+rng.IntN(2))])
	}
	return data[:n]
}

// changing returns n bytes whose nature changes, which makes Adaptive clear.
func changing(n int) []byte {
	return bytes.Join([][]byte{wordSoup(n / 4), noise(n/4, 256), make([]byte, n/4), noise(n-n/4*3, 4)}, nil)
}

func mustCompress(t testing.TB, data []byte, cfg Config) []byte {
	t.Helper()
	packed, err := Compress(data, cfg)
	if err != nil {
		t.Fatalf("Compress with %q: %v", cfg, err)
	}
	return packed
}

// wantData fails the test unless packed decodes to want without an error.
func wantData(t testing.TB, packed []byte, cfg Config, want []byte) {
	t.Helper()
	wantOutcome(t, packed, cfg, want, nil)
}

// wantOutcome fails the test unless packed decodes to want, and then to an error with that cause.
func wantOutcome(t testing.TB, packed []byte, cfg Config, want []byte, cause error) {
	t.Helper()
	got, err := Decompress(packed, cfg)
	if !errors.Is(err, cause) {
		t.Fatalf("Decompress with %q: error %v after %d bytes, want %v", cfg, err, len(got), cause)
	}
	wantSame(t, got, want)
}

func wantSame(t testing.TB, got, want []byte) {
	t.Helper()
	if !bytes.Equal(got, want) {
		same := 0
		for same < min(len(got), len(want)) && got[same] == want[same] {
			same++
		}
		t.Fatalf("got %d bytes, want %d; they differ from offset %d", len(got), len(want), same)
	}
}

// encodeCounting compresses data in writes of at most piece bytes.
func encodeCounting(t testing.TB, data []byte, cfg Config, piece int, observe func(Step)) ([]byte, Counts) {
	t.Helper()
	var packed bytes.Buffer
	w, err := NewWriter(&packed, cfg)
	if err != nil {
		t.Fatal(err)
	}
	w.Observe(observe)
	for ; len(data) > 0 && err == nil; data = data[min(piece, len(data)):] {
		_, err = w.Write(data[:min(piece, len(data))])
	}
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return packed.Bytes(), w.Counts()
}

func decodeCounting(t testing.TB, src io.Reader, cfg Config, observe func(Step)) ([]byte, Counts) {
	t.Helper()
	r, err := NewReader(src, cfg)
	if err != nil {
		t.Fatal(err)
	}
	r.Observe(observe)
	data, err := io.ReadAll(r)
	if err != nil {
		t.Fatalf("reading with %q: %v", cfg, err)
	}
	return data, r.Counts()
}

// runTool returns what another program prints, given stdin.
func runTool(t testing.TB, stdin []byte, name string, args ...string) []byte {
	t.Helper()
	cmd := exec.Command(testenv.Tool(t, name), args...)
	var stderr bytes.Buffer
	cmd.Stdin, cmd.Stderr = bytes.NewReader(stdin), &stderr
	out, err := cmd.Output()
	if err != nil || stderr.Len() > 0 {
		t.Fatalf("%s %s: %v\n%s", name, strings.Join(args, " "), err, &stderr)
	}
	return out
}

// A bitWriter spells a stream out code by code, sharing nothing with the packer.
type bitWriter struct {
	lsb   bool
	bytes []byte
	n     int
}

func (w *bitWriter) put(width int, codes ...int) *bitWriter {
	for _, code := range codes {
		for i := range width {
			if w.n%8 == 0 {
				w.bytes = append(w.bytes, 0)
			}
			if w.lsb {
				w.bytes[len(w.bytes)-1] |= byte(code >> i & 1 << (w.n % 8))
			} else {
				w.bytes[len(w.bytes)-1] |= byte(code >> (width - 1 - i) & 1 << (7 - w.n%8))
			}
			w.n++
		}
	}
	return w
}

// literals writes each byte as a code of its own.
func (w *bitWriter) literals(width int, data []byte) *bitWriter {
	for _, b := range data {
		w.put(width, int(b))
	}
	return w
}
