package notebooks_test

import (
	"bytes"
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lzwlab/lzwlab/internal/notebook/ipynb"
	"github.com/lzwlab/lzwlab/internal/session/magic"
	"github.com/lzwlab/lzwlab/notebooks"
)

const moduleLine = `!*go mod edit -require github.com/lzwlab/lzwlab@v0.0.0 -replace "github.com/lzwlab/lzwlab=$GONB_DIR/.."`

func TestEveryFileIsListed(t *testing.T) {
	files, _ := filepath.Glob("*.ipynb")
	for _, file := range files {
		if _, ok := notebooks.Lookup(strings.TrimSuffix(file, ".ipynb")); !ok {
			t.Errorf("%s is not in List", file)
		}
	}
}

func TestEveryNotebookKeepsToTheForm(t *testing.T) {
	for _, n := range notebooks.List() {
		t.Run(n.Name, func(t *testing.T) {
			cells := open(t, n.Name).Cells
			if !strings.HasPrefix(cells[0].Source, "# "+n.Title+"\n") {
				t.Errorf("the first heading is not %q", n.Title)
			}
			if !strings.HasPrefix(cells[1].Source, moduleLine+"\n") {
				t.Error("the first code cell does not start with GoNB's module line")
			}
			if !slices.ContainsFunc(cells, func(c *ipynb.Cell) bool { return c.HasTag("parameters") }) {
				t.Error("no cell is tagged parameters")
			}
			if !strings.Contains(cells[len(cells)-1].Source, "## Exercises") {
				t.Error("the last cell has no exercises")
			}
			if bytes.Contains(n.Content(), []byte(`"output_type"`)) {
				t.Error("the outputs are not cleared")
			}
			for i, cell := range cells {
				if cell.Type == ipynb.Code {
					if _, err := declarationsOf(cell.Source); err != nil {
						t.Errorf("cell %d has more than declarations above %%%%: %v", i+1, err)
					}
				}
			}
		})
	}
}

func declarationsOf(source string) (*ast.File, error) {
	cell, err := magic.Split(source)
	if err != nil {
		return nil, err
	}
	lines := strings.SplitAfter(cell.Code, "\n")
	if cell.MainLine > 0 {
		lines = lines[:cell.MainLine]
	}
	return parser.ParseFile(token.NewFileSet(), "", "package main;"+strings.Join(lines, ""), 0)
}
