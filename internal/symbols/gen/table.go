package main

import (
	"fmt"
	"go/constant"
	"go/types"
	"slices"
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
	var interfaces []*types.TypeName
	f.printf("func %sSymbols() map[string]any {\nreturn map[string]any{\n", identifier(p))
	for _, obj := range g.exports(p) {
		if isGeneric(obj) {
			continue
		}
		f.printf("%q: %s,\n", obj.Name(), g.symbol(f, obj))
		if t, ok := obj.(*types.TypeName); ok && needsWrapper(t) {
			f.printf("%q: (*%s)(nil),\n", "_"+t.Name(), wrapperName(p, t))
			interfaces = append(interfaces, t)
		}
	}
	f.printf("}\n}\n")
	for _, t := range interfaces {
		writeWrapper(f, wrapperName(p, t), t.Type().Underlying().(*types.Interface))
	}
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
func (g *group) symbol(f *file, obj types.Object) string {
	name := func() string { return f.qualifier(obj.Pkg()) + "." + obj.Name() }
	switch obj := obj.(type) {
	case *types.Var:
		return "&" + name()
	case *types.TypeName:
		return "(*" + name() + ")(nil)"
	case *types.Const:
		kind := obj.Val().Kind()
		switch {
		case !isUntyped(obj) || kind == constant.Bool:
		case kind == constant.String:
			return fmt.Sprintf("%s.MakeString(%s)", f.use("go/constant", "constant"), name())
		case !g.varies(obj):
			return fmt.Sprintf("%s.Number(%q)", f.use(tablePath, "table"), literal(obj))
		case constant.Sign(obj.Val()) < 0:
			return fmt.Sprintf("%s.MakeInt64(%s)", f.use("go/constant", "constant"), name())
		default:
			return fmt.Sprintf("%s.MakeUint64(%s)", f.use("go/constant", "constant"), name())
		}
	}
	return name()
}

// needsWrapper reports whether t is an interface that another package can implement.
func needsWrapper(t *types.TypeName) bool {
	iface, ok := t.Type().Underlying().(*types.Interface)
	if !ok {
		return false
	}
	usable := true
	for method := range iface.Methods() {
		usable = usable && method.Exported()
		mentions(method.Type(), func(other *types.TypeName) {
			usable = usable && other.Exported() && !isInternal(other.Pkg().Path())
		})
	}
	return usable
}

func wrapperName(p *source, t *types.TypeName) string { return "_" + identifier(p) + "_" + t.Name() }

// writeWrapper declares the struct by which yaegi implements an interface:
// the value, and then a function for each method.
func writeWrapper(f *file, name string, iface *types.Interface) {
	methods := slices.Collect(iface.Methods())
	f.printf("\ntype %s struct {\nIValue any\n", name)
	for _, m := range methods {
		f.printf("W%s func%s\n", m.Name(), f.signature(numbered(m.Signature())))
	}
	f.printf("}\n\n")
	for _, m := range methods {
		sig := numbered(m.Signature())
		var args []string
		for param := range sig.Params().Variables() {
			args = append(args, param.Name())
		}
		call := "w.W" + m.Name() + "(" + strings.Join(args, ", ")
		if sig.Variadic() {
			call += "..."
		}
		if sig.Results().Len() > 0 {
			call = "return " + call
		}
		f.printf("func (w %s) %s%s { %s) }\n", name, m.Name(), f.signature(sig), call)
	}
}

// numbered returns sig with its parameters called a0, a1 and so on, and unnamed results.
func numbered(sig *types.Signature) *types.Signature {
	var params, results []*types.Var
	for v := range sig.Params().Variables() {
		params = append(params, types.NewParam(0, nil, fmt.Sprint("a", len(params)), v.Type()))
	}
	for v := range sig.Results().Variables() {
		results = append(results, types.NewParam(0, nil, "", v.Type()))
	}
	return types.NewSignatureType(nil, nil, nil, types.NewTuple(params...), types.NewTuple(results...), sig.Variadic())
}
