package symbols

import (
	"os/exec"
	"testing"

	"github.com/lzwlab/lzwlab/internal/testing/testenv"
)

func TestGeneratedFilesAreCurrent(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the generator")
	}
	for _, group := range []string{"lab", "std"} {
		t.Run(group, func(t *testing.T) {
			if out, err := exec.Command(testenv.Tool(t, "go"), "run", "./gen", "-check", group).CombinedOutput(); err != nil {
				t.Errorf("%v\n%s", err, out)
			}
		})
	}
}
