package imports

import (
	"cmp"
	"embed"
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"io/fs"
	"maps"
	"os"
	"path"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unsafe"
)

const embedDirective = "//go:embed"

// An embedding is the //go:embed directives of one variable.
type embedding struct {
	pos      token.Pos
	spec     *ast.ValueSpec // nil if no variable follows the directives
	patterns string         // separated by spaces, and perhaps quoted
}

// findEmbeddings returns the directives in file, each with the declaration that follows it.
func findEmbeddings(file *ast.File) (list []*embedding) {
	for _, group := range file.Comments {
		for _, comment := range group.List {
			patterns, ok := strings.CutPrefix(comment.Text, embedDirective)
			if !ok || strings.TrimLeft(patterns, " \t") == patterns {
				continue
			}
			spec := variableAfter(file, comment.Pos())
			if last := len(list) - 1; last >= 0 && list[last].spec == spec {
				list[last].patterns += patterns
			} else {
				list = append(list, &embedding{comment.Pos(), spec, patterns})
			}
		}
	}
	return list
}

// variableAfter returns the package-level variable that is declared right after pos, or nil.
func variableAfter(file *ast.File, pos token.Pos) *ast.ValueSpec {
	i := slices.IndexFunc(file.Decls, func(decl ast.Decl) bool { return decl.End() > pos })
	if i < 0 {
		return nil
	}
	if group, ok := file.Decls[i].(*ast.GenDecl); ok && group.Tok == token.VAR {
		for _, spec := range group.Specs {
			if spec.Pos() > pos {
				return spec.(*ast.ValueSpec)
			}
		}
	}
	return nil
}

// files returns the sorted names of the files that the patterns match in dir, with slashes.
func (e *embedding) files(dir string) ([]string, error) {
	var names []string
	for rest := strings.TrimSpace(e.patterns); rest != ""; rest = strings.TrimSpace(rest) {
		pattern := strings.Fields(rest)[0]
		written := pattern
		if quoted, err := strconv.QuotedPrefix(rest); err == nil {
			written = quoted
			pattern, _ = strconv.Unquote(quoted) // QuotedPrefix has checked it
		}
		rest = rest[len(written):]
		matched, err := matchFiles(os.DirFS(dir), pattern)
		if err != nil {
			return nil, fmt.Errorf("pattern %s: %w", pattern, err)
		}
		names = append(names, matched...)
	}
	slices.Sort(names)
	return slices.Compact(names), nil
}

// matchFiles returns the files that one pattern embeds, by the rules of package embed.
func matchFiles(root fs.FS, pattern string) (names []string, err error) {
	pattern, withHidden := strings.CutPrefix(pattern, "all:")
	matches, err := fs.Glob(root, pattern)
	if err != nil || !fs.ValidPath(pattern) || pattern == "." {
		return nil, errors.New("invalid pattern syntax")
	}
	for _, match := range matches {
		if info, err := fs.Lstat(root, match); err == nil && !info.IsDir() && !info.Mode().IsRegular() {
			return nil, fmt.Errorf("cannot embed irregular file %s", match)
		}
		err := fs.WalkDir(root, match, func(name string, entry fs.DirEntry, err error) error {
			if err != nil {
				return err
			}
			skip := name != match && !withHidden && strings.ContainsAny(entry.Name()[:1], "._")
			if entry.IsDir() {
				_, err := fs.Stat(root, name+"/go.mod")
				if skip || err == nil || slices.Contains([]string{".bzr", ".git", ".hg", ".svn"}, entry.Name()) {
					return fs.SkipDir
				}
			} else if !skip && entry.Type().IsRegular() {
				names = append(names, name)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	if names == nil {
		return nil, errors.New("no matching files found")
	}
	return names, nil
}

// embedFiles sets the Embeds of a checked package, or its Errors.
func (l *Loader) embedFiles(p *Package) {
	p.Embeds = map[*types.Var]reflect.Value{}
	for _, e := range p.source.embeds {
		err := errors.New("go:embed must come before one package-level variable with no initial value")
		if e.spec != nil && len(e.spec.Names) == 1 && e.spec.Values == nil {
			v := p.Info.Defs[e.spec.Names[0]].(*types.Var)
			p.Embeds[v], err = e.value(p.Dir, v.Type())
		}
		if err != nil {
			p.Errors = append(p.Errors, &Error{Pos: l.fset.Position(e.pos), Message: err.Error()})
		}
	}
}

// value returns a string, a []byte or an embed.FS for a variable of type t.
func (e *embedding) value(dir string, t types.Type) (reflect.Value, error) {
	names, err := e.files(dir)
	if err != nil {
		return reflect.Value{}, err
	}
	contents := map[string]string{}
	for _, name := range names {
		data, err := fs.ReadFile(os.DirFS(dir), name)
		if err != nil {
			return reflect.Value{}, err
		}
		contents[name] = string(data)
	}
	isString := types.Identical(t.Underlying(), types.Typ[types.String])
	switch {
	case types.Unalias(t).String() == "embed.FS":
		return newFS(contents)
	case !isString && !types.Identical(t.Underlying(), types.NewSlice(types.Typ[types.Byte])):
		return reflect.Value{}, fmt.Errorf("go:embed cannot apply to var of type %s", t)
	case len(names) != 1:
		return reflect.Value{}, fmt.Errorf("invalid go:embed: multiple files for type %s", t)
	case isString:
		return reflect.ValueOf(contents[names[0]]), nil
	}
	return reflect.ValueOf([]byte(contents[names[0]])), nil
}

// newFS returns an embed.FS with the given contents by name. Only the compiler
// is meant to make one, so this fills in its unexported fields: a pointer to a
// list of files and folders, sorted by folder and then by name.
func newFS(contents map[string]string) (reflect.Value, error) {
	entries := maps.Clone(contents)
	for name := range contents {
		for dir := path.Dir(name); dir != "."; dir = path.Dir(dir) {
			entries[dir+"/"] = ""
		}
	}
	names := slices.SortedFunc(maps.Keys(entries), func(a, b string) int {
		a, b = strings.TrimSuffix(a, "/"), strings.TrimSuffix(b, "/")
		return cmp.Or(cmp.Compare(path.Dir(a), path.Dir(b)), cmp.Compare(path.Base(a), path.Base(b)))
	})

	result := reflect.New(reflect.TypeFor[embed.FS]()).Elem()
	errLayout := errors.New("this release of Go lays out embed.FS in a way that is not supported by the interpreter")
	files, ok := writableField(result, "files", reflect.Pointer)
	if !ok || files.Type().Elem().Kind() != reflect.Slice {
		return reflect.Value{}, errLayout
	}
	files.Set(reflect.New(files.Type().Elem()))
	files.Elem().Set(reflect.MakeSlice(files.Type().Elem(), len(names), len(names)))
	for i, name := range names {
		for fieldName, text := range map[string]string{"name": name, "data": entries[name]} {
			field, ok := writableField(files.Elem().Index(i), fieldName, reflect.String)
			if !ok {
				return reflect.Value{}, errLayout
			}
			field.SetString(text)
		}
	}
	return result, nil
}

// writableField returns an unexported field of an addressable struct, if it has one of that name and kind.
func writableField(v reflect.Value, name string, kind reflect.Kind) (reflect.Value, bool) {
	if v.Kind() != reflect.Struct || v.FieldByName(name).Kind() != kind {
		return reflect.Value{}, false
	}
	field := v.FieldByName(name)
	return reflect.NewAt(field.Type(), unsafe.Pointer(field.UnsafeAddr())).Elem(), true
}
