package testenv

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// Promise holds what users can rely on, one feature to a line, against the list
// in api/name. A recorded line that is gone breaks their programs. A new one is
// an error too, until LZWLAB_RECORD=1 has added it; nothing removes a line.
func Promise(t *testing.T, name string, features []string) {
	t.Helper()
	path := filepath.Join(Root(t), "api", name)
	content, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		t.Fatal(err)
	}
	recorded := strings.FieldsFunc(string(content), func(r rune) bool { return r == '\n' || r == '\r' })
	for _, line := range recorded {
		if !slices.Contains(features, line) {
			t.Errorf("api/%s promises what is gone or changed: %s", name, line)
		}
	}
	if os.Getenv("LZWLAB_RECORD") != "" {
		all := slices.Compact(slices.Sorted(slices.Values(append(recorded, features...))))
		if err := os.WriteFile(path, []byte(strings.Join(all, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
		return
	}
	for _, line := range features {
		if !slices.Contains(recorded, line) {
			t.Errorf("api/%s lacks this; if it is meant to stay for good, test with LZWLAB_RECORD=1: %s", name, line)
		}
	}
}
