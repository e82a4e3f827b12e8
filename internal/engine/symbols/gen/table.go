package main

import (
	"go/constant"
	"go/types"
	"strings"
)

// identifier returns a Go name for the package, unique in its group: "mathBig" for math/big.
func identifier(p *source) string {
	words := strings.Split(p.shortPath(), "/")
	for i, word := range words[1:] {
		words[i+1] = strings.ToUpper(word[:1]) + word[1:]
	}
	return strings.Join(words, "")
}

// index returns the file that lists the group's packages.
func (g *group) index() string {
	f := newFile(nil)
	f.printf("// Packages lists the packages that have tables here.\n")
	f.printf("func Packages() []%[1]s.Package {\nreturn []%[1]s.Package{\n", f.use(tablePath, "table"))
	for _, p := range g.roots {
		f.printf("{Path: %q, Name: %q, Symbols: %sSymbols},\n", p.importPath(), p.Name, identifier(p))
	}
	f.printf("}\n}\n")
	return f.source(g.name)
}

// table returns the file with a package's symbols.
func (g *group) table(p *source) string {
	f := newFile(nil)
	f.printf("func %sSymbols() map[string]any {\nreturn map[string]any{\n", identifier(p))
	for _, obj := range g.exports(p) {
		if c, ok := obj.(*types.Const); !isGeneric(obj) && (!ok || g.varies(c)) {
			f.printf("%q: %s,\n", obj.Name(), symbol(f, obj))
		}
	}
	f.printf("}\n}\n")
	return f.source(g.name)
}

// isGeneric reports whether obj has type parameters, or can only constrain them.
func isGeneric(obj types.Object) bool {
	if iface, ok := obj.Type().Underlying().(*types.Interface); ok && !iface.IsMethodSet() {
		return true
	}
	switch obj.(type) {
	case *types.Func, *types.TypeName:
		return typeParams(obj.Type()).Len() > 0
	}
	return false
}

func typeParams(t types.Type) *types.TypeParamList {
	if generic, ok := t.(interface{ TypeParams() *types.TypeParamList }); ok {
		return generic.TypeParams()
	}
	return nil
}

// symbol returns the expression that stands for obj in a table.
func symbol(f *file, obj types.Object) string {
	name := f.qualifier(obj.Pkg()) + "." + obj.Name()
	switch obj := obj.(type) {
	case *types.Var:
		return "&" + name
	case *types.TypeName:
		return "(*" + name + ")(nil)"
	case *types.Const:
		if obj.Type() == types.Typ[types.UntypedInt] && constant.Sign(obj.Val()) > 0 {
			return "uint64(" + name + ")" // it may not fit an int
		}
	}
	return name
}
