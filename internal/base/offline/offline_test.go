package offline_test

import (
	"os"
	"testing"

	"github.com/lzwlab/lzwlab/internal/base/offline"
)

func TestForbidden(t *testing.T) {
	for value, want := range map[string]bool{
		"1": true, "true": true, "YES": true, "1 ": true,
		"": false, "0": false, "False": false, "no": false, "off": false,
	} {
		t.Setenv(offline.Variable, value)
		if got := offline.Forbidden(); got != want {
			t.Errorf("with %q, Forbidden() = %v", value, got)
		}
	}
}

func TestTestsAreOfflineByDefault(t *testing.T) {
	t.Setenv(offline.Variable, "") // so that the test's end restores it
	if err := os.Unsetenv(offline.Variable); err != nil || !offline.Forbidden() {
		t.Errorf("a test may download without asking (%v)", err)
	}
}
