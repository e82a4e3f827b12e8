package gonbtest

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"path"
	"slices"
	"strings"

	"golang.org/x/tools/imports"

	"github.com/lzwlab/lzwlab/internal/session/magic"
)

// A Composer turns cells into programs as GoNB does. Each program has the newest
// version of every declaration so far, and no values from earlier cells. The zero value is ready to use.
type Composer struct {
	imports map[string]string // source, by the package's name
	decls   map[string]string // source, by the declared name
}

// Compose returns the source of package main for the next cell.
func (c *Composer) Compose(cell magic.Cell) ([]byte, error) {
	if c.decls == nil {
		c.imports, c.decls = map[string]string{}, map[string]string{}
	}
	lines := strings.Split(cell.Code, "\n")
	if cell.MainLine > 0 {
		lines[cell.MainLine-1] = "func main() { flag.Parse()"
		lines = append(lines, "}")
	}
	c.decls["main"] = "func main() { flag.Parse() }"
	if err := c.remember("package main; " + strings.Join(lines, "\n")); err != nil {
		return nil, err
	}
	program := "package main\n"
	for _, sources := range []map[string]string{c.imports, c.decls} {
		for _, name := range slices.Sorted(maps.Keys(sources)) {
			program += sources[name] + "\n"
		}
	}
	return imports.Process("main.go", []byte(program), nil)
}

func (c *Composer) remember(source string) error {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "cell", source, parser.SkipObjectResolution)
	if err != nil {
		return err
	}
	text := func(n ast.Node) string { return source[fset.Position(n.Pos()).Offset:fset.Position(n.End()).Offset] }
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			name := decl.Name.Name
			if decl.Recv != nil {
				name = strings.TrimPrefix(types.ExprString(decl.Recv.List[0].Type), "*") + "." + name
			}
			c.decls[name] = text(decl)
		case *ast.GenDecl:
			if decl.Tok == token.CONST && len(decl.Specs) > 0 { // A group is kept whole, because it may use iota.
				c.decls[c.key(decl.Specs[0].(*ast.ValueSpec))] = text(decl)
				continue
			}
			for _, spec := range decl.Specs {
				switch spec := spec.(type) {
				case *ast.ImportSpec:
					c.imports[importName(spec)] = "import " + text(spec)
				case *ast.TypeSpec:
					c.decls[spec.Name.Name] = "type " + text(spec)
				case *ast.ValueSpec:
					c.decls[c.key(spec)] = "var " + text(spec)
				}
			}
		}
	}
	return nil
}

// key returns the first name that spec declares. A blank one replaces nothing.
func (c *Composer) key(spec *ast.ValueSpec) string {
	if name := spec.Names[0].Name; name != "_" {
		return name
	}
	return fmt.Sprint("_", len(c.decls))
}

func importName(spec *ast.ImportSpec) string {
	if spec.Name != nil {
		return spec.Name.Name
	}
	return path.Base(strings.Trim(spec.Path.Value, "\"`"))
}
