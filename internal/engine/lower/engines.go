package lower

import (
	"fmt"
	"os"
	"reflect"
	"runtime"
	"slices"

	"github.com/lzwlab/lzwlab/internal/engine/ir"
	"github.com/lzwlab/lzwlab/internal/engine/machine"
	"github.com/lzwlab/lzwlab/internal/engine/yaegi"
)

// engines says which back end runs what.
type engines struct {
	forFuncs ir.Backend // functions and loops
	forOnce  ir.Backend // straight-line code that runs once
	refusal  *Refusal   // if the setting is wrong

	isFallback, hasLooped bool // see SlowNotice
}

// chooseEngines follows LZWLAB_ENGINE, which can give everything to one back end.
func chooseEngines() engines {
	e := engines{forFuncs: yaegi.Backend{}, forOnce: yaegi.Backend{}}
	switch name := os.Getenv("LZWLAB_ENGINE"); {
	case name == "yaegi":
	case name != "" && name != "machine":
		e.refusal = &Refusal{Construct: fmt.Sprintf("LZWLAB_ENGINE=%q", name), Advice: "set it to yaegi or machine, or leave it unset"}
	case machine.Available() && name == "machine":
		e.forFuncs, e.forOnce = machine.Backend{}, machine.Backend{}
	case machine.Available():
		e.forFuncs = machine.Backend{}
	case name == "machine":
		e.refusal = &Refusal{Construct: "LZWLAB_ENGINE=machine", Advice: limitedBuild()}
	default:
		e.isFallback = hasMachine
	}
	return e
}

func (e *engines) usesMachine() bool { return e.forFuncs == machine.Backend{} }

// compile compiles a unit. With LZWLAB_DISASSEMBLE set, it prints what each function has become.
func (e *engines) compile(funcs, once []*ir.Func) {
	e.hasLooped = e.hasLooped || e.isFallback && slices.ContainsFunc(funcs, (*ir.Func).HasLoop)
	e.forFuncs.Compile(funcs)
	e.forOnce.Compile(once)
	if os.Getenv("LZWLAB_DISASSEMBLE") == "" {
		return
	}
	for _, f := range slices.Concat(funcs, once) {
		fmt.Fprintln(os.Stderr, f)
		if listing, ok := f.Compiled.(fmt.Stringer); ok {
			fmt.Fprintln(os.Stderr, listing)
		}
	}
}

// SlowNotice returns what to tell the user if the machine should run here but
// cannot. It does so once, after the first cell with a loop, and otherwise returns "".
func (e *engines) SlowNotice() string {
	if !e.isFallback || !e.hasLooped {
		return ""
	}
	e.isFallback = false
	return "the cells' own loops run many times slower than usual, because " + limitedBuild()
}

const hasMachine = runtime.GOARCH == "amd64" || runtime.GOARCH == "arm64"

// newestKnownGo is the newest release of Go on which all the checks of package rtype are known to pass.
const newestKnownGo = "go1.27.0"

// limitedBuild says why a check of package rtype has failed, and what to do about it.
func limitedBuild() string {
	if !hasMachine {
		return "lzwlab is complete only on amd64 and arm64, and this is " + runtime.GOARCH
	}
	advice := fmt.Sprintf("this lzwlab does not recognise the internals of %s, with which it was built. "+
		"For a full one, run this in a clone: GOTOOLCHAIN=%s go install ./cmd/lzwlab", runtime.Version(), newestKnownGo)
	if setting := os.Getenv("LZWLAB_PORTABLE"); setting != "" {
		advice += " (and unset LZWLAB_PORTABLE)"
	}
	return advice
}

// IsInterpreted reports whether fn is a func value that a back end runs.
func IsInterpreted(fn any) bool {
	v := reflect.ValueOf(fn)
	return v.Kind() == reflect.Func && !v.IsNil() && (machine.Runs(v) || yaegi.Runs(v))
}
