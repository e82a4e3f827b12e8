package machine

import (
	"reflect"
	"sync/atomic"
	"unsafe"

	"github.com/lzwlab/lzwlab/internal/engine/ir"
	"github.com/lzwlab/lzwlab/internal/engine/rtype"
	"github.com/lzwlab/lzwlab/internal/engine/run"
)

// A funcWord is the one word of a func value.
type funcWord = unsafe.Pointer

// A closure is a function of the machine's as a value. The variables that it
// has captured follow it. See callback.go for how it is a Go func value too.
type closure struct {
	rtype.MethodValue
	fn atomic.Pointer[function]
}

// Bind implements [ir.Code].
func (fn *function) Bind(captures []reflect.Value) reflect.Value {
	c := fn.newClosure()
	for i, v := range captures {
		setValue(unsafe.Add(unsafe.Pointer(c), fn.captures[i]), v)
	}
	return rtype.Func(fn.signature.typ, fn.signature.funcValue(c))
}

func (fn *function) newClosure() (c *closure) {
	if fn.closureType == nil {
		c = new(closure)
	} else {
		c = (*closure)(fn.closureType.New())
	}
	*(**function)(unsafe.Pointer(&c.fn)) = fn // nothing else sees c yet, and an atomic store costs more
	return c
}

// A callSite is what a call instruction knows of its call.
type callSite struct {
	callee    *closure // if it is known
	arguments moves    // from the caller's frame to the callee's
	signature *signature
	atomic    bool // see [ir.Instr]

	// For a call of compiled code.
	compiled funcWord // if it is known
	offsets  []int32  // of the arguments in the caller's frame
	ints     [maxInts]int32
	floats   [maxFloats]int32
}

// push starts a call of c, with arguments from the frame of its caller.
//
// A task's spare frames are in a hash table of lists, by the function's id. The
// table grows until the functions in use have a list each.
func push(t *run.Task, c *closure, caller *frame, arguments *moves) *frame {
	fn := c.fn.Load()
	var f *frame
	if i := fn.id & uintptr(len(t.Spare)-1); i < uintptr(len(t.Spare)) && t.Spare[i] != nil && t.Spare[i].Func == &fn.Func {
		f = frameOf(t.Spare[i])
		t.Spare[i] = f.Caller
	} else {
		f = newFrame(t, c)
		fn = f.function()
	}
	arguments.copy(unsafe.Pointer(f), unsafe.Pointer(caller))
	if fn.closureType != nil {
		f.closure = unsafe.Pointer(c)
	}
	f.PC = fn.entry
	f.Caller, t.Top = t.Top, &f.Frame
	return f
}

// pop ends the call f, and returns the frame of its caller.
func pop(t *run.Task, f *frame) *frame {
	fn := f.function()
	for _, offset := range fn.stale {
		*f.pointer(offset) = nil
	}
	if fn.staleBlocks != nil {
		clearBlocks(f)
	}
	spare, caller := &t.Spare[fn.id&uintptr(len(t.Spare)-1)], f.Caller
	t.Top, f.Caller, *spare = caller, *spare, &f.Frame
	return frameOf(caller)
}

func clearBlocks(f *frame) {
	for _, b := range f.function().staleBlocks {
		b.typ.Clear(f.at(b.offset))
	}
}

// newFrame allocates a frame for a call of c.
func newFrame(t *run.Task, c *closure) *frame {
	const minLists, maxLists = 8, 1 << 14
	fn := c.fn.Load()
	for fn.load != nil {
		fn.load()
		fn = c.fn.Load()
	}
	if t.Spare == nil {
		t.Spare = make([]*run.Frame, minLists)
	} else if other := &t.Spare[fn.id&uintptr(len(t.Spare)-1)]; *other != nil && len(t.Spare) < maxLists {
		t.Spare = make([]*run.Frame, 2*len(t.Spare))
	} else {
		*other = nil
	}
	if t.FrameBytes += stackCost(fn); t.FrameBytes > run.MaxStack {
		checkDepth(t)
	}
	f := (*frame)(fn.frameType.New())
	f.Func, f.self = &fn.Func, unsafe.Pointer(f)
	for _, c := range fn.constants {
		if c.pointer != nil {
			*f.pointer(c.offset) = c.pointer
		} else {
			*f.uint(c.offset) = c.bits
		}
	}
	return f
}

// stackCost returns what a frame counts towards a stack overflow. One large frame is no recursion.
func stackCost(fn *function) uintptr { return min(fn.frameSize, 64<<10) }

// checkDepth drops the spare frames, and ends the group if those in use are too many.
func checkDepth(t *run.Task) {
	clear(t.Spare)
	t.FrameBytes = 0
	for f := t.Top; f != nil; f = f.Caller {
		if f.Func.OnMachine {
			t.FrameBytes += stackCost(frameOf(f).function())
		}
	}
	if t.FrameBytes > run.MaxStack*3/4 {
		t.Overflow()
	}
}

// call compiles a Call or a CallMethod.
func (c *compiler) call(in *ir.Instr) {
	target, args := in.Args[0], in.Args[1:]
	site := &callSite{atomic: in.Atomic}
	call := instr{op: opCallValue, x: unsafe.Pointer(site)}
	params := ir.Types(args)
	if in.Op == ir.CallMethod {
		call.op, call.b, call.c = opCallMethod, c.read(target), int32(in.Method)
		params, site.offsets = append([]reflect.Type{pointerType}, params...), []int32{call.b + wordSize}
	}
	site.signature = signatureOf(reflect.FuncOf(params, ir.Types(in.Dst), false))
	switch {
	case in.Op == ir.CallMethod:
	case target.Kind != ir.Constant || target.Value().IsNil():
		call.b = c.read(target)
	default:
		word := rtype.FuncWord(target.Value())
		if call.op, site.callee = opCall, site.signature.closureOf(word); site.callee == nil {
			call.op, site.compiled = opCallCompiled, word
		}
	}
	for _, arg := range args {
		site.offsets = append(site.offsets, c.read(arg))
	}
	for i, from := range site.offsets {
		site.arguments.add(paramsOffset+site.signature.params.offsets[i], from, params[i])
	}
	site.assignRegisters()

	if len(in.Dst) == 1 {
		c.write(in.Dst[0], func(to int32) {
			call.a = to
			c.emit(call)
		})
		return
	}
	call.a = c.scratchTuple(ir.Types(in.Dst))
	c.emit(call)
	for i, d := range in.Dst {
		c.store(d, call.a+site.signature.results.offsets[i])
	}
}

// returnResults compiles a Return.
func (c *compiler) returnResults(in *ir.Instr) {
	results := new(moves)
	for i, arg := range in.Args {
		results.add(c.fn.signature.results.offsets[i], c.read(arg), arg.Type)
	}
	if len(results.scalars) == 1 && results.pointers == nil {
		c.emit(instr{op: opReturnWord, a: results.scalars[0].from})
	} else {
		c.emit(instr{op: opReturn, x: unsafe.Pointer(results)})
	}
}

// closure compiles a Closure.
func (c *compiler) closure(in *ir.Instr) {
	fn := in.Func.Compiled.(*function)
	if len(in.Args) == 0 {
		c.move(in.Dst[0], &ir.Operand{Kind: ir.Constant, Type: in.Dst[0].Type, Const: fn.Bind(nil)})
		return
	}
	captures := new(moves)
	for i, arg := range in.Args {
		captures.add(fn.captures[i], c.read(arg), arg.Type)
	}
	c.write(in.Dst[0], func(to int32) {
		c.run(func(f *frame) {
			made := fn.newClosure()
			captures.copy(unsafe.Pointer(made), unsafe.Pointer(f))
			*f.pointer(to) = fn.signature.funcValue(made)
		})
	})
}
