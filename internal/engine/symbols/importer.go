package symbols

import (
	"errors"
	"fmt"
	"go/ast"
	"go/constant"
	"go/parser"
	"go/token"
	"go/types"
	"reflect"
	"runtime"
	"strings"
)

// ErrNotBuiltIn is the cause of a failure to import a package that has no table.
var ErrNotBuiltIn = errors.New("not built in")

// An importer type-checks the declarations of built-in packages. It returns
// the same package each time for a path.
//
// The packages hold what their users can reach, including generic code. One
// blank field stands for all the unexported fields of a struct.
type importer struct {
	fset   *token.FileSet
	loaded map[string]*types.Package
	// deferred completes a package that has so far been loaded only in part.
	deferred map[string]func() error
}

func newImporter() *importer {
	return &importer{
		fset:     token.NewFileSet(),
		loaded:   map[string]*types.Package{"unsafe": types.Unsafe},
		deferred: map[string]func() error{},
	}
}

func (im *importer) Import(path string) (*types.Package, error) {
	if tables()[path] == nil && path != "unsafe" {
		return nil, fmt.Errorf("package %s is %w", path, ErrNotBuiltIn)
	}
	pkg, err := im.load(path)
	if complete := im.deferred[path]; complete != nil {
		delete(im.deferred, path)
		err = complete()
	}
	return pkg, err
}

type importerFunc func(string) (*types.Package, error)

func (f importerFunc) Import(path string) (*types.Package, error) { return f(path) }

// load returns a package with at least its types. It also finds the internal
// packages whose types appear in the API of others.
func (im *importer) load(path string) (*types.Package, error) {
	if pkg := im.loaded[path]; pkg != nil {
		return pkg, nil
	}
	p := tables()[path]
	pkg := types.NewPackage(path, p.Name)
	checker := types.NewChecker(&types.Config{
		Importer:         importerFunc(im.load),
		IgnoreFuncBodies: true,
		Sizes:            types.SizesFor("gc", runtime.GOARCH),
	}, im.fset, pkg, nil)
	check := func(source string) error {
		file, err := parser.ParseFile(im.fset, path, source, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		declareNative(pkg, file)
		return checker.Files([]*ast.File{file})
	}
	if p.Rest != "" {
		im.deferred[path] = func() error { return check(p.Rest) }
	}
	if err := check(p.Declarations); err != nil {
		return nil, err
	}
	im.loaded[path] = pkg
	return pkg, nil
}

// declareNative supplies the constants that differ between systems, such as
// math.MaxInt. The declaration of such a constant C takes its value from _C.
func declareNative(pkg *types.Package, file *ast.File) {
	var values map[string]reflect.Value
	for _, decl := range file.Decls {
		group, ok := decl.(*ast.GenDecl)
		if !ok || group.Tok != token.CONST {
			continue
		}
		spec := group.Specs[0].(*ast.ValueSpec)
		name := spec.Names[0].Name
		if !strings.HasSuffix(types.ExprString(spec.Values[0]), "_"+name) {
			continue
		}
		if values == nil {
			values = compiled(pkg.Path())
		}
		value, kind := constantOf(values[name]), types.UntypedInt
		if value.Kind() == constant.String {
			kind = types.UntypedString
		}
		pkg.Scope().Insert(types.NewConst(token.NoPos, pkg, "_"+name, types.Typ[kind], value))
	}
}

func constantOf(v reflect.Value) constant.Value {
	switch {
	case v.CanInt():
		return constant.MakeInt64(v.Int())
	case v.CanUint():
		return constant.MakeUint64(v.Uint())
	}
	return constant.MakeString(v.String())
}
