package project

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/lzwlab/lzwlab/internal/testing/testenv"
)

// GitHub folds the files that .gitattributes marks, and leaves them out of its statistics.
func TestGeneratedGoFilesAreMarked(t *testing.T) {
	root := os.DirFS(testenv.Root(t))
	attributes, err := fs.ReadFile(root, ".gitattributes")
	if err != nil {
		t.Fatal(err)
	}
	var patterns []string
	for line := range strings.Lines(string(attributes)) {
		if fields := strings.Fields(line); slices.Contains(fields, "linguist-generated") {
			patterns = append(patterns, fields[0])
		}
	}
	err = fs.WalkDir(root, "internal", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".go" {
			return err
		}
		source, err := fs.ReadFile(root, name)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.PackageClauseOnly|parser.ParseComments)
		generated := err == nil && ast.IsGenerated(file)
		marked := slices.ContainsFunc(patterns, func(pattern string) bool {
			matches, _ := path.Match(pattern, name)
			return matches
		})
		if generated != marked {
			t.Errorf("%s: generated is %t, but marked in .gitattributes is %t", name, generated, marked)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
