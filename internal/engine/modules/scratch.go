package modules

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"
	"golang.org/x/mod/module"
	"golang.org/x/mod/semver"
)

// LabModule is the path of lzwlab's own module, whose packages are built in.
const LabModule = "github.com/lzwlab/lzwlab"

// importsFile imports the packages that cells have fetched, so that "go mod tidy" keeps their modules.
const importsFile = "imports.go"

// scratchFiles are the files of the scratch module that an import can change.
var scratchFiles = []string{"go.mod", "go.sum", importsFile}

// requirements are the directives of the user's modules that decide the versions of other modules.
type requirements struct {
	require map[string]string // versions by module path
	replace map[module.Version]module.Version
	exclude []module.Version
}

// requirements merges the directives of the user's workspaces. Within one, the
// highest version of a module counts. Between them, the first workspace wins.
func (r *Resolver) requirements() *requirements {
	all := &requirements{require: map[string]string{}, replace: map[module.Version]module.Version{}}
	for i, w := range slices.Backward(r.workspaces) {
		versions := map[string]string{}
		for _, m := range slices.Concat(w.replaced, w.main) {
			if m.dir == filepath.Clean(r.Scratch) {
				continue
			}
			for _, require := range m.file.Require {
				if mod := require.Mod; semver.Compare(mod.Version, versions[mod.Path]) > 0 {
					versions[mod.Path] = mod.Version
				}
			}
			for _, exclude := range m.file.Exclude {
				all.exclude = append(all.exclude, exclude.Mod)
			}
			for _, replace := range m.file.Replace {
				if replace.Old.Path == LabModule { // the go command would not find the version that m requires
					all.replace[replace.Old] = withAbsoluteFolder(m.dir, replace).New
				}
			}
		}
		maps.Copy(all.require, versions)
		if i == 0 {
			continue // the scratch module has its own replace directives already
		}
		for _, replace := range slices.Backward(w.replaces) {
			all.replace[replace.Old] = replace.New
		}
	}
	// The toolchain is never asked for the packages of these modules.
	delete(all.require, LabModule)
	for _, m := range r.localModules() {
		delete(all.require, m.path)
	}
	return all
}

// provider returns the longest required module path that an import path is within, or "".
func (req *requirements) provider(path string) (longest string) {
	for required := range req.require {
		if Within(path, required) && len(required) > len(longest) {
			longest = required
		}
	}
	return longest
}

// PrepareScratch makes the scratch module if there is none, and copies the
// user's requirements and checksums to it if they have changed. What a cell
// has since done with "go get" stays until then.
func (r *Resolver) PrepareScratch(ctx context.Context) error {
	if existing(r.Scratch, "go.mod") == "" {
		r.inherited = nil
		if err := os.MkdirAll(r.Scratch, 0o700); err != nil {
			return err
		}
		if _, err := r.runGo(ctx, OfflineEnv(), nil, "mod", "init", "cells"); err != nil {
			return err
		}
	}
	old, wanted := r.inherited, r.requirements()
	if reflect.DeepEqual(old, wanted) {
		return nil
	}
	if old == nil {
		old = &requirements{}
	}
	err := r.editScratch(func(file *modfile.File) error { return inherit(file, old, wanted) })
	if err != nil {
		return err
	}
	r.inherited = wanted
	return r.copySums()
}

// inherit changes the directives in file that differ between old and wanted.
func inherit(file *modfile.File, old, wanted *requirements) error {
	var errs []error
	for from := range old.replace {
		if _, stays := wanted.replace[from]; !stays {
			errs = append(errs, file.DropReplace(from.Path, from.Version))
		}
	}
	for from, to := range wanted.replace {
		if old.replace[from] != to {
			errs = append(errs, file.AddReplace(from.Path, from.Version, to.Path, to.Version))
		}
	}
	for path, version := range wanted.require {
		if old.require[path] != version {
			errs = append(errs, file.AddRequire(path, version))
		}
	}
	for _, excluded := range wanted.exclude {
		errs = append(errs, file.AddExclude(excluded.Path, excluded.Version))
	}
	return errors.Join(errs...)
}

// copySums adds the lines of the user's checksum files to the scratch module's.
func (r *Resolver) copySums() error {
	var lines []string
	for _, w := range r.workspaces {
		for _, name := range w.sums {
			sums, _ := readText(name) // most of these files do not exist
			for line := range strings.Lines(string(sums)) {
				lines = append(lines, strings.TrimSpace(line)+"\n")
			}
		}
	}
	own, _ := os.ReadFile(filepath.Join(r.Scratch, "go.sum"))
	lines = slices.AppendSeq(lines, strings.Lines(string(own)))
	slices.Sort(lines)
	return os.WriteFile(filepath.Join(r.Scratch, "go.sum"), []byte(strings.Join(slices.Compact(lines), "")), 0o666)
}

func (r *Resolver) editScratch(edit func(*modfile.File) error) error {
	name := filepath.Join(r.Scratch, "go.mod")
	m, err := readModule(name)
	if err != nil {
		return err
	}
	if err := edit(m.file); err != nil {
		return err
	}
	m.file.SortBlocks()
	m.file.Cleanup()
	return os.WriteFile(name, modfile.Format(m.file.Syntax), 0o666)
}

// ResetScratch forgets the modules that cells have added to the scratch module.
func (r *Resolver) ResetScratch() error {
	var errs []error
	for _, name := range scratchFiles {
		if path := existing(r.Scratch, name); path != "" {
			errs = append(errs, os.Remove(path))
		}
	}
	r.listing = listing{}
	return errors.Join(errs...)
}

// FixWork adds a replace directive to the scratch module for each module that
// its go.work file uses, because "go get" ignores go.work. It returns those modules' folders by path.
func (r *Resolver) FixWork(ctx context.Context) (map[string]string, error) {
	if existing(r.Scratch, "go.work") == "" || r.err != nil {
		return nil, r.err
	}
	if err := r.PrepareScratch(ctx); err != nil {
		return nil, err
	}
	folders := map[string]string{}
	return folders, r.editScratch(func(file *modfile.File) error {
		var errs []error
		for _, m := range r.workspaces[0].main {
			if m.dir != filepath.Clean(r.Scratch) {
				folders[m.path] = m.dir
				errs = append(errs, file.AddReplace(m.path, "", m.dir, ""))
			}
		}
		return errors.Join(errs...)
	})
}

func (r *Resolver) writeImports(paths []string) error {
	text := "// Package main lists the packages that cells have fetched.\npackage main\n\n"
	for _, path := range paths {
		text += fmt.Sprintf("import _ %q\n", path)
	}
	return os.WriteFile(filepath.Join(r.Scratch, importsFile), []byte(text), 0o666)
}

// saveScratch returns a function that puts the scratch module's files back as they are now.
func (r *Resolver) saveScratch() (restore func()) {
	saved := map[string][]byte{}
	for _, name := range scratchFiles {
		path := filepath.Join(r.Scratch, name)
		saved[path], _ = os.ReadFile(path) // nil if there is no such file
	}
	return func() {
		for path, data := range saved { // the next go command reports a folder that cannot be written
			if data == nil {
				_ = os.Remove(path)
			} else {
				_ = os.WriteFile(path, data, 0o666)
			}
		}
	}
}

// Checkpoint returns a function that forgets the modules that are fetched from now on.
func (r *Resolver) Checkpoint() (rollBack func()) {
	if r.Scratch == "" {
		return func() {}
	}
	restore, inherited, listed := r.saveScratch(), r.inherited, r.listing
	listed.locations = maps.Clone(listed.locations)
	return func() {
		restore()
		r.inherited, r.listing = inherited, listed
	}
}
