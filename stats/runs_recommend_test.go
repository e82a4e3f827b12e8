package stats

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/lzwlab/lzwlab/internal/testing/testenv"
	"github.com/lzwlab/lzwlab/lzw"
)

func TestRecommendationPrefersTheSimplerOfEquals(t *testing.T) {
	run := func(cfg lzw.Config, out int64) Run {
		cfg, _ = cfg.Resolve()
		return Run{Input: "a b", Config: cfg, InputBytes: 10_000, OutputBytes: out}
	}
	usual, wide, best := lzw.Config{}, lzw.Config{MaxBits: 16, Dictionary: lzw.Trie}, lzw.Config{Best: true}
	for want, runs := range map[string]Runs{
		"lzwlab compress 'a b'":               {run(usual, 5000), run(wide, 4950), run(lzw.Config{Format: lzw.Raw}, 10)},
		"lzwlab compress --max-bits 16 'a b'": {run(usual, 5000), run(wide, 4000), run(best, 3950)},
		"lzwlab compress --best 'a b'":        {run(wide, 4000), run(best, 3000)},
		"":                                    {run(usual, 10_040), run(best, 9990)},
	} {
		if rec := Recommend(Bytes("a b", []byte{0}), runs...); rec.Command != want || rec.Err != nil || strings.Contains(rec.Text, "NaN") {
			t.Errorf("got %v, want %q", rec, want)
		}
	}
	wantError(t, Recommend(Text("other"), run(usual, 1)).Err, "none of the runs")
}

func TestRecommendationOwnsUpToABetterBaseline(t *testing.T) {
	in := Bytes("x", []byte{0})
	rec := Recommend(in, Run{Input: "x", InputBytes: 1000, OutputBytes: 500}, invented("zstd -3", 1000, 250, 1))
	if !strings.Contains(rec.Text, "zstd -3 gives 50.0% fewer bytes") {
		t.Errorf("got %v", rec)
	}
}

func TestRecommendedSettingsGiveTheStatedSize(t *testing.T) {
	in := Sample("csv", 4000)
	rec := Recommend(in)
	packed, err := lzw.Compress(in.Data, rec.Run.Config)
	if err != nil || !strings.Contains(rec.Text, "become "+commas(int64(len(packed)))) {
		t.Errorf("it packs to %d bytes, %v: %v", len(packed), err, rec)
	}
}

func TestShellTakesAQuotedPathAsItIs(t *testing.T) {
	bash := testenv.Tool(t, "bash")
	for _, path := range []string{"a/b.txt", "a b", "it's", `$HOME "x" \ *`, "`echo a`;echo b", "~", "#", "é!", "a\nb\x1b\xff'1", "-rf", "-"} {
		out, err := exec.Command(bash, "-c", "printf '%s|' "+shellPath(path)).Output()
		want := path + "|"
		if path[0] == '-' {
			want = "./" + want
		}
		if err != nil || string(out) != want {
			t.Errorf("%s came out as %q, %v", shellPath(path), out, err)
		}
	}
}
