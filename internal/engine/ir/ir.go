// Package ir defines the typed instructions that package lower makes from Go
// source, and that the two back ends, yaegi and the machine, run.
//
// A function is a flat list of instructions, with labels and jumps in place of
// Go's control statements. Generics are instantiated, constants are folded, and
// every conversion is written out. Types are [reflect.Type] values, and all data
// is laid out as in compiled Go, so it passes to and from libraries unchanged.
// Two types with the same layout can stand for each other, except where an
// instruction's description says that it uses the type.
//
// Rare operations, such as those on channels, have no instruction. They are
// calls to compiled functions of package run.
package ir

import (
	"go/token"
	"reflect"
)

// An Op is the operation of an instruction.
type Op uint8

// The instruction set. In the descriptions, d and e are the destinations (Dst)
// and a, b and c are the arguments (Args). An instruction reads all of its
// arguments before it writes a destination, and panics where Go would.
const (
	// Control.

	Label      Op = iota // marks Target
	Jump                 // goto Target
	JumpIf               // if a Operator b { goto Target }; Operator is a comparison
	JumpUnless           // if !(a Operator b) { goto Target }; only for floats, which have NaNs
	Return               // return a, b, ...

	// Values.

	Move    // d = a
	Address // d = &a; a is a path, not a whole variable
	Unary   // d = Operator a, for - ^ !
	Binary  // d = a Operator b, on numbers
	Convert // d = T(a), to or from a float or a complex number, or to or from a string
	Concat  // d = a + b + ..., on strings; d shares no memory with them
	New     // d = new(T), where d is a *T

	// Slices.

	Slice       // d = a[b:c] or a[b:c:max]; a is a slice, a string or a pointer to an array
	MakeSlice   // d = make(T, a, b)
	SliceOf     // d = T{a, b, ...}
	Append      // d = append(a, b)
	AppendSlice // d = append(a, b...); b is a slice or a string
	Copy        // d = copy(a, b); b is a slice or a string

	// Maps. These use the type of the map.

	MakeMap   // d = make(T, a)
	MapLen    // d = len(a)
	MapGet    // d = a[b], or d, e = a[b]
	MapSet    // a[b] = c
	MapAdd    // a[b] += c, on integers
	MapDelete // delete(a, b)
	MapNext   // d = a.Next() on a *reflect.MapIter; further destinations get the key and the element

	// Interfaces. These use the types of a and d.

	Box    // d = a, where d is an interface and a is not
	Assert // d, e = a.(T)

	// Functions. A variadic function gets its last arguments as a slice.

	Call       // d, e, ... = a(b, c, ...)
	CallMethod // d, e, ... = a.M(b, c, ...), where M is method number Method of the interface a
	Closure    // d = Func, with a, b, ... copied into its Captures
)

// An Instr is one instruction.
type Instr struct {
	Op   Op
	Dst  []*Operand
	Args []*Operand
	Pos  token.Pos

	Operator token.Token
	Target   int // the number of a label
	Method   int
	Func     *Func
	Callee   Callee
}

// A Callee says what is known of the function that a call reaches. It decides
// whether an interrupt ends the goroutine at the call, as it does in a loop.
type Callee uint8

const (
	// AnyCallee may wait, and may return early because of an interrupt.
	AnyCallee Callee = iota
	// Computation only computes, so it never learns of an interrupt before the engine does.
	Computation
	// Atomic is never interrupted: it is very short, or takes or releases a lock.
	Atomic
)

// A Func is a function. A method has its receiver as the first parameter.
type Func struct {
	Source
	Type     reflect.Type
	Params   []*Var
	Captures []*Var // variables that a [Closure] instruction sets
	Code     []Instr
	// Resume is the label at which a call goes on after a deferred call has
	// recovered from a panic. It is 0 if the function defers nothing. Only the
	// code that runs the deferred calls and returns comes after this label.
	Resume int

	// Compiled is set by [Backend.Compile].
	Compiled Code
}

// A Source says where a function comes from, for traces and profiles.
type Source struct {
	Name  string // as the runtime would call it: "main.(*T).M", "main.f.func1"
	Title string // as a trace calls it: "T.M", or "" for a cell's own statements
	Files *token.FileSet
	// A Hidden function is part of the standard library's generic code. A
	// Wrapper is made by lower, and only passes a call on. Traces show neither.
	Hidden, Wrapper bool
}

// HasLoop reports whether f has a jump backwards.
func (f *Func) HasLoop() bool {
	passed := map[int]bool{}
	for _, in := range f.Code {
		switch in.Op {
		case Label:
			passed[in.Target] = true
		case Jump, JumpIf, JumpUnless:
			if passed[in.Target] {
				return true
			}
		}
	}
	return false
}
