package session_test

import (
	"testing"

	"github.com/lzwlab/lzwlab/internal/session"
)

func TestWhichScriptsNeedAChild(t *testing.T) {
	for code, want := range map[string]bool{
		`1 + 1`:                                false,
		`import "fmt"; fmt.Println("os/exec")`: false,
		"import (\n\t\"os\"\n\tb `bytes`\n)\nos.Open(\"a/b\")": false,
		"import (\n\t\"os\"\n\t. \"sync\"\n)":                  true,
		`import run "os/exec"`:                                 true,
		`import "course/bits"`:                                 true,
		`import "github.com/dustin/go-humanize"`:               true,
		`go println()`:                                         true,
		`new(sync.Mutex).Unlock()`:                             true,
		`%env A b`:                                             true,
	} {
		if got := session.NeedsChild(code); got != want {
			t.Errorf("%q: got %t", code, got)
		}
	}
}
