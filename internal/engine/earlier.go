package engine

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strconv"
)

// An earlier is a stored declaration that depends on a name which the cell declares.
type earlier struct {
	*declaration
	fate     fate
	err      *Error // why it is set aside
	outdated *Error // why its function literal no longer compiles

	checked ast.Decl   // what stood for it in the latest round
	defines *ast.Ident // its name there
}

type fate int

const (
	// rechecked is a declaration checked again as written, or a variable that
	// keeps its value and takes the newest version of its type.
	rechecked fate = iota
	// The type of these variables has changed. One that var declared is
	// initialised again, and one that a statement declared keeps its old type.
	reinitialised
	keptStale
	// setAside is a declaration that no longer compiles. It is tried again when
	// a name in it is next declared.
	setAside
)

// addEarlier adds a file for each earlier declaration, or group of them.
func (c *checking) addEarlier() {
	keep := map[*ast.Ident]bool{}
	for _, e := range c.earlier {
		if e.fate == rechecked && e.kind == "var" && (e.obj == nil || e.literal && c.hoistedNames[e.name] == nil) {
			e.fate = reinitialised
		}
		keep[e.ident] = e.fate == reinitialised || e.fate == rechecked && e.kind != "var"
	}
	added := map[ast.Decl]ast.Decl{}
	for _, e := range c.earlier {
		e.checked, e.defines = nil, e.ident
		switch {
		case keep[e.ident] && added[e.node] != nil:
			e.checked = added[e.node]
		case keep[e.ident]:
			e.checked = only(e.node, keep)
			added[e.node] = e.checked
			c.addFile(e.imports, e.checked)
		case e.fate == rechecked:
			c.retype(e)
		}
	}
}

func (c *checking) addFile(im *imports, decl ast.Decl) {
	c.files = append(c.files, &ast.File{
		Package: decl.Pos(), Name: ast.NewIdent("main"), Decls: im.before(decl),
		FileStart: decl.Pos(), FileEnd: decl.End(),
	})
}

// spellType writes t as Go, with the imports that it needs.
func (in *Interpreter) spellType(t types.Type) (string, *imports) {
	im := &imports{paths: map[string]string{}}
	return types.TypeString(t, func(pkg *types.Package) string {
		if pkg == in.pkg {
			return ""
		}
		name := "_" + strconv.Itoa(len(im.paths))
		im.paths[name] = pkg.Path()
		return name
	}), im
}

// retype declares a variable by the names in its type, so that they find their newest declarations.
func (c *checking) retype(e *earlier) {
	text, im := c.in.spellType(e.obj.Type())
	file, err := parser.ParseFile(c.in.fset, "", "package main; var "+e.name+" "+text, parser.SkipObjectResolution)
	if err != nil {
		e.fate = keptStale
		return
	}
	e.checked = file.Decls[0]
	e.defines = declarationsIn(e.checked)[0].ident
	c.addFile(im, e.checked)
}

// typeNames returns the names in t.
func (c *checking) typeNames(t types.Type) map[string]bool {
	text, _ := c.in.spellType(t)
	e, err := parser.ParseExpr(text)
	if err != nil {
		return nil
	}
	return namesIn(e, func(id *ast.Ident) bool {
		d := cmp.Or(c.fresh[id.Name], c.in.declared[id.Name])
		return d != nil && d.kind == "type"
	})
}

// blame sets aside the earlier declarations that hold an error, and reports whether there were any.
func (c *checking) blame(pos token.Pos, err *Error) (found bool) {
	for _, e := range c.earlier {
		if e.checked == nil || pos < e.checked.Pos() || pos >= e.checked.End() {
			continue
		}
		switch {
		case e.literal && e.fate == reinitialised:
			e.declaration, e.fate, e.outdated = e.withoutLiteral(), rechecked, err
		case e.kind == "var" && e.fate == rechecked:
			c.loseType(e)
		default:
			e.fate, e.err = setAside, err
		}
		e.checked, found = nil, true
	}
	return found
}

func (c *checking) loseType(e *earlier) {
	e.fate = keptStale
	if e.node != nil && c.hoistedNames[e.name] == nil {
		e.fate = reinitialised
	}
}

// reviewVariables finds the variables whose values do not fit the newest version of their types.
func (c *checking) reviewVariables() (found bool) {
	for _, e := range c.earlier {
		if e.kind == "var" && e.fate == rechecked && !c.in.compiler.Same(e.obj.Type(), c.info.Defs[e.defines].Type()) {
			c.loseType(e)
			found = true
		}
	}
	return found
}

// brokenBy returns why a declaration no longer compiles, or nil.
func (c *checking) brokenBy(name string) *Error {
	for _, e := range c.earlier {
		if e.name == name {
			return e.err
		}
	}
	if d := c.in.declared[name]; d != nil {
		return d.broken
	}
	return nil
}

// remark returns what the user should know of e's fate, if anything.
func (e *earlier) remark() string {
	switch {
	case e.fate == setAside && e.broken == nil:
		return fmt.Sprintf("%s no longer compiles: %v", e.name, e.err)
	case e.fate == reinitialised && e.broken == nil && !e.literal:
		return fmt.Sprintf("%s is initialised again, because its type has changed", e.name)
	case e.fate == keptStale && !e.stale:
		return fmt.Sprintf("%s keeps the earlier definition of its type until it is declared again", e.name)
	case e.outdated != nil:
		return fmt.Sprintf("%s keeps the function that it was given, which no longer compiles: %v", e.name, e.outdated)
	}
	return ""
}
