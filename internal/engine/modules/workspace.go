package modules

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"
)

// defaultGoVersion is the language version of a module that names none, as the go command has it.
const defaultGoVersion = "1.16"

// A workspace is what the go command would see from one folder: a module, or
// the modules of a go.work file.
type workspace struct {
	main     []localModule
	replaced []localModule      // the targets of replace directives that name a folder
	replaces []*modfile.Replace // all the directives, highest priority first, with absolute folders
	vendor   string             // the vendor folder, or ""
	sums     []string           // the paths of checksum files, which may not exist
}

// A localModule is a module in a folder of the user's.
type localModule struct {
	path, dir string
	file      *modfile.File
}

// readWorkspace reads a go.work and a go.mod file, either of which may be "".
// If there is an error, the workspace holds what was read before it.
func readWorkspace(workFile, modFile string) (*workspace, error) {
	w := &workspace{}
	var modFiles []string
	if workFile != "" {
		work, err := readWorkFile(workFile)
		if err != nil {
			return w, err
		}
		for _, use := range work.Use {
			modFiles = append(modFiles, filepath.Join(absolute(filepath.Dir(workFile), use.Path), "go.mod"))
		}
		w.addReplaces(filepath.Dir(workFile), work.Replace)
		w.sums = append(w.sums, workFile+".sum")
	}
	if modFile != "" && !slices.Contains(modFiles, modFile) {
		modFiles = append(modFiles, modFile)
	}
	for _, name := range modFiles {
		m, err := readModule(name)
		if err != nil {
			return w, err
		}
		w.main = append(w.main, m)
		w.addReplaces(m.dir, m.file.Replace)
	}
	for _, replace := range w.replaces {
		if replace.New.Version != "" || !w.applies(replace) {
			continue
		}
		m, err := readModule(filepath.Join(replace.New.Path, "go.mod"))
		if err != nil { // it matters only if the module is imported, and then its files may be enough
			m = localModule{dir: replace.New.Path, file: &modfile.File{}}
		}
		m.path = replace.Old.Path
		w.replaced = append(w.replaced, m)
	}
	for _, m := range slices.Concat(w.main, w.replaced) {
		w.sums = append(w.sums, filepath.Join(m.dir, "go.sum"))
	}
	if root := cmp.Or(workFile, modFile); root != "" {
		if vendor := filepath.Join(filepath.Dir(root), "vendor"); existing(vendor, "modules.txt") != "" {
			w.vendor = vendor
		}
	}
	return w, nil
}

func (w *workspace) addReplaces(dir string, replaces []*modfile.Replace) {
	for _, replace := range replaces {
		w.replaces = append(w.replaces, withAbsoluteFolder(dir, replace))
	}
}

// withAbsoluteFolder returns a copy of a replace directive from a file in dir.
func withAbsoluteFolder(dir string, replace *modfile.Replace) *modfile.Replace {
	copied := &modfile.Replace{Old: replace.Old, New: replace.New}
	if copied.New.Version == "" {
		copied.New.Path = absolute(dir, copied.New.Path)
	}
	return copied
}

// applies reports false for a replace directive of one version, if another version is required.
func (w *workspace) applies(replace *modfile.Replace) bool {
	for _, m := range w.main {
		for _, require := range m.file.Require {
			if require.Mod.Path == replace.Old.Path && replace.Old.Version != "" {
				return require.Mod.Version == replace.Old.Version
			}
		}
	}
	return true
}

// locate returns the location of a package in the workspace. If there is none,
// it returns the module that the package would belong to, if any.
func (w *workspace) locate(path string) (Location, localModule) {
	location, owner := locateIn(w.main, path)
	if location.Dir == "" && w.vendor != "" {
		location = w.locateVendored(path)
	}
	if location.Dir != "" {
		return location, owner
	}
	location, replacement := locateIn(w.replaced, path)
	return location, cmp.Or(replacement, owner)
}

// locateIn is like [workspace.locate] for a list of modules. The longest module path wins.
func locateIn(modules []localModule, path string) (location Location, owner localModule) {
	for _, m := range modules {
		if !Within(path, m.path) {
			continue
		}
		if len(m.path) > len(owner.path) {
			owner = m
		}
		dir := m.folderOf(path)
		// A folder with a go.mod of its own starts another module.
		nested := len(nearest(dir, "go.mod")) > len(filepath.Join(m.dir, "go.mod"))
		if len(m.path) > len(location.Module) && hasGoFiles(dir) && !nested {
			location = Location{Dir: dir, Module: m.path, GoVersion: m.goVersion()}
		}
	}
	return location, owner
}

// locateVendored finds a package in vendor/modules.txt, which has a line
// "# MODULE VERSION", then one such as "## explicit; go 1.21", then the module's packages.
func (w *workspace) locateVendored(path string) Location {
	index, _ := os.ReadFile(filepath.Join(w.vendor, "modules.txt")) // without it nothing is vendored
	var location Location
	for line := range strings.Lines(string(index)) {
		switch words := strings.Fields(strings.ReplaceAll(line, ";", " ")); {
		case len(words) > 1 && words[0] == "#":
			location = Location{Module: words[1], GoVersion: defaultGoVersion}
		case len(words) > 1 && words[0] == "##":
			if i := slices.Index(words, "go"); i >= 0 && i+1 < len(words) {
				location.GoVersion = words[i+1]
			}
		case len(words) == 1 && words[0] == path:
			location.Dir = filepath.Join(w.vendor, path)
			return location
		}
	}
	return Location{}
}

func (m localModule) folderOf(path string) string {
	return filepath.Join(m.dir, strings.TrimPrefix(path, m.path))
}

// goVersion returns "", which means the newest, if go.mod names none. The go
// command adds its own version to such a file when it first tidies it.
func (m localModule) goVersion() string {
	if m.file.Go == nil {
		return ""
	}
	return m.file.Go.Version
}

// Within reports whether an import path is the same as prefix, or below it.
func Within(path, prefix string) bool { return path == prefix || strings.HasPrefix(path, prefix+"/") }

func readModule(name string) (localModule, error) {
	data, err := readText(name)
	if err != nil {
		return localModule{}, err
	}
	file, err := modfile.Parse(name, data, nil)
	if err != nil {
		return localModule{}, err
	}
	if file.Module == nil {
		return localModule{}, fmt.Errorf(`%s lacks a line such as "module mine"`, name)
	}
	return localModule{path: file.Module.Mod.Path, dir: filepath.Dir(name), file: file}, nil
}

func readWorkFile(name string) (*modfile.WorkFile, error) {
	data, err := readText(name)
	if err != nil {
		return nil, err
	}
	return modfile.ParseWork(name, data, nil)
}

// readText reads a file without the byte order mark that some editors add.
func readText(name string) ([]byte, error) {
	if name == "" {
		return nil, errors.New("there is no such file")
	}
	data, err := os.ReadFile(name)
	return bytes.TrimPrefix(data, []byte("\uFEFF")), err
}

// workFileOf returns the go.work file that the go command would use in dir, or "".
func workFileOf(dir string) string {
	switch name := os.Getenv("GOWORK"); name {
	case "off":
		return ""
	case "", "auto":
		return nearest(dir, "go.work")
	default:
		return name
	}
}

// nearest returns the path of the file with this name in dir or the closest folder above it, or "".
func nearest(start, name string) string {
	for dir := start; ; dir = filepath.Dir(dir) {
		if path := existing(dir, name); path != "" && (dir == start || !isSharedTempDir(dir)) {
			return path
		}
		if dir == filepath.Dir(dir) {
			return ""
		}
	}
}

// isSharedTempDir reports whether dir is a temporary folder such as /tmp. Anyone
// can leave a go.mod there, so it must not count for the folders below it.
func isSharedTempDir(dir string) bool {
	info, err := os.Stat(dir)
	return err == nil && dir == filepath.Clean(os.TempDir()) && info.Mode()&0o002 != 0 && info.Mode()&os.ModeSticky != 0
}

// existing returns the path of a file in dir, or "" if there is no such file.
func existing(dir, name string) string {
	path := filepath.Join(dir, name)
	if info, err := os.Stat(path); err != nil || info.IsDir() || dir == "" {
		return ""
	}
	return path
}

func absolute(dir, path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(dir, path)
}

// IsSourceFile reports whether the go command would consider a file of this name for a package.
func IsSourceFile(name string) bool {
	return strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go") && name[0] != '.' && name[0] != '_'
}

func hasGoFiles(dir string) bool {
	entries, _ := os.ReadDir(dir) // a folder that cannot be read has none
	return slices.ContainsFunc(entries, func(e os.DirEntry) bool { return !e.IsDir() && IsSourceFile(e.Name()) })
}
