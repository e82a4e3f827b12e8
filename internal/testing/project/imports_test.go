package project

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

// beyondStandard returns all that a package imports, directly or not, from
// outside the standard library. The module's own packages go by their folders.
func beyondStandard(pkg *packages.Package) (paths []string) {
	for dep := range packages.Postorder([]*packages.Package{pkg}) {
		if dep != pkg && dep.Module != nil {
			paths = append(paths, strings.TrimPrefix(dep.PkgPath, module+"/"))
		}
	}
	return paths
}

func TestImportsRunOneWay(t *testing.T) {
	codecs := []string{"trie", "pkg/lz78", "lzw"}
	// Each may import those before it, and none after.
	order := append(codecs, "stats", "pkg/chart")
	for _, pkg := range load(t, packages.NeedImports|packages.NeedDeps|packages.NeedModule, "./trie", "./lzw", "./stats", "./pkg/...") {
		name := strings.TrimPrefix(pkg.PkgPath, module+"/")
		for _, dep := range beyondStandard(pkg) {
			dep, _, _ = strings.Cut(dep, "/internal/") // lzw/internal is part of lzw
			switch {
			case slices.Contains(codecs, name) && !slices.Contains(codecs, dep):
				t.Errorf("%s imports %s, and may use only the standard library and the other codecs", name, dep)
			case strings.Contains(dep, "yaegi") || strings.Contains(dep, "zmq"):
				t.Errorf("%s imports %s, which GoNB would compile for each cell", name, dep)
			case slices.Contains(order, name) && slices.Index(order, dep) > slices.Index(order, name):
				t.Errorf("%s imports %s, against the flow of data", name, dep)
			}
		}
	}
}
