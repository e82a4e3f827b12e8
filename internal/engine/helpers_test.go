package engine_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/lzwlab/lzwlab/internal/engine"
	"github.com/lzwlab/lzwlab/internal/engine/symbols"
)

var library = sync.OnceValue(symbols.NewLibrary)

// A notebook runs cells as a kernel would. Tests that use one take over
// os.Stdout, so they do not run in parallel.
type notebook struct {
	*engine.Interpreter
	t          testing.TB
	stdout     *os.File
	read       int
	cells      int
	background chan *engine.Error
	onShow     func(values []any) // if set, takes results in place of the output
}

func newNotebook(t testing.TB) *notebook {
	t.Helper()
	stdout, err := os.Create(filepath.Join(t.TempDir(), "stdout"))
	if err != nil {
		t.Fatal(err)
	}
	n := &notebook{t: t, stdout: stdout, background: make(chan *engine.Error, 8)}
	n.Interpreter = engine.New(engine.Options{Library: library(), Background: func(e *engine.Error) { n.background <- e }})
	t.Cleanup(func() {
		n.Close()
		stdout.Close()
	})
	return n
}

// eval returns what a cell prints, with its notes as lines after "note: " and its result after "=> ".
func (n *notebook) eval(ctx context.Context, source string) (string, *engine.Error) {
	n.t.Helper()
	n.cells++
	cell := engine.Cell{
		Name: fmt.Sprint("cell", n.cells), Source: source,
		Show: func(values []any) { fmt.Fprintln(n.stdout, append([]any{"=>"}, values...)...) },
		Note: func(text string) { fmt.Fprintln(n.stdout, "note:", text) },
	}
	if n.onShow != nil {
		cell.Show = n.onShow
	}
	if before, after, ok := strings.Cut(source, "%%\n"); ok {
		cell.Source, cell.MainLine = before+"\n"+after, strings.Count(before, "\n")+2
	}
	saved := os.Stdout
	os.Stdout = n.stdout
	err := n.Eval(ctx, cell)
	os.Stdout = saved

	all, readErr := os.ReadFile(n.stdout.Name())
	if readErr != nil {
		n.t.Fatal(readErr)
	}
	output := string(all[n.read:])
	n.read = len(all)
	var failure *engine.Error
	errors.As(err, &failure)
	return output, failure
}

// run returns what a cell prints, and fails the test if the cell fails.
func (n *notebook) run(source string) string {
	n.t.Helper()
	output, err := n.eval(n.t.Context(), source)
	if err != nil {
		n.t.Fatalf("%v\nafter the output:\n%s", err, output)
	}
	return output
}

func (n *notebook) want(source, output string) {
	n.t.Helper()
	if got := strings.TrimSpace(n.run(source)); got != output {
		n.t.Errorf("%s\ngave %q, want %q", source, got, output)
	}
}
