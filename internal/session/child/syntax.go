package child

import (
	"go/ast"
	"go/token"
	"slices"

	"github.com/lzwlab/lzwlab/internal/engine"
)

// A checkedCell is the syntax and the types of a cell that has not run yet.
type checkedCell struct {
	*engine.Analysis
	code       string
	decls      []ast.Decl // other than the functions that wrap the next two
	statements []ast.Stmt // outside any function
	mainBody   []ast.Stmt // under %%, or in func main
}

// check type-checks a cell as far as it can. It returns nil if it learns nothing.
func (c *child) check(cell engine.Cell) *checkedCell {
	analysis := c.interp.Analyze(cell)
	if analysis == nil {
		return nil
	}
	checked := &checkedCell{Analysis: analysis, code: cell.Source}
	for _, file := range analysis.Files {
		for _, decl := range file.Decls {
			fn, ok := decl.(*ast.FuncDecl)
			if ok && fn.Recv == nil && fn.Body != nil && fn.Name.Name == "main" {
				checked.mainBody = fn.Body.List
			}
			if checked.offset(decl.Pos()) >= 0 {
				checked.decls = append(checked.decls, decl)
			} else if ok && fn.Name.Name != "main" {
				checked.statements = fn.Body.List
			}
		}
	}
	return checked
}

// offset returns the byte offset of pos in the cell's code. It is negative for
// the text that the engine puts before the code.
func (c *checkedCell) offset(pos token.Pos) int {
	// Each file is the whole cell behind a header, which ends where the line numbers start again.
	file := c.Fset.File(pos)
	for line := 2; file != nil && line <= file.LineCount(); line++ {
		if start := file.LineStart(line); c.line(start) == 1 {
			return min(int(pos-start), len(c.code))
		}
	}
	return -1
}

func (c *checkedCell) line(pos token.Pos) int { return c.Fset.Position(pos).Line }

// lineAt returns the statements or declarations that start at a byte offset and
// follow one another on the same line. The last may go on for more lines.
func (c *checkedCell) lineAt(offset int) (found []ast.Node) {
	search := func(list []ast.Node) {
		first := slices.IndexFunc(list, func(n ast.Node) bool { return c.offset(n.Pos()) == offset })
		if first < 0 {
			return
		}
		end := first + 1
		for end < len(list) && c.line(list[end].Pos()) == c.line(list[end-1].End()) {
			end++
		}
		found = list[first:end]
	}
	search(asNodes(c.decls))
	for _, file := range c.Files {
		ast.Inspect(file, func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.BlockStmt:
				search(asNodes(n.List))
			case *ast.CaseClause:
				search(asNodes(n.Body))
			case *ast.CommClause:
				search(asNodes(n.Body))
			}
			return found == nil
		})
	}
	return found
}

func asNodes[N ast.Node](list []N) []ast.Node {
	nodes := make([]ast.Node, len(list))
	for i, n := range list {
		nodes[i] = n
	}
	return nodes
}

// declaredVariables returns the names of the variables that a statement or a
// declaration adds to the block that it is in.
func declaredVariables(n ast.Node) (names []string) {
	switch n := n.(type) {
	case *ast.AssignStmt:
		for _, left := range n.Lhs {
			if id, ok := left.(*ast.Ident); ok && n.Tok == token.DEFINE {
				names = append(names, id.Name)
			}
		}
	case *ast.DeclStmt:
		return declaredVariables(n.Decl)
	case *ast.GenDecl:
		for _, spec := range n.Specs {
			if spec, ok := spec.(*ast.ValueSpec); ok && n.Tok == token.VAR {
				for _, id := range spec.Names {
					names = append(names, id.Name)
				}
			}
		}
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "_" })
}

// isImport reports whether a declaration imports packages.
func isImport(n ast.Node) bool {
	decl, ok := n.(*ast.GenDecl)
	return ok && decl.Tok == token.IMPORT
}
