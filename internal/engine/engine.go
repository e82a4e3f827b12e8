// Package engine runs cells of Go on yaegi, with the results of compiled Go.
//
// It is a front end. This package parses a cell, checks it with go/types
// against what earlier cells have declared, and keeps the declarations.
// Package lower rewrites it into a subset that yaegi runs correctly, on types
// that package rtype makes, and package run serves it while it runs.
package engine

import (
	"context"
	"fmt"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/lzwlab/lzwlab/internal/base/interrupt"
	"github.com/lzwlab/lzwlab/internal/engine/lower"
	"github.com/lzwlab/lzwlab/internal/engine/run"
)

// An Interpreter holds the declarations and values of a series of cells. Its
// methods may be called at any time, but Eval by one goroutine at a time.
type Interpreter struct {
	lib           Library
	background    func(*Error)
	deadlockAfter time.Duration

	mu       sync.Mutex // not held while a cell runs
	fset     *token.FileSet
	pkg      *types.Package
	compiler *lower.Compiler
	declared map[string]*declaration
	users    map[string]map[string]bool // the declarations that depend on each name
	groups   []*run.Group               // that may still have goroutines
}

// New returns an interpreter with nothing declared.
func New(opts Options) *Interpreter {
	in := &Interpreter{
		lib: opts.Library, background: opts.Background, deadlockAfter: run.DeadlockAfter,
		fset: token.NewFileSet(), pkg: types.NewPackage("main", "main"),
		declared: map[string]*declaration{}, users: map[string]map[string]bool{},
	}
	in.compiler = lower.NewCompiler(in.lib, in.fset, in.pkg)
	return in
}

// Eval runs a cell. Its error is an [*Error]. When ctx ends, the cell and the
// goroutines that it has started are stopped, and what it has done so far stays.
func (in *Interpreter) Eval(ctx context.Context, cell Cell) error {
	p, err := in.compile(ctx, cell, nil)
	if err != nil {
		return err
	}
	for _, note := range p.notes {
		if cell.Note != nil {
			cell.Note(note)
		}
	}
	group := run.NewGroup(func(f *run.Failure) {
		if in.background != nil {
			in.background(runError(f))
		}
	})
	stopFiring := context.AfterFunc(ctx, interrupt.Fire)
	defer in.watch(group)()
	failure := group.Run(ctx, p.run)
	stopFiring()

	in.mu.Lock()
	defer in.mu.Unlock()
	in.settle(p)
	in.groups = slices.DeleteFunc(append(in.groups, group), (*run.Group).Idle)
	if failure != nil {
		return runError(failure)
	}
	return nil
}

// watch looks out for a deadlock, where one can be told from a long wait.
func (in *Interpreter) watch(group *run.Group) (stop func()) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if in.compiler.MayBeWoken() {
		return func() {}
	}
	return group.WatchForDeadlock(in.groups, in.deadlockAfter)
}

// compile checks and lowers a cell as if the removed names had never been declared.
func (in *Interpreter) compile(ctx context.Context, cell Cell, removed []string) (p *program, err *Error) {
	in.mu.Lock()
	defer in.mu.Unlock()
	defer func() {
		if r := recover(); r != nil {
			err = unsupported(token.Position{Filename: cell.Name, Line: 1}, fmt.Sprintf("this cell, which it failed to check (%v),", r))
		}
	}()
	s, errs := parse(in.fset, cell)
	var c *checking
	if errs == nil {
		c, errs = in.check(s, removed, false)
	}
	switch {
	case errs != nil:
		errs[0].More = errs[1:]
		return nil, errs[0]
	case ctx.Err() != nil:
		return nil, runError(run.Interruption())
	}
	return c.compile(cell)
}

// Analyze type-checks a cell as far as it can, and changes nothing. It returns nil if it learns nothing.
func (in *Interpreter) Analyze(cell Cell) (a *Analysis) {
	in.mu.Lock()
	defer in.mu.Unlock()
	defer func() { _ = recover() }() // the parser's guesses at unfinished code can be too much for go/types
	s, _ := parse(in.fset, cell)
	c, _ := in.check(s, nil, true)
	a = &Analysis{Fset: in.fset, Package: in.pkg, Info: c.info, source: s}
	for p, file := range s.files {
		if file != nil {
			a.Files = append(a.Files, file)
			a.Info.Scopes[file] = a.Info.Scopes[c.checked[p]]
		}
	}
	return a
}

// Declarations lists what is declared, by name.
func (in *Interpreter) Declarations() (list []Declaration) {
	in.mu.Lock()
	defer in.mu.Unlock()
	for _, name := range slices.Sorted(maps.Keys(in.declared)) {
		d := in.declared[name]
		list = append(list, Declaration{Name: name, Kind: d.kind, Object: d.obj, Path: d.path, Doc: d.doc})
	}
	return list
}

// Remove forgets a declaration, and a type's methods with it. What depends on
// it no longer compiles, until it is declared again.
func (in *Interpreter) Remove(name string) error {
	in.mu.Lock()
	d := in.declared[name]
	removed := []string{name}
	for user := range in.users[name] {
		if strings.HasPrefix(user, name+".") {
			removed = append(removed, user)
		}
	}
	in.mu.Unlock()
	if d == nil {
		return fmt.Errorf("%s is not declared", name)
	}
	p, err := in.compile(context.Background(), Cell{}, removed)
	if err != nil {
		return err
	}
	run.NewGroup(nil).Run(context.Background(), p.run) // a variable may be initialised again
	in.mu.Lock()
	defer in.mu.Unlock()
	for _, name := range removed {
		in.store(name, nil)
	}
	p.names = removed
	in.settle(p)
	return nil
}

// Close stops the goroutines that cells have left running.
func (in *Interpreter) Close() {
	in.mu.Lock()
	defer in.mu.Unlock()
	for _, group := range in.groups {
		group.Interrupt()
	}
	in.groups = nil
}

// Exit ends the cell that called it, as os.Exit does in a cell.
func Exit(status int) { run.Exit(status) }

func compileError(pos token.Position, message string) *Error {
	return &Error{Kind: Compile, Message: message, Pos: pos, Status: 1}
}

func unsupported(pos token.Position, construct string) *Error {
	message := construct + " is not supported by the interpreter; GoNB (github.com/janpfeifer/gonb) runs cells with the Go compiler"
	return &Error{Kind: Unsupported, Message: message, Pos: pos, Status: 1}
}

func runError(f *run.Failure) *Error {
	kinds := map[run.Cause]Kind{run.Panicked: Panic, run.Exited: Exited, run.Interrupted: Interrupted}
	e := &Error{Kind: kinds[f.Cause], Message: f.Message, Status: f.Status}
	for _, site := range f.Trace {
		e.Stack = append(e.Stack, Frame(*site))
	}
	if e.Stack != nil {
		e.Pos = e.Stack[0].Pos
	}
	return e
}
