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

// Promise compares the features that users can rely on with the list in api/name,
// which has one on each line. A recorded feature that is gone is an error, because it
// would break users' programs. A new feature is an error too, until a run with
// LZWLAB_RECORD=1 has added it to the list. No run removes a line.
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
