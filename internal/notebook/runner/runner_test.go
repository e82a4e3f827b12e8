package runner

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/lzwlab/lzwlab/internal/notebook/ipynb"
	"github.com/lzwlab/lzwlab/internal/session"
)

func TestMain(m *testing.M) {
	session.ServeIfChild()
	os.Exit(m.Run())
}

// notebook has a Markdown cell and then the code cells. A first line "//tag NAME" tags a cell.
func notebook(sources ...string) *ipynb.Notebook {
	nb := &ipynb.Notebook{Cells: []*ipynb.Cell{{Type: ipynb.Markdown, Source: "# Title"}}}
	for _, source := range sources {
		cell := &ipynb.Cell{Type: ipynb.Code, Source: source, Count: 9, Outputs: []ipynb.Output{{Type: ipynb.Stream, Text: "stale"}}}
		var tag string
		if _, err := fmt.Sscanf(source, "//tag %s", &tag); err == nil {
			cell.Metadata = ipynb.Object{"tags": fmt.Appendf(nil, "[%q]", tag)}
		}
		nb.Cells = append(nb.Cells, cell)
	}
	return nb
}

func outputsOf(nb *ipynb.Notebook) string {
	var cells []string
	for _, cell := range nb.Cells[1:] {
		cells = append(cells, fmt.Sprintf("[%d]%s", cell.Count, summary(cell)))
	}
	return strings.Join(cells, " ")
}

func TestCellsRunInOrderInTheirFolder(t *testing.T) {
	inFolder(t, map[string]string{"course/data.txt": "beside"})
	nb := notebook("var n = 6", " ", "//tag skip-execution\nn = 0", "n * 7", "%%\ndata, _ := os.ReadFile(\"data.txt\")\nfmt.Print(string(data))")
	if err := Run(t.Context(), nb, Options{Dir: "course"}); err != nil {
		t.Fatal(err)
	}
	if got, want := outputsOf(nb), "[1] [0] [9]:stale [2]:42 [3]stdout:beside"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAFailureNamesTheCellAndTheLineAndEndsTheRun(t *testing.T) {
	for want, cells := range map[string][]string{
		"cell 3 failed: line 3: undefined: missing": {"//tag raises-exception\npanic(1)", "%%\nprintln(1)\nmissing()"},
		"cell 3 failed: in cell 2, line 2: ":        {"func f() {\n\tpanic(\"deep\")\n}", "f()"},
	} {
		nb := notebook(append(cells, "1")...)
		err := Run(t.Context(), nb, Options{})
		if _, ok := errors.AsType[*CellError](err); !ok || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
		if failed := nb.Cells[2].Outputs; len(failed) != 1 || failed[0].Type != ipynb.Failure || !strings.HasSuffix(outputsOf(nb), " [0]") {
			t.Errorf("the outputs are %s", outputsOf(nb))
		}
	}
}

func TestCancellingEndsAnEndlessCell(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := Run(ctx, notebook("1", "for {}"), Options{Progress: func(done, _ int) {
		if done == 1 {
			go cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestTheOutputsOfARunAreBounded(t *testing.T) {
	const cell = "%%\nfmt.Print(\"123456\")"
	nb := notebook(cell, cell, cell)
	err := Run(t.Context(), nb, Options{maxOutput: 10})
	if !strings.HasPrefix(fmt.Sprint(err), "cell 3 failed: the notebook's outputs have passed the limit") || strings.Count(outputsOf(nb), "123456") != 1 {
		t.Errorf("got %v, with the outputs %s", err, outputsOf(nb))
	}
}

func TestPartialMetadataIsCompleted(t *testing.T) {
	nb := notebook()
	nb.Metadata = ipynb.Object{"kernelspec": []byte(`{"name": "gonb", "odd": "kept"}`), "language_info": []byte("null")}
	if err := (&Source{Notebook: nb}).WriteNotebook(io.Discard, nil); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{
		"kernelspec.name": "gonb", "kernelspec.display_name": "Go (gonb)", "kernelspec.odd": "kept", "language_info.name": "go",
	} {
		if got := nb.Metadata.Text(strings.Split(path, ".")...); got != want {
			t.Errorf("%s is %q, want %q", path, got, want)
		}
	}
}
