package engine

import (
	"cmp"
	"go/ast"
	"go/token"
	"maps"
	"slices"
	"strconv"
)

// dotImport is the name that all dot imports use, so that they can be found.
const dotImport = "."

// imports are the packages that a file sees.
type imports struct {
	paths map[string]string // by name
	dots  []string
}

// before returns the imports as Go, followed by decls.
func (im *imports) before(decls ...ast.Decl) []ast.Decl {
	decl := &ast.GenDecl{Tok: token.IMPORT}
	add := func(name, path string) {
		literal := &ast.BasicLit{Kind: token.STRING, Value: strconv.Quote(path)}
		decl.Specs = append(decl.Specs, &ast.ImportSpec{Name: ast.NewIdent(name), Path: literal})
	}
	for _, name := range slices.Sorted(maps.Keys(im.paths)) {
		add(name, im.paths[name])
	}
	for _, path := range im.dots {
		add(".", path)
	}
	if decl.Specs == nil {
		return decls
	}
	return append([]ast.Decl{decl}, decls...)
}

// readImports returns a cell's own imports, and an error for each package that is not built in.
func (in *Interpreter) readImports(file *ast.File) (list []*declaration, errs []*Error) {
	for _, spec := range file.Imports {
		path, _ := strconv.Unquote(spec.Path.Value)
		pkg, err := in.lib.Import(path)
		if err != nil {
			errs = append(errs, unsupported(in.fset.Position(spec.Path.Pos()), "package "+path+", which is not built in,"))
			continue
		}
		d := &declaration{name: pkg.Name(), kind: "import", path: path}
		if spec.Name != nil {
			d.name = spec.Name.Name
		}
		switch d.name {
		case "_":
			continue
		case dotImport:
			d.name, d.uses = dotImport+path, map[string]bool{dotImport: true}
		}
		list = append(list, d)
	}
	return list, errs
}

// importsFor returns what a part of the cell has to import: the packages that
// it or an earlier cell has imported, and those that it only names.
func (c *checking) importsFor(p part) *imports {
	im := &imports{paths: map[string]string{}}
	for name := range c.in.users[dotImport] {
		im.dots = append(im.dots, c.in.declared[name].path)
	}
	for _, d := range c.fresh {
		if d.uses[dotImport] && !slices.Contains(im.dots, d.path) {
			im.dots = append(im.dots, d.path)
		}
	}
	members := map[string][]string{}
	ast.Inspect(c.source.files[p], func(n ast.Node) bool {
		if selector, ok := n.(*ast.SelectorExpr); ok {
			if id, ok := selector.X.(*ast.Ident); ok && (p == statementPart || c.hoistedNames[id.Name] == nil) {
				members[id.Name] = append(members[id.Name], selector.Sel.Name)
			}
		}
		return true
	})
	for name := range members {
		if path := c.packageNamed(name, members[name]); path != "" {
			im.paths[name] = path
		}
	}
	return im
}

// packageNamed returns the path of the package that a name with these members stands for, or "".
func (c *checking) packageNamed(name string, members []string) (path string) {
	if d := cmp.Or(c.fresh[name], c.in.declared[name]); d != nil {
		return d.path
	}
	if name == "unsafe" {
		return name
	}
	// Of packages with one name, such as the three called rand, take the one with most of the members.
	most := -1
	for _, member := range slices.Compact(slices.Sorted(slices.Values(members))) {
		candidate, ok := c.in.lib.Find(name, member)
		if !ok || candidate == path || !token.IsExported(member) && !c.tolerant {
			continue
		}
		pkg, err := c.in.lib.Import(candidate)
		if err != nil {
			continue
		}
		has := slices.DeleteFunc(slices.Clone(members), func(member string) bool { return pkg.Scope().Lookup(member) == nil })
		if len(has) > most {
			path, most = candidate, len(has)
		}
	}
	return path
}
