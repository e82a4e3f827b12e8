package lower

import (
	"fmt"
	"go/types"
	"reflect"
	"strings"
)

// A function is one function of lowered code, while it is written. A
// declaration becomes several if it has closures, deferred calls or loops over
// functions.
type function struct {
	*Compiler
	*instance
	parent *function // whose variables it can capture
	frame  *frame

	name     string
	direct   bool // it may call by name; see asCallee
	finished bool
	params   []string // as declared
	results  []types.Type
	locals   map[*types.Var]value
	captures []*types.Var
	decls    []string

	// Temporaries are reused, since yaegi allocates all of a function's variables at each call.
	busy []value
	idle map[reflect.Type][]string

	lines      []line
	cold       []line // the paths that panic
	end        *label
	loops      int // how many loops are around the code being written
	markedLine int
	pinned     bool // operands are copied, since assignments will come before their use

	targets []branchTarget
	labels  map[types.Object]*label
	yield   *yieldState // if it is the body of a loop over a function
}

// A line is a statement, a jump or a label.
type line struct {
	text  string // with a jump, it has a %s for the label
	dest  string // the temporary that text is assigned to, if any
	jump  *label
	label *label
}

// A label is a place to jump to.
type label struct {
	owner *function
	name  string
	same  *label // it stands at the same place as this one
}

func (c *Compiler) newFunction(in *instance, parent *function) *function {
	f := &function{
		Compiler: c, instance: in, parent: parent, name: c.fresh("Fn"),
		locals: map[*types.Var]value{}, idle: map[reflect.Type][]string{}, labels: map[types.Object]*label{},
	}
	f.end = f.newLabel()
	if parent == nil {
		f.analyse()
	} else {
		f.frame, f.labels, f.targets = parent.frame, parent.labels, parent.targets
	}
	return f
}

func (f *function) emitLine(l line) { f.lines = append(f.lines, l) }

func (f *function) emit(format string, args ...any) {
	f.emitLine(line{text: fmt.Sprintf(format, args...)})
}

// compute assigns one operation to a new temporary.
func (f *function) compute(t types.Type, format string, args ...any) value {
	v := f.temp(t)
	f.emitLine(line{dest: v.code, text: fmt.Sprintf(format, args...)})
	return v
}

// declareLocal adds a variable of lowered code.
func (f *function) declareLocal(prefix string, t reflect.Type) string {
	name := f.fresh(prefix)
	f.decls = append(f.decls, "var "+name+" "+f.typeName(t))
	return name
}

// temp returns a temporary, which may hold anything, and lasts until release.
func (f *function) temp(t types.Type) value {
	plain := f.plain(t)
	v := value{typ: t, class: temporary}
	if idle := f.idle[plain]; len(idle) > 0 {
		v.code, f.idle[plain] = idle[len(idle)-1], idle[:len(idle)-1]
	} else {
		v.code = f.declareLocal("t", plain)
	}
	f.busy = append(f.busy, v)
	return v
}

// release frees the temporaries that were taken since there were n.
func (f *function) release(n int) {
	for _, v := range f.busy[n:] {
		plain := f.plain(v.typ)
		f.idle[plain] = append(f.idle[plain], v.code)
	}
	f.busy = f.busy[:n]
}

func (f *function) newLabel() *label { return &label{owner: f, name: f.fresh("L")} }

func (f *function) place(l *label) {
	f.markedLine = 0
	if n := len(f.lines); n > 0 && f.lines[n-1].label != nil {
		l.same = f.lines[n-1].label
		return
	}
	f.emitLine(line{label: l})
}

func (f *function) jump(l *label) {
	if l.owner != f {
		f.leaveLoopBody(l)
		return
	}
	f.emitLine(line{text: "goto %s", jump: l})
}

// jumpIf jumps to a label of this function if a variable or a comparison is as wanted.
func (f *function) jumpIf(condition string, want bool, l *label) {
	// Each comparison in a condition costs an allocation at each call, and an
	// assignment to a temporary costs a step each time that it is reached.
	if f.loops == 0 && strings.Contains(condition, " ") {
		defer f.release(len(f.busy))
		condition = f.compute(boolType, "%s", condition).code
	}
	if want {
		f.emitLine(line{text: "if " + condition + " { goto %s }", jump: l})
	} else {
		f.emitLine(line{text: "if " + condition + " {} else { goto %s }", jump: l})
	}
}

// failIf runs fail, which panics, if any of the conditions holds.
func (f *function) failIf(fail func(), conditions ...string) {
	if len(conditions) == 0 {
		return
	}
	l := f.newLabel()
	for _, condition := range conditions {
		f.jumpIf(condition, true, l)
	}
	lines, marked := f.lines, f.markedLine
	f.lines = nil
	f.place(l)
	f.mark(f.pos)
	fail()
	f.cold, f.lines, f.markedLine = append(f.cold, f.lines...), lines, marked
}

// signature returns the parameters and results, as lowered code declares them.
func (f *function) signature() string {
	var results []string
	for _, t := range f.results {
		results = append(results, f.typeName(f.plain(t)))
	}
	text := "(" + strings.Join(f.params, ", ") + ")"
	if results != nil {
		text += " (" + strings.Join(results, ", ") + ")"
	}
	return text
}

// text returns the signature and the body. The declarations are jumped over,
// since yaegi zeroes all variables at a call, and would do so again.
func (f *function) text() string {
	f.place(f.end)
	var b strings.Builder
	b.WriteString(f.signature() + " {\n")
	start := f.newLabel()
	if f.lines[0].label != nil {
		start = f.lines[0].label
	} else {
		f.lines = append([]line{{label: start}}, f.lines...)
	}
	fmt.Fprintf(&b, "goto %s\n%s\n", start.name, strings.Join(f.decls, "\n"))
	for _, l := range append(f.cold, f.lines...) {
		switch {
		case l.label != nil:
			b.WriteString(l.label.name + ":")
		case l.jump != nil && l.jump.same != nil:
			fmt.Fprintf(&b, l.text, l.jump.same.name)
		case l.jump != nil:
			fmt.Fprintf(&b, l.text, l.jump.name)
		case l.dest != "":
			b.WriteString(l.dest + " = " + l.text)
		default:
			b.WriteString(l.text)
		}
		b.WriteByte('\n')
	}
	return b.String() + "{}\n}"
}

// finish adds a function that captures nothing to the unit.
func (f *function) finish() { f.addFile("func " + f.name + f.text()) }

func (f *function) addFile(text string) {
	f.finished = true
	f.files = append(f.files, loweredFile{text, f.pos})
}
