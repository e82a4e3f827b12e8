// Package symbols holds the packages that cells can import: the standard
// library, the lab's packages, go-echarts and a stand-in for GoNB's gonbui.
// For each it has a table of compiled symbols for the interpreter, and
// declarations for go/types. Neither needs a Go toolchain, and nothing is
// built until it is asked for.
//
// Both are generated. After a change to the API or the doc comments of one of
// the lab's packages, or to add a package under pkg/, run
//
//	go generate ./internal/engine/symbols
//
// After a change of Go release, run go generate ./internal/engine/symbols/std too.
package symbols

//go:generate go run ./gen lab

import (
	"slices"
	"strings"
	"sync"

	"github.com/lzwlab/lzwlab/internal/engine/symbols/lab"
	"github.com/lzwlab/lzwlab/internal/engine/symbols/std"
	"github.com/lzwlab/lzwlab/internal/engine/symbols/table"
)

// packages lists everything built in, in the order in which packages of one name are preferred.
var packages = sync.OnceValue(func() []table.Package {
	all := append(lab.Packages(), std.Packages()...)
	slices.SortStableFunc(all, func(a, b table.Package) int { return rank(a.Path) - rank(b.Path) })
	return all
})

func rank(path string) int {
	switch path {
	case "crypto/rand", "html/template", "go/scanner", "go/types", "net/http/pprof":
		return 1 // each has a namesake that a cell more likely means
	}
	return 0
}

func lookup(path string) (table.Package, bool) {
	for _, p := range packages() {
		if p.Path == path {
			return p, true
		}
	}
	return table.Package{}, false
}

// Paths returns the import paths of the built-in packages, sorted.
func Paths() []string {
	var paths []string
	for _, p := range packages() {
		paths = append(paths, p.Path)
	}
	slices.Sort(paths)
	return paths
}

// Name returns the name of the package at path, or "" if it is not built in.
func Name(path string) string {
	p, _ := lookup(path)
	return p.Name
}

// Find returns the path of the package called name. Of several, it takes the
// one that has most of the members, and between equals the lab's own.
func Find(name string, members ...string) (path string, ok bool) {
	var candidates []string
	for _, p := range packages() {
		if p.Name == name {
			candidates = append(candidates, p.Path)
		}
	}
	if len(candidates) == 0 {
		return "", false
	}
	path = candidates[0]
	if len(candidates) > 1 {
		most := 0
		for _, candidate := range candidates {
			if most == len(members) {
				break
			}
			if n := countMembers(candidate, members); n > most {
				path, most = candidate, n
			}
		}
	}
	return path, true
}

func countMembers(path string, members []string) (n int) {
	source, _ := declarations(path)
	for _, member := range members {
		if declares(source, member) {
			n++
		}
	}
	return n
}

// declares reports whether generated declarations, which are never grouped, hold the name.
func declares(source, name string) bool {
	for _, keyword := range []string{"func", "type", "var", "const"} {
		for _, next := range []string{" ", "(", "["} {
			if strings.Contains(source, "\n"+keyword+" "+name+next) {
				return true
			}
		}
	}
	return false
}
