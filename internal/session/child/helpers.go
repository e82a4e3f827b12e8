package child

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"sync"
)

// Some commands work by inserting calls into a cell's code. The functions that
// they call are in helper packages, which only the session's library knows.

// A helperPackage is a package of functions for inserted code to call. Like any
// built-in package, it needs no import.
type helperPackage struct {
	functions map[string]any
	types     func() (*types.Package, error)
}

// addHelpers adds a helper package, whose name is also its path. The
// declarations give the signatures of the functions, in Go.
func (l *library) addHelpers(name, declarations string, functions map[string]any) {
	l.helpers[name] = helperPackage{functions, sync.OnceValues(func() (*types.Package, error) {
		fset := token.NewFileSet()
		file, err := parser.ParseFile(fset, name, "package "+name+"\n"+declarations, parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		config := types.Config{Importer: l.Library, IgnoreFuncBodies: true}
		return config.Check(name, fset, []*ast.File{file}, nil)
	})}
}

// An insertion is text without line ends, to be put at a byte offset of a cell.
type insertion struct {
	offset int
	text   string
}

// insertAll applies insertions to code. Those at one offset keep their order.
// A line directive after each keeps the columns in error messages right.
func insertAll(code string, insertions []insertion) string {
	slices.SortStableFunc(insertions, func(a, b insertion) int { return cmp.Compare(a.offset, b.offset) })
	var b strings.Builder
	copied, line := 0, 1
	for _, in := range insertions {
		line += strings.Count(code[copied:in.offset], "\n")
		column := in.offset - strings.LastIndexByte(code[:in.offset], '\n')
		fmt.Fprintf(&b, "%s%s/*line :%d:%d*/", code[copied:in.offset], in.text, line, column)
		copied = in.offset
	}
	return b.String() + code[copied:]
}
