package lower

import (
	"go/ast"
	"go/token"
	"go/types"
	"reflect"
	"strings"

	"github.com/lzwlab/lzwlab/internal/engine/run"
)

// markers holds the last place that each lowered function has reached. It is
// also yaegi's standard error, where yaegi names each function that a panic leaves.
type markers map[string]*run.Marker

func (m markers) Write(line []byte) (int, error) {
	_, name, _ := strings.Cut(string(line), "panic: main.")
	if end := strings.IndexAny(name, ".("); end > 0 {
		run.Unwind(m[name[:end]].Site())
	}
	return len(line), nil
}

// mark records the line of an operation that may panic.
func (f *function) mark(pos token.Pos) {
	place := f.fset.Position(pos)
	if f.hidden || place.Line == f.markedLine {
		return
	}
	f.markedLine = place.Line
	if f.markers[f.name] == nil {
		f.markers[f.name] = run.NewMarker()
	}
	marker, site := f.markers[f.name], f.site(pos)
	if run.RaceDetector {
		f.emit("%s(%s)", f.bindOnce(marker, func() reflect.Value { return reflect.ValueOf(marker.Set) }), site)
	} else {
		f.emit("%s = %s", f.bindOnce(marker, marker.Variable), site)
	}
}

// markExit notes the line of a call to os.Exit or log.Fatal, which leave by no panic that markers would see.
func (f *function) markExit(e *ast.CallExpr) {
	selector, ok := ast.Unparen(e.Fun).(*ast.SelectorExpr)
	if !ok {
		return
	}
	if fn, ok := f.info.Uses[selector.Sel].(*types.Func); ok && run.Exits(fn.FullName()) {
		site := &run.Site{Func: f.title, Pos: f.fset.Position(e.Lparen)}
		f.native(func() { run.WillExit(site) }, nil)
	}
}

// site returns the name of a *run.Site, which is blank in the library's code.
func (f *function) site(pos token.Pos) string {
	if f.hidden {
		return f.bind(reflect.ValueOf(&run.Site{}))
	}
	return f.bind(reflect.ValueOf(&run.Site{Func: f.title, Pos: f.fset.Position(pos)}))
}

// poll gives an interrupt, or the guard on the stack, a chance to end the goroutine.
func (f *function) poll() {
	f.emit("if %s != nil { %s }", f.bindOnce("due", run.Due), f.pollCall())
}

// pollAndJump is poll and then jump, in fewer steps.
func (f *function) pollAndJump(l *label) {
	f.jumpIf(f.bindOnce("due", run.Due)+" == nil", true, l)
	f.emit("%s", f.pollCall())
	f.jump(l)
}

func (f *function) pollCall() string {
	return f.bindOnce("poll", func() reflect.Value { return reflect.ValueOf(run.Poll) }) + "(" + f.site(f.pos) + ")"
}
