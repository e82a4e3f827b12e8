//go:build unix

package session

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/lzwlab/lzwlab/internal/testing/testenv"
)

func TestShell(t *testing.T) {
	testenv.Tool(t, "sh")
	testenv.Tool(t, "cat")
	s := start(t, Options{})
	s.want("!echo a\n!echo b >&2\n!echo c \\\n d\n!cat\n!exit 3\n!echo on", "a\n<err b>c d\n<err exit status 3>on\n")
	s.want("%%sh\nfor i in 1 2; do\n echo $i\ndone", "1\n2\n")
	s.fails("%%sh\nexit 4", CommandError, "exit status 4")
	s.want("%%script tr a-z A-Z\nlzw", "LZW\n")
	s.fails("%%script absent-program", CommandError, "absent-program")

	out, _ := s.run(t.Context(), "!*touch made && echo \"$GONB_TMP_DIR\"")
	made := filepath.Join(strings.TrimSpace(out), "made")
	if _, err := os.Stat(made); err != nil {
		t.Error(err)
	}
	s.Close()
	if _, err := os.Stat(made); err == nil {
		t.Error("the scratch folder outlived the session")
	}
}

func TestInterruptEndsCommands(t *testing.T) {
	testenv.Tool(t, "sh")
	testenv.Tool(t, "sleep")
	s := start(t, Options{})
	s.interrupt("!echo; sleep 600")
	s.interrupt("!trap '' INT; echo; sleep 600")
	s.interrupt("%%sh\necho\nsleep 600")
	s.interrupt(`cmd := exec.Command("sh", "-c", "echo; sleep 600"); cmd.Stdout = os.Stdout; cmd.Run(); select {}`)
}

// lingering is a cell that leaves a process holding the FIFO "alive" open.
// On Linux, the process has a group of its own.
const lingering = `![ -e /proc/self ] && set -m; sleep 600 >alive 2>&1 &`

// awaitProcessEnd runs start, which must run lingering in dir, and then end. It
// returns when the process that lingering left is gone.
func awaitProcessEnd(t *testing.T, dir string, start, end func()) {
	t.Helper()
	path := filepath.Join(dir, "alive")
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	start()
	alive, err := os.Open(path) // waits for the writer
	if err != nil {
		t.Fatal(err)
	}
	defer alive.Close()
	end()
	if _, err := io.ReadAll(alive); err != nil {
		t.Fatal(err)
	}
}

func TestNoProcessOutlivesTheSession(t *testing.T) {
	for name, end := range map[string]func(tester){
		"closed":       func(s tester) { s.Close() },
		"child killed": func(s tester) { s.fails("!kill -9 $PPID", Fatal, "state was lost") },
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			s := start(t, Options{Dir: dir})
			awaitProcessEnd(t, dir, func() { s.want(lingering, "") }, func() { end(s) })
		})
	}
}

func TestNoProcessOutlivesAKilledParent(t *testing.T) {
	const variable = "LZWLAB_TEST_PARENT"
	if dir := os.Getenv(variable); dir != "" {
		start(t, Options{Dir: dir}).want(lingering+"\nfor {}", "")
		return
	}
	dir := t.TempDir()
	parent := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	parent.Env = append(os.Environ(), variable+"="+dir)
	awaitProcessEnd(t, dir, func() {
		if err := parent.Start(); err != nil {
			t.Fatal(err)
		}
	}, func() {
		if err := parent.Process.Kill(); err != nil || parent.Wait() == nil {
			t.Fatal("the parent was not killed: ", err)
		}
	})
}
