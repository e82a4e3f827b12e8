package echarts_test

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/lzwlab/lzwlab/internal/render/echarts"
	"github.com/lzwlab/lzwlab/internal/testing/browsertest"
)

// newcomer gives the test an empty cache and a PATH of one empty folder, which it returns.
func newcomer(t *testing.T) string {
	dir := t.TempDir()
	for _, name := range []string{"HOME", "XDG_CACHE_HOME", "LocalAppData", "PATH"} {
		t.Setenv(name, dir)
	}
	t.Setenv("LZWLAB_ECHARTS", "")
	return dir
}

func write(t *testing.T, dir, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, data, 0o755); err != nil {
		t.Fatal(err)
	}
	return path
}

func archive(t *testing.T, library []byte) []byte {
	t.Helper()
	var file bytes.Buffer
	zipped, _ := gzip.NewWriterLevel(&file, gzip.NoCompression)
	w := tar.NewWriter(zipped)
	_ = w.WriteHeader(&tar.Header{Name: "package/dist/echarts.min.js", Size: int64(len(library))})
	_, _ = w.Write(library)
	if w.Close() != nil || zipped.Close() != nil {
		t.Fatal("cannot make the archive")
	}
	return file.Bytes()
}

func TestWithNoCopyThePageLinksTheLibrary(t *testing.T) {
	newcomer(t)
	var notices strings.Builder
	script := echarts.Script(t.Context(), &notices)
	if !strings.Contains(script, echarts.URL) || !strings.Contains(script, echarts.Integrity) {
		t.Errorf("script: %s", script)
	}
	if !strings.Contains(notices.String(), "npm is not on PATH") || !strings.Contains(notices.String(), "LZWLAB_ECHARTS") {
		t.Errorf("notices: %s", &notices)
	}
}

func TestAWrongCopyIsRefused(t *testing.T) {
	dir := newcomer(t)
	t.Setenv("LZWLAB_ECHARTS", write(t, dir, "other.js", []byte("window.echarts = {}")))
	if _, err := echarts.Copy(t.Context(), io.Discard); err == nil || !strings.Contains(err.Error(), "hash differs") {
		t.Errorf("got %v", err)
	}
}

func TestACopyIsAScriptOrAnArchive(t *testing.T) {
	library := browsertest.ECharts(t)
	dir := newcomer(t)
	for name, data := range map[string][]byte{
		"plain.js": library, "windows.js": bytes.ReplaceAll(library, []byte("\n"), []byte("\r\n")), "npm.tgz": archive(t, library),
	} {
		t.Setenv("LZWLAB_ECHARTS", write(t, dir, name, data))
		if got, err := echarts.Copy(t.Context(), io.Discard); !bytes.Equal(got, library) {
			t.Errorf("%s: %d bytes, %v", name, len(got), err)
		}
	}
}

func TestNpmIsAskedOnce(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the stand-in for npm is a shell script")
	}
	library := browsertest.ECharts(t)
	dir := newcomer(t)
	write(t, dir, "npm", []byte("#!/bin/sh\necho 'npm error offline' >&2; exit 1\n"))
	if _, err := echarts.Copy(t.Context(), io.Discard); err == nil || !strings.Contains(err.Error(), "npm error offline") {
		t.Errorf("a failing npm gives %v", err)
	}
	packed := write(t, dir, "packed.tgz", archive(t, library))
	write(t, dir, "npm", []byte("#!/bin/sh\nPATH=/bin:/usr/bin cp '"+packed+"' echarts-"+echarts.Version+".tgz\n"))
	var notices strings.Builder
	for range 2 {
		if got, err := echarts.Copy(t.Context(), &notices); !bytes.Equal(got, library) {
			t.Fatalf("%d bytes, %v", len(got), err)
		}
	}
	if strings.Count(notices.String(), "\n") != 1 || !strings.Contains(notices.String(), "npm pack") {
		t.Errorf("notices: %s", &notices)
	}
}
