package main

import (
	"fmt"
	"go/constant"
	"go/types"
	"maps"
	"path"
	"slices"
	"strings"
)

// A file is Go source that is being written, with the imports that it needs so far.
type file struct {
	strings.Builder
	self    *types.Package    // needs no qualifier
	imports map[string]string // paths by name
}

func newFile(self *types.Package) *file { return &file{self: self, imports: map[string]string{}} }

func (f *file) printf(format string, args ...any) { fmt.Fprintf(f, format, args...) }

// use imports a package and returns the name that it has in the file.
func (f *file) use(path, name string) string {
	for f.imports[name] != "" && f.imports[name] != path {
		name += "_"
	}
	f.imports[name] = path
	return name
}

func (f *file) qualifier(p *types.Package) string {
	if p == f.self {
		return ""
	}
	return f.use(p.Path(), p.Name())
}

func (f *file) typeString(t types.Type) string { return types.TypeString(t, f.qualifier) }

// signature returns a function's type without the keyword.
func (f *file) signature(sig *types.Signature) string {
	return strings.TrimPrefix(f.typeString(sig), "func")
}

// source returns the whole file, for a package of the given name.
func (f *file) source(pkg string) string {
	var b strings.Builder
	fmt.Fprintf(&b, "package %s\n\n", pkg)
	if len(f.imports) > 0 {
		b.WriteString("import (\n")
		for _, name := range slices.Sorted(maps.Keys(f.imports)) {
			if name != path.Base(f.imports[name]) {
				b.WriteString(name + " ")
			}
			fmt.Fprintf(&b, "%q\n", f.imports[name])
		}
		b.WriteString(")\n\n")
	}
	return b.String() + f.String()
}

// literal returns an expression with exactly the value of c.
func literal(c *types.Const) string {
	text := c.Val().ExactString()
	isFloat := c.Type().Underlying().(*types.Basic).Info()&types.IsFloat != 0
	if !isFloat || c.Val().Kind() == constant.Float && strings.Contains(text, ".") {
		return text
	}
	return text + ".0" // to a whole number, or to the divisor of a fraction
}

func isUntyped(c *types.Const) bool {
	basic, ok := c.Type().(*types.Basic)
	return ok && basic.Info()&types.IsUntyped != 0
}
