package project

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/lzwlab/lzwlab/internal/testing/testenv"
)

// The notebooks of testdata/v1 are as users of the first release stored them,
// and are never changed. Every release must run them.
func TestStoredNotebooksStillRun(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the command")
	}
	for name, want := range map[string]string{
		"tour.ipynb":     "Dictionary growth",
		"executed.ipynb": "hello 30988c5008198c",
	} {
		out := filepath.Join(t.TempDir(), name)
		run(t, "", nil, testenv.Binary(t), "run", filepath.Join("testdata", "v1", name), "-o", out)
		if !strings.Contains(readText(t, out), want) {
			t.Errorf("%s no longer shows %q", name, want)
		}
	}
}
