package examples

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/lzwlab/lzwlab/internal/testing/testenv"
)

func TestExamples(t *testing.T) {
	dir := t.TempDir()
	for name, content := range map[string]string{
		"a.txt":      strings.Repeat("the cat sat on the mat. ", 200),
		"b.txt":      strings.Repeat("the mat sat on the cat. ", 200),
		"digits.txt": strings.Repeat("314159265358979323846264", 200),
		"echarts.js": "var echarts",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	tests := map[string]struct{ args, want string }{
		"ratio.go":    {"-upto 12 a.txt", `^file +bytes +max-bits +packed +ratio\na.txt +4800 +10 +\d{3} +\d\.\d\d\n$`},
		"alike.go":    {"a.txt digits.txt b.txt", `^0\.\d+  b.txt\n1\.\d+  digits.txt\n$`},
		"phrases.gos": {"", `^  97  "a"\n  98  "b"\n  98  "b"\n 256  "ab"\n 259  "aba"\n  99  "c"\n$`},
		"widths.gos":  {"a.txt b.txt", `^Ratio by code width.*\nShown in .+\.html\n$`},
	}
	scripts, _ := filepath.Glob("*.go*")
	for _, name := range scripts {
		if name == "doc.go" || name == "examples_test.go" {
			continue
		}
		t.Run(name, func(t *testing.T) {
			test, ok := tests[name]
			if !ok {
				t.Fatal("the example has no test")
			}
			script := filepath.Join(testenv.Root(t), "examples", name)
			cmd := exec.Command(testenv.Binary(t), append([]string{"script", script}, strings.Fields(test.args)...)...)
			var stderr strings.Builder
			cmd.Dir, cmd.Stdin, cmd.Stderr = dir, strings.NewReader("abbababac"), &stderr
			cmd.Env = append(os.Environ(), "TMPDIR="+dir, "LZWLAB_ECHARTS=echarts.js")
			if out, err := cmd.Output(); err != nil || !regexp.MustCompile(test.want).Match(out) {
				t.Errorf("%v\n%s%s", err, out, &stderr)
			}
		})
	}
}
