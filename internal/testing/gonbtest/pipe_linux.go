package gonbtest

import (
	"encoding/gob"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
)

// A Display is an output that a program sent, as GoNB decodes it.
type Display struct {
	Data      map[string]any
	Metadata  map[string]any
	DisplayID string
}

// A CommValue is a message to or from GoNB itself.
type CommValue struct {
	Address string
	Request bool
	Value   any
}

// Register gives CommValue its name in gob, as importing GoNB's gonbui does.
func Register() {
	gob.RegisterName("github.com/janpfeifer/gonb/gonbui/protocol.CommValue", CommValue{})
}

// A Kernel runs one program for each cell, and keeps what they display.
type Kernel struct {
	// Outputs is what a notebook would hold, with updates applied.
	Outputs []Display
	dir     string
}

// Run runs cmd as a cell and returns what it printed. As under GoNB, whatever
// is still in the pipe when the program ends is lost.
func (k *Kernel) Run(t testing.TB, cmd *exec.Cmd) (string, error) {
	t.Helper()
	Register()
	if k.dir == "" {
		k.dir = t.TempDir()
	}
	pipe, back := openPipe(t), openPipe(t)
	defer back.Close()
	cmd.Env = append(cmd.Environ(), "GONB_PIPE="+pipe.Name(), "GONB_PIPE_BACK="+back.Name(), "GONB_TMP_DIR="+k.dir)
	served := make(chan error, 1)
	go func() {
		served <- k.serve(gob.NewDecoder(pipe), gob.NewEncoder(back))
		pipe.Close() // after a bad message, the program is not left waiting
		back.Close()
	}()
	printed, err := cmd.CombinedOutput()
	pipe.Close()
	return string(printed), errors.Join(err, <-served)
}

// openPipe opens both ends of a new named pipe, so that nobody waits to open it.
func openPipe(t testing.TB) *os.File {
	path := filepath.Join(t.TempDir(), "pipe")
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	pipe, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		t.Fatal(err)
	}
	return pipe
}

func (k *Kernel) serve(in *gob.Decoder, back *gob.Encoder) error {
	for {
		var d Display
		if err := in.Decode(&d); errors.Is(err, os.ErrClosed) {
			return nil
		} else if err != nil {
			return err
		}
		if value, ok := d.Data["gonb/comm_value"].(CommValue); ok {
			if _, isInt := value.Value.(int); value.Address != "#gonbui/sync" || !isInt {
				return errors.New("a comm value that is not a sync")
			}
			if err := back.Encode(CommValue{Address: "#gonbui/sync_ack", Value: value.Value}); err != nil {
				return err
			}
			continue
		}
		at := slices.IndexFunc(k.Outputs, func(old Display) bool { return old.DisplayID == d.DisplayID })
		if d.DisplayID == "" || at < 0 {
			k.Outputs = append(k.Outputs, d)
		} else {
			k.Outputs[at] = d
		}
	}
}
