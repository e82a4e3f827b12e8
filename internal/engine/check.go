package engine

import (
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"

	"github.com/lzwlab/lzwlab/internal/engine/generic"
)

// A checking is the type-checking of one cell. What the cell does not affect
// is put in scope as it is, so the cost does not grow with the session.
type checking struct {
	in       *Interpreter
	source   *source
	tolerant bool

	fresh        map[string]*declaration // the cell's own, other than its statements' variables
	nodes        []ast.Decl              // all its declarations, other than imports
	hoistedNames map[string]*ast.Ident
	imports      [parts]*imports
	last         *lastExpression
	earlier      []*earlier // what depends on the cell's names

	// The results of the latest round.
	info    *types.Info
	files   []*ast.File
	checked [parts]*ast.File
	hoisted []*types.Var
	errs    []*Error // in the cell itself
}

// check type-checks a cell, and returns what is wrong with it.
func (in *Interpreter) check(s *source, removed []string, tolerant bool) (*checking, []*Error) {
	c := &checking{in: in, source: s, tolerant: tolerant, fresh: map[string]*declaration{}, hoistedNames: map[string]*ast.Ident{}}
	if errs := c.collect(); errs != nil && !tolerant {
		return c, errs
	}
	changed := slices.Collect(maps.Keys(c.hoistedNames))
	for _, name := range removed {
		changed = append(changed, c.owners(in.declared[name])...)
	}
	for name, d := range c.fresh {
		if old := in.declared[name]; d.kind != "import" || old != nil && old.kind != "import" {
			changed = append(changed, c.owners(d)...)
		}
	}
	for name, d := range c.dependents(changed) {
		if c.fresh[name] == nil && (c.hoistedNames[name] == nil || d.kind == "var") && !slices.Contains(removed, name) {
			c.earlier = append(c.earlier, &earlier{declaration: d})
		}
	}
	slices.SortFunc(c.earlier, func(a, b *earlier) int { return cmp.Compare(a.ident.Pos(), b.ident.Pos()) })
	// An earlier declaration that no longer fits is set aside, and the rest is tried again.
	for again := true; again; {
		again = c.round(removed)
	}
	return c, c.errs
}

// collect finds what the cell declares.
func (c *checking) collect() (errs []*Error) {
	if file := c.source.files[declarationPart]; file != nil {
		var list []*declaration
		list, errs = c.in.readImports(file)
		for _, node := range file.Decls {
			if fn, ok := node.(*ast.FuncDecl); ok && fn.Body == nil { // which go/types leaves to the compiler
				errs = append(errs, compileError(c.in.fset.Position(fn.Name.Pos()), "missing function body"))
			}
			if group, ok := node.(*ast.GenDecl); !ok || group.Tok != token.IMPORT {
				c.nodes = append(c.nodes, node)
				list = append(list, slices.DeleteFunc(declarationsIn(node), func(d *declaration) bool { return !d.lasts() })...)
			}
		}
		for _, d := range list {
			c.fresh[d.name] = d
		}
	}
	for _, id := range c.source.hoistedNames() {
		if d := c.fresh[id.Name]; d != nil && d.kind != "import" && d.kind != "var" {
			errs = append(errs, compileError(c.in.fset.Position(id.Pos()), id.Name+" redeclared in this block"))
		}
		if c.hoistedNames[id.Name] == nil {
			c.hoistedNames[id.Name] = id
		}
	}
	for p, file := range c.source.files {
		if file != nil {
			c.imports[p] = c.importsFor(part(p))
			errs = append(errs, c.refuseDirectives(file)...)
		}
	}
	if !c.tolerant {
		c.last = findLastExpression(c.source)
	}
	return errs
}

func (c *checking) refuseDirectives(file *ast.File) (errs []*Error) {
	for _, group := range file.Comments {
		for _, comment := range group.List {
			if word, _, _ := strings.Cut(comment.Text, " "); word == "//go:embed" || word == "//go:linkname" {
				errs = append(errs, unsupported(c.in.fset.Position(comment.Pos()), "the directive "+word))
			}
		}
	}
	return errs
}

// endOfStatements is an undefined name that is put after the cell's statements.
// They are checked before any other body, and the error that it causes is the
// moment to let the other bodies see the variables that they have declared.
const endOfStatements = "_endOfStatements_"

// round checks the cell once, and reports whether to do so again.
func (c *checking) round(removed []string) (again bool) {
	c.info, c.files, c.hoisted, c.errs = generic.NewInfo(), nil, nil, nil
	*c.in.pkg.Scope() = *types.NewPackage("main", "main").Scope()
	if fn := c.source.function(statementPart); fn != nil {
		if body := fn.Body.List; len(c.hoistedNames) > 0 {
			fn.Body.List = append(slices.Clip(body), &ast.ExprStmt{X: &ast.Ident{NamePos: fn.Body.Rbrace, Name: endOfStatements}})
			defer func() { fn.Body.List = body }()
		}
		c.addPart(statementPart, fn)
	}
	if c.source.files[declarationPart] != nil {
		c.addPart(declarationPart, c.nodes...)
	}
	if fn := c.source.function(mainPart); fn != nil {
		c.addPart(mainPart, fn)
	}
	c.addEarlier()
	c.fillScope(removed)
	for _, file := range c.files {
		c.bracketStoredTypes(file)
	}

	var previous *Error
	config := &types.Config{
		Importer: c.in.lib, Sizes: c.in.compiler.Sizes(), DisableUnusedImportCheck: true,
		Error: func(err error) {
			var e types.Error
			errors.As(err, &e)
			switch {
			case strings.HasPrefix(e.Msg, "\t"): // it continues the error before
				if previous != nil && e.Pos.IsValid() {
					previous.Message += fmt.Sprintf("\n\t%s: %s", c.in.fset.Position(e.Pos), e.Msg[1:])
				}
			case strings.Contains(e.Msg, endOfStatements):
				c.hoist()
			case c.excuses(e):
				previous = nil
			case c.source.holds(e.Pos) || !e.Pos.IsValid():
				previous = c.explain(e)
				c.errs = append(c.errs, previous)
			default:
				previous = c.explain(e)
				again = c.blame(e.Pos, previous) || again
			}
		},
	}
	_ = types.NewChecker(config, c.in.fset, c.in.pkg, c.info).Files(c.files) // the errors went to config.Error
	slices.SortStableFunc(c.errs, byPosition)
	return again || c.errs == nil && c.reviewVariables()
}

func byPosition(a, b *Error) int {
	return cmp.Or(cmp.Compare(a.Pos.Line, b.Pos.Line), cmp.Compare(a.Pos.Column, b.Pos.Column))
}

// fillScope puts in the package what the files mention and do not declare. For completion it puts in everything.
func (c *checking) fillScope(removed []string) {
	skip := map[string]bool{}
	for _, name := range removed {
		skip[name] = true
	}
	for _, e := range c.earlier {
		skip[e.name] = e.fate != keptStale
	}
	add := func(name string) {
		if d := c.in.declared[name]; d != nil && d.obj != nil && d.kind != "method" && c.fresh[name] == nil && !skip[name] {
			c.in.pkg.Scope().Insert(d.obj)
		}
	}
	if c.tolerant {
		for name := range c.in.declared {
			add(name)
		}
	}
	for _, file := range c.files {
		for name := range namesIn(file, anyName) {
			add(name)
		}
	}
}

// bracketStoredTypes turns type A B into type A (B) where B is in scope already.
// In search of cycles, go/types follows a bare name to a declaration that it would not find.
func (c *checking) bracketStoredTypes(file *ast.File) {
	for _, decl := range file.Decls {
		group, ok := decl.(*ast.GenDecl)
		if !ok || group.Tok != token.TYPE {
			continue
		}
		for _, spec := range group.Specs {
			spec := spec.(*ast.TypeSpec)
			if id, ok := spec.Type.(*ast.Ident); ok && c.in.pkg.Scope().Lookup(id.Name) != nil {
				spec.Type = &ast.ParenExpr{Lparen: id.Pos(), X: id, Rparen: id.End() - 1}
			}
		}
	}
}

func (c *checking) addPart(p part, decls ...ast.Decl) {
	file := *c.source.files[p]
	file.Decls = c.imports[p].before(decls...)
	c.files = append(c.files, &file)
	c.checked[p] = &file
}

// hoist lets the other files see the variables of the statements.
func (c *checking) hoist() {
	scope := c.info.Scopes[c.source.function(statementPart).Type]
	for _, name := range scope.Names() {
		v := scope.Lookup(name).(*types.Var)
		c.hoisted = append(c.hoisted, v)
		for _, file := range c.files[1:] {
			c.info.Scopes[file].Insert(v)
		}
	}
}

// excuses reports whether e is an error in a program, but not in a cell.
func (c *checking) excuses(e types.Error) bool {
	if name, ok := strings.CutPrefix(e.Msg, "declared and not used: "); ok {
		return c.hoistedNames[name] != nil && c.hoistedNames[name].Pos() == e.Pos
	}
	return strings.Contains(e.Msg, "already declared through import") || c.last.excuses(e)
}

// explain returns e as an error of ours, with the cause if it is of a name that no longer compiles.
func (c *checking) explain(e types.Error) *Error {
	err := compileError(c.in.fset.Position(e.Pos), e.Msg)
	if name, ok := strings.CutPrefix(e.Msg, "undefined: "); ok {
		if cause := c.brokenBy(name); cause != nil {
			err.Message = fmt.Sprintf("%s no longer compiles: %v", name, cause)
		}
	}
	if c.last != nil && e.Pos == c.last.expr.Pos() {
		err.Message = strings.Replace(err.Message, "assignment to _ identifier", "the cell's result", 1)
	}
	if namesOneTypeTwice(e.Msg) {
		err.Message += " (the type has been declared twice, and these are different definitions of it)"
	}
	return err
}

// namesOneTypeTwice reports whether a message reads as "cannot use x (variable of type T) as T value".
func namesOneTypeTwice(message string) bool {
	have, want, ok := strings.Cut(message, ") as ")
	want, _, _ = strings.Cut(want, " value in ")
	return ok && strings.HasPrefix(have, "cannot use ") && strings.HasSuffix(have, " type "+want)
}
