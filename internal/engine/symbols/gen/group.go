package main

import (
	"fmt"
	"go/format"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const (
	modulePath = "github.com/lzwlab/lzwlab"
	tablePath  = modulePath + "/internal/engine/symbols/table"
	standIn    = modulePath + "/internal/engine/gonbui"
	gonbuiPath = "github.com/janpfeifer/gonb/gonbui"
	echarts    = "github.com/go-echarts/go-echarts/v2/"
)

// leftOut reports whether a package of the standard library gets no table.
func leftOut(path string) bool {
	switch path {
	case "unsafe", "embed", "plugin", "runtime/cgo", "runtime/race", "runtime/coverage", "go/importer":
		return true // they need the compiler
	case "log/syslog":
		return true // not on every system
	case "expvar", "net/http/pprof", "time/tzdata":
		return true // linking them changes the whole program
	case "testing/cryptotest", "testing/synctest", "testing/slogtest", "crypto/mlkem/mlkemtest":
		return true // they work only under go test
	}
	return isInternal(path) || strings.HasPrefix(path, "vendor/")
}

func isInternal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }

// A group is the packages whose tables make up one Go package.
type group struct {
	name  string
	roots []*source // those that cells can import
	// systems holds the packages as each system has them. Only what all have in
	// common is generated, from the first.
	systems []world
}

func loadStd(module string) (*group, error) {
	g := &group{name: "std"}
	for _, system := range []string{"linux/amd64", "linux/386", "darwin/arm64", "windows/amd64"} {
		w, err := loadWorld(module, system, "std")
		if err != nil {
			return nil, err
		}
		g.systems = append(g.systems, w)
	}
	g.roots = g.systems[0].sorted(func(p *source) bool { return !leftOut(p.ImportPath) })
	return g, nil
}

func loadLab(module string) (*group, error) {
	patterns := []string{standIn, echarts + "charts", echarts + "components", echarts + "opts", echarts + "types", echarts + "event", echarts + "render"}
	for _, dir := range []string{"trie", "lzw", "stats", "pkg"} {
		if _, err := os.Stat(filepath.Join(module, dir)); err == nil {
			patterns = append(patterns, "./"+dir+"/...")
		}
	}
	w, err := loadWorld(module, "linux/amd64", patterns...)
	if err != nil {
		return nil, err
	}
	roots := w.sorted(func(p *source) bool { return !p.DepOnly && p.Name != "main" && !isInternal(p.importPath()) })
	return &group{name: "lab", roots: roots, systems: []world{w}}, nil
}

// everywhere reports whether describe says the same of a package-level object on every system.
func (g *group) everywhere(obj types.Object, describe func(types.Object) string) bool {
	for _, w := range g.systems[1:] {
		p := w[obj.Pkg().Path()]
		if p == nil {
			return false
		}
		other := p.types.Scope().Lookup(obj.Name())
		if other == nil || describe(other) != describe(obj) {
			return false
		}
	}
	return true
}

// exports returns the exported objects that a package has on every system.
func (g *group) exports(p *source) []types.Object {
	var objects []types.Object
	for _, name := range p.types.Scope().Names() {
		obj := p.types.Scope().Lookup(name)
		if !obj.Exported() || !g.everywhere(obj, func(o types.Object) string { return fmt.Sprintf("%T", o) }) {
			continue
		}
		// Of syscall, only the names of errors and signals mean the same everywhere.
		if p.ImportPath == "syscall" && obj.Type().String() != "syscall.Errno" && obj.Type().String() != "syscall.Signal" {
			continue
		}
		objects = append(objects, obj)
	}
	return objects
}

// varies reports whether a constant's value depends on the system.
func (g *group) varies(c *types.Const) bool {
	return !g.everywhere(c, func(o types.Object) string { return o.(*types.Const).Val().ExactString() })
}

// hasMember reports whether a type has the field or method on every system.
func (g *group) hasMember(owner *types.TypeName, name string) bool {
	return !owner.Exported() || g.everywhere(owner, func(o types.Object) string {
		member, _, _ := types.LookupFieldOrMethod(o.Type(), true, o.Pkg(), name)
		return fmt.Sprint(member != nil)
	})
}

// files returns the content of every generated file, by name.
func (g *group) files() (map[string][]byte, error) {
	texts := g.declarations()
	for _, p := range g.roots {
		texts[tableFile(p)] = g.table(p)
	}
	texts["index.go"] = g.index()
	files := map[string][]byte{}
	for name, text := range texts {
		formatted, err := format.Source([]byte(header + text))
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		files[name] = formatted
	}
	return files, nil
}

func apiFile(path string) string { return "api/" + strings.ReplaceAll(path, "/", "-") + ".txt" }

func tableFile(p *source) string { return strings.ReplaceAll(p.shortPath(), "/", "-") + ".go" }
