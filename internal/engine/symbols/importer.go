package symbols

import (
	"errors"
	"fmt"
	"go/ast"
	"go/constant"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"reflect"
	"runtime"
	"strings"

	"github.com/lzwlab/lzwlab/internal/engine/symbols/lab"
	"github.com/lzwlab/lzwlab/internal/engine/symbols/std"
)

// ErrNotBuiltIn is the cause of a failure to import a package that has no table.
var ErrNotBuiltIn = errors.New("not built in")

// newImporter returns an importer of the built-in packages and of unsafe. It
// returns the same package each time for a path.
//
// The packages hold what a user of them can reach, generic code included. One
// blank field stands for all the hidden fields of a struct.
func newImporter() types.Importer {
	return &importer{fset: token.NewFileSet(), loaded: map[string]*types.Package{"unsafe": types.Unsafe}}
}

type importer struct {
	fset   *token.FileSet
	loaded map[string]*types.Package
}

func (im *importer) Import(path string) (*types.Package, error) {
	if _, ok := lookup(path); !ok && path != "unsafe" {
		return nil, fmt.Errorf("package %s is %w", path, ErrNotBuiltIn)
	}
	return im.load(path)
}

type importerFunc func(string) (*types.Package, error)

func (f importerFunc) Import(path string) (*types.Package, error) { return f(path) }

// load also finds the internal packages whose types appear in others' APIs.
func (im *importer) load(path string) (*types.Package, error) {
	if pkg := im.loaded[path]; pkg != nil {
		return pkg, nil
	}
	source, err := declarations(path)
	if err != nil {
		return nil, err
	}
	file, err := parser.ParseFile(im.fset, path, source, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	pkg := types.NewPackage(path, file.Name.Name)
	declareNative(pkg, file)
	config := &types.Config{
		Importer:         importerFunc(im.load),
		IgnoreFuncBodies: true,
		Sizes:            types.SizesFor("gc", runtime.GOARCH),
	}
	if err := types.NewChecker(config, im.fset, pkg, nil).Files([]*ast.File{file}); err != nil {
		return nil, err
	}
	im.loaded[path] = pkg
	return pkg, nil
}

// declarations returns the package at path as Go source without bodies.
func declarations(path string) (string, error) {
	name := "api/" + strings.ReplaceAll(path, "/", "-") + ".txt"
	source, err := fs.ReadFile(std.API, name)
	if err != nil {
		source, err = fs.ReadFile(lab.API, name)
	}
	return string(source), err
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
