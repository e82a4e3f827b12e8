package modules

import (
	"context"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/module"
	"golang.org/x/mod/semver"
)

// maxSearched is the number of files and folders that a search of one module looks at.
// It bounds the time for a go.mod that stands at the top of a home folder.
const maxSearched = 20_000

// LocalPackages returns the import paths of the packages in the user's own modules.
func (r *Resolver) LocalPackages() (paths []string) {
	for _, m := range r.localModules() {
		paths = append(paths, packagesIn(m.path, m.dir)...)
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}

// RequiredPackages returns the import paths of the public packages in the
// modules that are required and have been downloaded.
func (r *Resolver) RequiredPackages(ctx context.Context) (paths []string) {
	versions := map[string]string{}
	for i, w := range slices.Backward(r.workspaces) {
		for _, m := range w.main {
			for _, require := range m.file.Require {
				if !require.Indirect || i == 0 { // "go get" marks a module as indirect until it is imported
					versions[require.Mod.Path] = require.Mod.Version
				}
			}
		}
	}
	if len(versions) == 0 {
		return nil
	}
	cache := r.goEnv(ctx).GOMODCACHE
	for modulePath, version := range versions {
		escapedPath, _ := module.EscapePath(modulePath) // if either is invalid, there is no such folder
		escapedVersion, _ := module.EscapeVersion(version)
		if cache != "" {
			paths = append(paths, packagesIn(modulePath, filepath.Join(cache, escapedPath+"@"+escapedVersion))...)
		}
	}
	slices.Sort(paths)
	return slices.DeleteFunc(paths, IsInternal)
}

// IsInternal reports whether only nearby packages may import path.
func IsInternal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }

// packagesIn returns the import paths of the packages of the module in root.
func packagesIn(modulePath, root string) (paths []string) {
	seen := 0
	_ = fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		switch seen++; {
		case seen > maxSearched:
			return fs.SkipAll
		case err != nil || name == ".": // a folder that cannot be read has no packages
		case !entry.IsDir():
			if IsSourceFile(entry.Name()) {
				paths = append(paths, path.Join(modulePath, path.Dir(name)))
			}
		case strings.ContainsAny(entry.Name()[:1], "._"),
			slices.Contains([]string{"testdata", "vendor", "node_modules"}, entry.Name()),
			existing(filepath.Join(root, name), "go.mod") != "":
			return fs.SkipDir
		}
		return nil
	})
	slices.Sort(paths)
	return slices.Compact(paths)
}

// newestCached returns, for each import path that the module cache can
// provide, the newest version of its module there.
func (r *Resolver) newestCached(ctx context.Context, paths []string) map[string]module.Version {
	if len(paths) == 0 || r.NoAutoGet {
		return nil
	}
	cache := r.goEnv(ctx).GOMODCACHE
	found := map[string]module.Version{}
	for _, importPath := range paths {
		for prefix := importPath; cache != "" && prefix != "." && found[importPath].Path == ""; prefix = path.Dir(prefix) {
			if version := newestVersion(cache, prefix, strings.TrimPrefix(importPath, prefix)); version != "" {
				found[importPath] = module.Version{Path: prefix, Version: version}
			}
		}
	}
	return found
}

// newestVersion returns the newest version of a module in the cache that has a package in a folder, or "".
func newestVersion(cache, modulePath, folder string) (newest string) {
	escaped, err := module.EscapePath(modulePath)
	if err != nil {
		return ""
	}
	parent, base := filepath.Split(filepath.Join(cache, escaped))
	entries, _ := os.ReadDir(parent) // most prefixes of an import path are not modules
	for _, entry := range entries {
		escapedVersion, ok := strings.CutPrefix(entry.Name(), base+"@")
		version, err := module.UnescapeVersion(escapedVersion)
		if ok && err == nil && semver.Compare(version, newest) > 0 && hasGoFiles(filepath.Join(parent, entry.Name(), folder)) {
			newest = version
		}
	}
	return newest
}
