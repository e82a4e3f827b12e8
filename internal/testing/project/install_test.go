package project

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/lzwlab/lzwlab/internal/testing/browsertest"
	"github.com/lzwlab/lzwlab/internal/testing/testenv"
)

// A new user has the binary, an empty home, and neither Go nor npm.
func TestInstalledBinaryNeedsNothingElse(t *testing.T) {
	if testing.Short() || runtime.GOOS != "linux" {
		t.Skip("installs the command, as on Linux")
	}
	home := filepath.Join(t.TempDir(), "José's home")
	bin := filepath.Join(home, "bin")
	run(t, testenv.Root(t), append(os.Environ(), "GOBIN="+bin), "go", "install", "./cmd/lzwlab")
	writeFile(t, filepath.Join(home, "relatório final.txt"), []byte(strings.Repeat("to be or not to be ", 500)))

	env := []string{"HOME=" + home, "PATH=" + bin, "LZWLAB_OFFLINE=1"}
	lzwlab := func(want string, args ...string) {
		t.Helper()
		out := run(t, home, env, append([]string{filepath.Join(bin, "lzwlab")}, args...)...)
		if !strings.Contains(out, want) {
			t.Errorf("lzwlab %v prints no %q:\n%s", args, want, out)
		}
	}
	lzwlab("linux/", "--version")
	lzwlab("[1 2 3] 30988c5008198c", "script", "-e", `s := []int{3, 1, 2}; slices.Sort(s)
		packed, _ := lzw.Compress([]byte("abbababac"), lzw.Config{Format: lzw.Raw}); fmt.Printf("%v %x\n", s, packed)`)
	lzwlab("LZWLAB_OFFLINE forbids a download", "report", "relatório final.txt", "-o", "report.html")
	if page := readText(t, filepath.Join(home, "report.html")); !strings.Contains(page, "relatório final.txt") || !strings.Contains(page, "integrity") {
		t.Error("the report lacks the file's name, or the link to ECharts")
	}
	lzwlab("", "install")
	if spec := readText(t, filepath.Join(home, ".local/share/jupyter/kernels/lzwlab/kernel.json")); !strings.Contains(spec, filepath.Join(bin, "lzwlab")) {
		t.Errorf("the kernel is registered as %s", spec)
	}

	t.Run("one download makes pages that work offline", func(t *testing.T) {
		library := browsertest.ECharts(t)
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(library) }))
		defer server.Close()
		compress := []string{filepath.Join(bin, "lzwlab"), "compress", "--force", "--report", "run.html", "relatório final.txt"}
		if out := run(t, home, append(env, "LZWLAB_OFFLINE=0", "LZWLAB_ECHARTS="+server.URL), compress...); strings.Count(out, "ECharts") != 1 {
			t.Errorf("want one notice of the download:\n%s", out)
		}
		out, page := run(t, home, env, compress...), readText(t, filepath.Join(home, "run.html"))
		if strings.Contains(out, "ECharts") || !strings.Contains(page, string(library)) || !strings.Contains(page, "Apache ECharts") {
			t.Errorf("offline, the page lacks the library or its notices:\n%s", out)
		}
	})
}

func TestAnotherModuleImportsThePackages(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the go command")
	}
	dir, root := t.TempDir(), testenv.Root(t)
	writeFile(t, filepath.Join(dir, "go.sum"), []byte(readText(t, filepath.Join(root, "go.sum"))))
	program := fence.FindStringSubmatch(readText(t, filepath.Join(root, "docs", "library.md")))[2] // the page's first example
	writeFile(t, filepath.Join(dir, "main.go"), []byte(program))
	run(t, dir, nil, "go", "mod", "init", "example.com/user")
	run(t, dir, nil, "go", "mod", "edit", "-require", module+"@v0.0.0", "-replace", module+"="+root)
	if out := run(t, dir, nil, "go", "run", "-mod=mod", "."); !strings.Contains(out, "to be or not to be\n") {
		t.Error(out)
	}
}
