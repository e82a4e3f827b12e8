package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lzwlab/lzwlab/internal/engine/symbols/doccomment"
)

// A source is a package, as go list describes it and as go/types sees it.
type source struct {
	ImportPath, Name, Dir string
	GoFiles               []string
	ImportMap             map[string]string
	Standard, DepOnly     bool

	types *types.Package
	docs  map[string]string // only for the lab's own packages
}

// importPath returns the path by which cells import the package.
func (p *source) importPath() string {
	if p.ImportPath == standIn {
		return gonbuiPath
	}
	return p.ImportPath
}

// shortPath returns enough of the path to tell the package from the rest of its group.
func (p *source) shortPath() string {
	return strings.NewReplacer(modulePath+"/internal/", "", modulePath+"/", "", echarts, "echarts/").Replace(p.ImportPath)
}

// A world is packages by import path, with all that they import.
type world map[string]*source

func (w world) sorted(keep func(*source) bool) []*source {
	var list []*source
	for _, p := range w {
		if keep(p) {
			list = append(list, p)
		}
	}
	slices.SortFunc(list, func(a, b *source) int { return cmp.Compare(a.ImportPath, b.ImportPath) })
	return list
}

// loadWorld checks the declarations of packages for a system. It compiles
// nothing, so it is quick, and works while stale tables break the build.
func loadWorld(module, system string, patterns ...string) (world, error) {
	goos, goarch, _ := strings.Cut(system, "/")
	args := append([]string{"list", "-deps", "-json=ImportPath,Name,Dir,GoFiles,ImportMap,Standard,DepOnly"}, patterns...)
	listing, err := goCommand(module, []string{"GOOS=" + goos, "GOARCH=" + goarch, "CGO_ENABLED=0"}, args...)
	if err != nil {
		return nil, err
	}
	w, fset := world{}, token.NewFileSet()
	for decoder := json.NewDecoder(bytes.NewReader(listing)); decoder.More(); {
		p := new(source)
		if err := decoder.Decode(p); err != nil {
			return nil, err
		}
		if p.ImportPath == "unsafe" {
			p.types = types.Unsafe
		} else if err := p.check(fset, w, goarch); err != nil { // what it imports was listed before it
			return nil, err
		}
		w[p.ImportPath] = p
	}
	return w, nil
}

func (p *source) check(fset *token.FileSet, w world, goarch string) (err error) {
	ours, mode := strings.HasPrefix(p.ImportPath, modulePath+"/"), parser.SkipObjectResolution
	if ours {
		mode |= parser.ParseComments
	}
	var files []*ast.File
	for _, name := range p.GoFiles {
		file, err := parser.ParseFile(fset, filepath.Join(p.Dir, name), nil, mode)
		if err != nil {
			return err
		}
		files = append(files, file)
	}
	if ours {
		p.docs = doccomment.Index(files...)
	}
	config := types.Config{Importer: importer{p, w}, IgnoreFuncBodies: true, Sizes: types.SizesFor("gc", goarch)}
	p.types, err = config.Check(p.ImportPath, fset, files, nil)
	return err
}

type importer struct {
	from *source
	w    world
}

func (im importer) Import(path string) (*types.Package, error) {
	if p := im.w[cmp.Or(im.from.ImportMap[path], path)]; p != nil {
		return p.types, nil
	}
	return nil, fmt.Errorf("%s was not listed", path)
}

func goCommand(dir string, env []string, args ...string) ([]byte, error) {
	cmd := exec.Command("go", args...)
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), env...), os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("go %s: %w", args[0], err)
	}
	return out, nil
}
