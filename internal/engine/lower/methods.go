package lower

import (
	"errors"
	"go/types"
	"reflect"
	"slices"
	"strings"

	"github.com/lzwlab/lzwlab/internal/engine/rtype"
	"github.com/lzwlab/lzwlab/internal/engine/run"
)

// A target is the method that a selector reaches, and the way to its receiver.
type target struct {
	path []int      // of embedded fields, as go/types counts them
	recv types.Type // what the method takes: the last field, its address or what it points to
	sig  *types.Signature

	// One of these is set.
	routine  *routine
	compiled reflect.Value
	index    int // in the table of the interface recv, if the others are not set
}

func hasPointerReceiver(m *types.Func) bool { return isPointer(m.Signature().Recv().Type()) }

// namedIn returns the named type that t is or points to, or nil.
func namedIn(t types.Type) *types.Named {
	named, _ := types.Unalias(indirect(t)).(*types.Named)
	return named
}

// indirect returns what t points to, or t if it is not a pointer.
func indirect(t types.Type) types.Type {
	if isPointer(t) {
		return elemOf(t)
	}
	return t
}

// resolve finds the method of t that has the name of m.
func (c *Compiler) resolve(t types.Type, m *types.Func) *target {
	obj, path, _ := types.LookupFieldOrMethod(t, true, m.Pkg(), m.Name())
	m = obj.(*types.Func)
	to := &target{sig: m.Signature()}
	t = indirect(t)
	// A library's struct has all its promoted methods compiled, and may hide the fields that they come from.
	for ; len(path) > 1 && !c.isCompiled(t); path = path[1:] {
		to.path = append(to.path, path[0])
		t = indirect(t.Underlying().(*types.Struct).Field(path[0]).Type())
	}
	to.recv = t
	if isInterface(t) {
		to.index = c.tableIndex(t, m)
		return to
	}
	if types.NewMethodSet(t).Lookup(m.Pkg(), m.Name()) == nil {
		to.recv = types.NewPointer(t)
	}
	switch {
	case !c.isCompiled(t):
		named := c.withSource(namedIn(t))
		obj, _, _ = types.LookupFieldOrMethod(named, true, m.Pkg(), m.Name())
		to.routine = c.routineFor(obj.(*types.Func), slices.Collect(named.TypeArgs().Types()))
	case m.Exported():
		to.compiled = rtype.View(c.compiledMethod(to.recv, m), c.plain(withReceiver(to.recv, to.sig)))
	default: // only its own package can call it, through an interface
		to.compiled = c.hiddenMethod(to.recv, m)
	}
	return to
}

func (c *Compiler) hiddenMethod(recv types.Type, m *types.Func) reflect.Value {
	inter := rtype.Declare("interface", "", reflect.TypeFor[error](), 0)
	inter.DefineInterface([]rtype.Method{c.describeMethod(m)})
	r, byWord := c.real(recv), c.plain(withReceiver(pointerType, m.Signature()))
	return reflect.MakeFunc(c.plain(withReceiver(recv, m.Signature())), func(args []reflect.Value) []reflect.Value {
		args[0] = reflect.ValueOf(rtype.Words(args[0].Interface()).Data)
		return rtype.Func(byWord, rtype.MethodAt(rtype.Table(inter.Type(), r), 0)).Call(args)
	})
}

func (c *Compiler) tableIndex(inter types.Type, m *types.Func) int {
	r := c.real(inter)
	for i := range r.NumMethod() {
		if found := r.Method(i); found.Name == m.Name() && (m.Exported() || found.PkgPath == m.Pkg().Path()) {
			return i
		}
	}
	panic("no method " + m.Name() + " in " + r.String())
}

// methodBody returns a method of t as the body of a function whose first parameter is a t.
func (c *Compiler) methodBody(t types.Type, m *types.Func) rtype.Body {
	to := c.resolve(t, m)
	var path []int
	for _, i := range to.path {
		s := indirect(t).Underlying().(*types.Struct)
		path, t = append(path, c.fieldIndex(s, i)), s.Field(i).Type()
	}
	var call rtype.Body
	switch {
	case to.routine != nil:
		call = to.routine.call
	case to.compiled.IsValid():
		call = to.compiled.Call
	default:
		byWord := c.plain(withReceiver(pointerType, to.sig))
		call = func(args []reflect.Value) []reflect.Value {
			method := rtype.Func(byWord, rtype.MethodAt(args[0].Field(0).UnsafePointer(), to.index))
			args[0] = args[0].Field(1)
			return method.Call(args)
		}
	}
	have, want := isPointer(t), isPointer(to.recv)
	return func(args []reflect.Value) []reflect.Value {
		recv := args[0]
		for _, i := range path {
			recv = follow(recv).Field(i)
		}
		switch {
		case have && !want:
			recv = follow(recv)
		case want && !have:
			recv = recv.Addr()
		}
		args[0] = recv
		return call(args)
	}
}

// follow returns what v points to, or v if it is not a pointer.
func follow(v reflect.Value) reflect.Value {
	if v.Kind() != reflect.Pointer {
		return v
	}
	if v.IsNil() {
		run.Fault(run.NilFault)
	}
	return v.Elem()
}

// methodsOf lists the methods that belong in the table of t, in its order.
func methodsOf(t types.Type) (methods []*types.Func) {
	if isInterface(t) {
		return nil
	}
	for selection := range types.NewMethodSet(t).Methods() {
		methods = append(methods, selection.Obj().(*types.Func))
	}
	slices.SortStableFunc(methods, func(a, b *types.Func) int {
		switch {
		case a.Exported() == b.Exported():
			return strings.Compare(a.Name(), b.Name())
		case a.Exported():
			return -1
		}
		return 1
	})
	return methods
}

func (c *Compiler) describeMethod(m *types.Func) rtype.Method {
	described := rtype.Method{Name: m.Name(), Type: c.refer(m.Type())}
	if !m.Exported() {
		described.PkgPath = m.Pkg().Path()
	}
	return described
}

// setMethods fills the tables of a new type and of the pointer to it.
func (c *Compiler) setMethods(t types.Type, d, pointer *rtype.Draft) {
	byPointer := map[string]rtype.Entry{}
	table := func(recv types.Type) (methods []rtype.Method) {
		for _, m := range methodsOf(recv) {
			sig := withReceiver(recv, m.Signature())
			plain := c.plain(sig)
			entry, err := rtype.NewEntry(reflect.MakeFunc(plain, c.methodBody(recv, m)))
			if errors.Is(err, rtype.ErrNoEntries) {
				c.refuse("a session with more than %d methods", rtype.MaxEntries/2)
			}
			method := c.describeMethod(m)
			method.ByValue, method.ByWord = entry, entry
			if recv != t {
				byPointer[m.Id()] = entry
			} else if !rtype.IsWord(d.Type()) {
				method.ByWord = byPointer[m.Id()]
			}
			methods = append(methods, method)
		}
		return methods
	}
	pointer.SetMethods(table(types.NewPointer(t)))
	d.SetMethods(table(t))
}
