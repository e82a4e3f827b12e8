package stats

import (
	"math"
	"strings"
	"testing"

	"github.com/lzwlab/lzwlab/lzw"
)

var untimed = Bench{Untimed: true}

// methods has a Config for each format, algorithm, policy and coding, with a
// dictionary small enough to fill where the format allows.
var methods = []lzw.Config{
	{MaxBits: 9},
	{MaxBits: 9, Full: lzw.Freeze, Width: lzw.Fixed},
	{MaxBits: 9, Full: lzw.Adaptive},
	{MaxBits: 9, Full: lzw.Replace},
	{MaxBits: 9, Dictionary: lzw.BinaryTrie, BlockSize: 4 << 10},
	{MaxBits: 9, Coding: lzw.PhasedIn},
	{MaxBits: 9, Coding: lzw.Range, Lookahead: true},
	{MaxBits: 9, Algorithm: lzw.LZ78},
	{MaxBits: 10, Algorithm: lzw.LZMW, Full: lzw.Replace},
	{MaxBits: 10, Algorithm: lzw.LZAP},
	{Best: true},
	{Format: lzw.Raw, MaxBits: 10, EarlyChange: lzw.On},
	{Format: lzw.Z, MaxBits: 10},
	{Format: lzw.GIF},
	{Format: lzw.GIF, Best: true},
	{Format: lzw.TIFF},
	{Format: lzw.Z78},
}

func eachMethod(t *testing.T, test func(t *testing.T, cfg lzw.Config)) {
	for i, cfg := range methods {
		if testing.Short() && i%3 != 0 {
			continue
		}
		t.Run(label(cfg), func(t *testing.T) { test(t, cfg) })
	}
}

func mustSucceed(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}

func wantNear(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v ± %v", name, got, want, tolerance)
	}
}
