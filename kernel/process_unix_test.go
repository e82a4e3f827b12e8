//go:build unix

package kernel

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/lzwlab/lzwlab/internal/testing/testenv"
)

// TestMain lets this program be a kernel, and that kernel's child, as Serve's comment describes.
func TestMain(m *testing.M) {
	if path := os.Getenv("TEST_CONNECTION_FILE"); path != "" {
		if err := Serve(context.Background(), path); err != nil {
			log.Fatal(err)
		}
		return
	}
	m.Run()
}

// A process is a kernel with a real session.
type process struct {
	*client
	cmd *exec.Cmd
}

func startProcess(t *testing.T, env ...string) process {
	if testing.Short() {
		t.Skip("starts an interpreter")
	}
	c := &client{t: t, conn: localConnection(t)}
	file, _ := json.Marshal(c.conn)
	if err := os.WriteFile(c.conn.IP+".json", file, 0o600); err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), os.Args[0])
	cmd.Env = append(append(os.Environ(), env...), "TEST_CONNECTION_FILE="+c.conn.IP+".json")
	cmd.Stderr = os.Stderr
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Wait() })
	c.connect("client")
	return process{c, cmd}
}

// text runs a cell and returns its streams, result and traceback.
func (p process) text(code string) string {
	p.t.Helper()
	_, out := p.run(code)
	var b strings.Builder
	for _, m := range out {
		switch m.kind {
		case "stream":
			fmt.Fprint(&b, m.content["text"])
		case "execute_result":
			fmt.Fprint(&b, m.content["data"].(object)["text/plain"])
		case "error":
			fmt.Fprint(&b, m.content["traceback"])
		}
	}
	return b.String()
}

func TestStayingAlive(t *testing.T) {
	p := startProcess(t)
	p.run("kept := 42")

	id := p.send(p.shell, "execute_request", cell("fmt.Println(); time.Sleep(time.Hour)"))
	for m := p.read(p.iopub); m.kind != "stream" && m.kind != "error"; m = p.read(p.iopub) {
	}
	_ = p.cmd.Process.Signal(os.Interrupt)
	equal(t, "after a signal", p.reply(p.shell, id)["ename"], "Interrupted")
	equal(t, "the state", p.text("kept"), "42")

	var want strings.Builder
	for i := range 200_000 {
		fmt.Fprintln(&want, i)
	}
	if got := p.text("for i := range 200_000 { fmt.Println(i) }"); got != want.String() {
		t.Errorf("a flood of %d bytes arrived as %d: %.100q", want.Len(), len(got), got)
	}

	if got := p.text("self, _ := os.FindProcess(os.Getpid()); self.Kill(); time.Sleep(time.Hour)"); !strings.Contains(got, "lost") {
		t.Errorf("the killed interpreter left %q", got)
	}
	equal(t, "the next cell", p.text("1 + 1"), "2")

	_ = p.cmd.Process.Signal(os.Interrupt) // while idle
	p.send(p.control, "shutdown_request", "{}")
	equal(t, "the exit", p.cmd.Wait(), nil)
}

func TestNoProcessOutlivesTheKernel(t *testing.T) {
	testenv.Tool(t, "sleep")
	for name, end := range map[string]func(p process, jupyter *exec.Cmd){
		"shutdown":   func(p process, _ *exec.Cmd) { p.send(p.control, "shutdown_request", "{}") },
		"terminated": func(p process, _ *exec.Cmd) { _ = p.cmd.Process.Signal(syscall.SIGTERM) },
		"killed":     func(p process, _ *exec.Cmd) { _ = p.cmd.Process.Kill() },
		"orphaned": func(_ process, jupyter *exec.Cmd) {
			_ = jupyter.Process.Kill()
			_ = jupyter.Wait()
		},
	} {
		t.Run(name, func(t *testing.T) {
			jupyter := exec.CommandContext(t.Context(), "sleep", "600")
			if err := jupyter.Start(); err != nil {
				t.Fatal(err)
			}
			p := startProcess(t, fmt.Sprint("JPY_PARENT_PID=", jupyter.Process.Pid))

			// The interpreter and a shell's command hold a pipe, which ends when both have.
			path := p.conn.IP + ".pipe"
			if err := exec.Command("mkfifo", path).Run(); err != nil {
				t.Fatal(err)
			}
			pipe, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
			if err != nil {
				t.Fatal(err)
			}
			defer pipe.Close()
			equal(t, "opening", p.text(fmt.Sprintf("held, err := os.OpenFile(%q, os.O_WRONLY, 0); fmt.Print(err)", path)), "<nil>")
			p.send(p.shell, "execute_request", cell(fmt.Sprintf("!exec >'%s'; sleep 600 & echo; wait", path)))
			_ = pipe.SetReadDeadline(time.Now().Add(testTimeout))
			if _, err := pipe.Read(make([]byte, 1)); err != nil {
				t.Fatal(err)
			}
			end(p, jupyter)
			if _, err := io.ReadAll(pipe); err != nil {
				t.Errorf("a process lives on: %v", err)
			}
		})
	}
}
